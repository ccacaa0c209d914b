// The real Trapperkeeper example, through a package's whole life, on real dpkg, rpm, systemd and SysV.
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { copyFixture, ezbake } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import {
  argumentsOf,
  buildPackages,
  buildSmall,
  eventually,
  INSTALLERS,
  processesOf,
  provideRpmDependencies,
  putStandIn,
} from '../../support/linux-hosts.js';
import { writeFiles } from '../../support/scratch.js';

const AWKWARD = [
  '-Dspaces=two  words',
  `-Dquotes=it's "so"`,
  '-Dsigns=$HOME ${x} `id` %n 100%',
  '-Dstar=* /*',
  '-Dslash=a\\b\\',
];
// The second and third only make it boot sooner.
const JAVA_ARGS = ['-Xmx256m', '-XX:TieredStopAtLevel=1', '-Dclojure.spec.skip-macros=true', ...AWKWARD];

const COMMAND = '/opt/puppetlabs/bin/demo';
const CONFIG = '/etc/puppetlabs/demo';
const DATA = '/opt/puppetlabs/server/data/demo';
const LOGS = '/var/log/puppetlabs/demo';
const RUN = '/run/puppetlabs/demo';
const TARGETS = ['deb', 'rpm', 'el-6'];

let folder, first, second, neighbour;

beforeAll(async () => {
  folder = copyFixture('trapperkeeper');
  const yaml = readFileSync(join(folder, 'ezbake.yaml'), 'utf8');
  const withArgs = yaml.replace(/java-args: .*/, () => `java-args: ${JSON.stringify(JAVA_ARGS)}`);
  // el-6 stands for an rpm without systemd, but has no Java of its own that can load these jars.
  writeFiles(folder, { 'ezbake.yaml': `${withArgs}\nplatforms: {el-6: {java: [jre-17]}}\n` });
  first = await buildPackages(folder, [...TARGETS, 'tar']);
  // Were the old file to stay, its keys would be set twice and the service would not boot.
  renameSync(join(folder, 'config/conf.d/webserver.conf'), join(folder, 'config/conf.d/jetty.conf'));
  writeFiles(folder, {
    'config/conf.d/metrics.conf': 'metrics.server-id: second\n',
    'greeter/ext/config/conf.d/greeter.conf':
      readFileSync(join(folder, 'greeter/ext/config/conf.d/greeter.conf'), 'utf8') + '# The second version.\n',
  });
  second = await buildPackages(folder, TARGETS, ['--set', 'version=1.1.0', '--set', 'uberjar-name=renamed.jar']);
  neighbour = await buildSmall(TARGETS, { layout: 'puppetlabs' });
});

const get = (host, path) => host.sh(`curl -s http://localhost:8080${path}`);
const pidOn = (host) => host.sh(`cat ${RUN}/demo.pid`);
const processesOn = (host) => processesOf(host, 'demo');

test.each([[[]], [['-p', 'pe']]])('check --strict is silent on the example %j', async (args) => {
  const { exitCode, all } = await ezbake(copyFixture('trapperkeeper'), ['check', '--strict', ...args], { all: true });
  expect(all).not.toMatch(/warning \[|error \[/);
  expect(exitCode).toBe(0);
});

describe.each([
  { target: 'deb', format: 'deb', init: 'systemd', control: (verb) => `systemctl ${verb} demo` },
  { target: 'rpm', format: 'rpm', init: 'systemd', control: (verb) => `systemctl ${verb} demo` },
  { target: 'deb', format: 'deb', init: 'sysv', control: (verb) => `service demo ${verb}` },
  { target: 'el-6', format: 'rpm', init: 'sysv', control: (verb) => `/etc/rc.d/init.d/demo ${verb}` },
])('$target under $init', ({ target, format, init, control }) => {
  const installer = INSTALLERS[format];
  let host;
  const install = async (packages) => host.sh(installer.install(await host.put(packages[target])));

  beforeAll(async () => {
    host = await bootHost(init);
    if (format === 'rpm') await provideRpmDependencies(host, [first[target], neighbour[target]]);
  });
  afterAll(() => host?.halt());

  test('installs cleanly, and does not start', async () => {
    if (format === 'rpm') expect((await execa('rpm', ['-K', first[target]])).stdout).toMatch(/digests OK$/);
    const { exitCode, stderr } = await host.attempt(installer.install(await host.put(first[target])));
    expect([exitCode, stderr]).toEqual([0, '']);
    expect(await host.sh(installer.verify('demo'))).toBe('');
    expect(await processesOn(host)).toBe('');
    expect((await host.attempt(control('status'))).exitCode).toBe(3);
  });

  test('field fault, "subfolders ignore the owner": ownership applies throughout', async () => {
    expect((await host.sh(`stat -c '%U:%G %a' ${CONFIG} ${DATA} ${LOGS} ${RUN}`)).split('\n')).toEqual(
      ['750', '770', '750', '755'].map((mode) => `demo:demo ${mode}`),
    );
    expect(await host.sh(`find ${CONFIG} ! -user demo -o ! -group demo -o -perm /007`)).toBe('');
    expect(await host.sh('find /opt/puppetlabs/server/apps ! -user root')).toBe('');
  });

  test('field fault, "the run folder is gone after a reboot": start makes it, and returns once the service answers', async () => {
    await host.sh(`rm -r /run/puppetlabs; ${control('start')}`);
    expect(await get(host, '/status/v1/simple')).toBe('running');
    const pid = await pidOn(host);
    expect(await processesOn(host)).toBe(pid);
    expect(await host.sh(`grep Umask /proc/${pid}/status; readlink /proc/${pid}/cwd`)).toBe(
      'Umask:\t0027\n/opt/puppetlabs/server/apps/demo',
    );
    await host.sh(`${COMMAND} start; ${control('status')}`);
    expect(await processesOn(host)).toBe(pid);
  });

  test('field fault, "quoted JVM options split at spaces": they reach the JVM unchanged', async () => {
    const args = await argumentsOf(host, await pidOn(host));
    expect(args.slice(args.indexOf(JAVA_ARGS[0]), args.indexOf('-cp'))).toEqual(JAVA_ARGS);
  });

  test('each composed part works', async () => {
    expect(await get(host, '/greeter/hello/you')).toBe('Hello, you!');
    expect(await get(host, '/greeter/secret')).toMatch(/^Forbidden request/);
    await eventually(host, `curl -s http://localhost:8080/greeter/stats | grep -q '"ticks":[1-9]'`);
    expect(JSON.parse(await get(host, '/greeter/stats')).greetings).toBe(1);
    expect(JSON.parse(await get(host, '/metrics/v2/version')).status).toBe(200);
    expect(await host.sh(`cat ${LOGS}/demo.log`)).toContain('The greeter is ready');
    await eventually(host, `grep -q 'GET /greeter/hello/you' ${LOGS}/demo-access.log`);
  });

  test('field fault, "two packages fight over a shared parent folder": another installs and leaves beside it', async () => {
    await putStandIn(host);
    await install(neighbour);
    await host.sh(`/opt/puppetlabs/bin/small start; ${installer.remove('small')}`);
    expect(await processesOf(host, 'small')).toBe('');
    expect(await host.sh(installer.verify('demo'))).toBe('');
    expect(await get(host, '/status/v1/simple')).toBe('running');
  });

  test('reload keeps the process and reads the config again', async () => {
    const pid = await pidOn(host);
    await host.sh(`sed -i s/Hello/Welcome/ ${CONFIG}/conf.d/greeter.conf; ${control('reload')}`);
    expect(await get(host, '/greeter/hello/you')).toBe('Welcome, you!');
    expect(await processesOn(host)).toBe(pid);
  });

  describe('an upgrade', () => {
    let pid, uid;
    beforeAll(async () => {
      [pid, uid] = [await pidOn(host), await host.sh('id -u demo')];
      await host.sh(`sed -i 's/^JAVA_ARGS="/&-Dedited=yes /' ${installer.defaults}/demo`);
      await install(second);
    });

    test('field fault, "a renamed jar hides the running process": it restarts the one that ran', async () => {
      expect(await get(host, '/status/v1/simple')).toBe('running');
      expect(await pidOn(host)).not.toBe(pid);
      expect(await processesOn(host)).toBe(await pidOn(host));
      expect(await argumentsOf(host, await pidOn(host))).toContain('/opt/puppetlabs/server/apps/demo/renamed.jar');
      expect(await host.sh(`${COMMAND} --version`)).toBe('demo version: 1.1.0');
    });

    test('field fault, "an upgrade overwrites edited config": it keeps edits, and updates the rest', async () => {
      expect(await get(host, '/greeter/hello/you')).toBe('Welcome, you!');
      expect(await argumentsOf(host, await pidOn(host))).toContain('-Dedited=yes');
      expect(await host.sh(`cat ${CONFIG}/conf.d/metrics.conf`)).toContain('second');
    });

    test('field fault, "an upgrade removes the service user": it keeps the user, who still owns the config', async () => {
      expect(await host.sh('id -u demo')).toBe(uid);
      expect(await host.sh(`find ${CONFIG} -type d ! -user demo`)).toBe('');
    });
  });

  test('removal stops it, and keeps the data and the logs', async () => {
    await host.sh(installer.remove('demo'));
    expect(await processesOn(host)).toBe('');
    await host.sh(
      `test ! -e /opt/puppetlabs/server/apps/demo; test ! -e ${RUN}; test -s ${DATA}/restartcounter -a -s ${LOGS}/demo.log`,
    );
  });

  test('a reinstall starts again, and stop leaves nothing', async () => {
    await install(second);
    expect(await processesOn(host)).toBe('');
    await host.sh(control('start'));
    // rpm sets edited config aside on removal; dpkg leaves it in place.
    expect(await get(host, '/greeter/hello/you')).toBe(format === 'deb' ? 'Welcome, you!' : 'Hello, you!');
    await host.sh(`${control('stop')}; ${control('stop')}`);
    expect(await processesOn(host)).toBe('');
    expect(await host.sh(`ls -A ${RUN}`)).toBe('');
    if (init === 'systemd') expect(await host.sh('systemctl show -P Result demo')).toBe('success');
  });

  if (format === 'deb') {
    test('with broken config, start fails with the cause and does not wait for its timeout', async () => {
      await host.sh(`echo 'webserver.port: 9' >${CONFIG}/conf.d/twice.conf`);
      const { exitCode, stderr } = await host.attempt(`${COMMAND} start`);
      expect(stderr).toContain('Duplicate configuration entry');
      expect(stderr).toContain('exited while it was starting');
      expect(exitCode).toBe(1);
      expect(await processesOn(host)).toBe('');
    });

    test('a purge removes config and logs, and keeps the data', async () => {
      await host.sh(`touch ${DATA}/kept; rm ${CONFIG}/conf.d/twice.conf; dpkg -P demo`);
      await host.sh(`test -e ${DATA}/kept; id demo`);
      expect(await host.sh(`find /etc /var/log /var/lib/systemd -name '*demo*'`)).toBe('');
    });
  }
});

describe('on one more systemd host', () => {
  let host;
  beforeAll(async () => {
    host = await bootHost();
  });
  afterAll(() => host?.halt());

  test("the tarball's install.sh gives a working service, with its subcommands", async () => {
    await host.sh(`mkdir /srv/demo; tar -xf ${await host.put(first.tar)} -C /srv/demo; /srv/demo/*/install.sh`);
    await host.sh('systemctl start demo');
    expect(await get(host, '/greeter/hello/you')).toBe('Hello, you!');
    expect(await host.sh(`${COMMAND} clojure-version`)).toMatch(/^1\.\d+/);
  });

  test('systemd restarts it after kill -9', async () => {
    const pid = await pidOn(host);
    await host.sh(`kill -9 ${pid}`);
    await eventually(host, `[ "$(systemctl show -P NRestarts demo)" = 1 ] && systemctl -q is-active demo`);
    expect(await get(host, '/status/v1/simple')).toBe('running');
    expect(await pidOn(host)).not.toBe(pid);
  });

  test('in the fhs layout with strict hardening, it passes lintian, serves, reloads and scores 3.0 or lower', async () => {
    const { deb } = await buildPackages(folder, ['deb'], ['--set', 'layout=fhs', '--set', 'vars.hardening=strict']);
    await host.sh(`systemctl stop demo; dpkg --force-confnew -i ${await host.put(deb)}`);
    await host.sh('systemctl start demo; systemctl reload demo');
    expect(await get(host, '/greeter/hello/you')).toBe('Hello, you!');
    expect(await host.sh('grep NoNewPrivs /proc/$(cat /run/demo/demo.pid)/status')).toMatch(/1$/);
    const [, score] = /Overall exposure level.*: ([\d.]+)/.exec(await host.sh('systemd-analyze security demo'));
    expect(Number(score)).toBeLessThanOrEqual(3);
    const { exitCode, stdout } = await execa('lintian', ['--fail-on', 'error', deb], { reject: false });
    expect(stdout).not.toMatch(/^E:/m);
    expect(exitCode).toBe(0);
  });
});
