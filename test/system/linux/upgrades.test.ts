// What an administrator has done to a host, and what upgrades and removals then do.
import { bootHost } from '../../support/host.js';
import {
  buildSmall,
  emptyRpm,
  INSTALLERS,
  installScript,
  processesOf,
  provideRpmDependencies,
} from '../../support/linux-hosts.js';

const TARGETS = ['deb', 'rpm', 'el-6', 'tar'];
const RPM = 'rpm --force-debian';
const FOLDERS = '/etc/small /etc/small/conf.d /var/lib/small /var/log/small';

/** It lives only if it can read all of its config, and write where the install hook wrote. */
const RUN = `#!/bin/sh
cat "$CONFIG_DIR"/conf.d/* >"$DATA_DIR/made/seen" && cat "$DATA_DIR/made/file" /etc/small-key >/dev/null && exec sleep 1000
`;
const install = ['umask 077', 'mkdir "$DESTDIR/var/lib/small/made"', 'echo >"$DESTDIR/var/lib/small/made/file"'];

function build(version, files) {
  const key = { file: 'small-key', install: { path: '/etc', mode: '0640', owner: 'root', group: 'small' } };
  const settings = {
    version,
    runtime: 'exec',
    'project-files': [key],
    hooks: { debian: { install }, redhat: { install } },
    vars: { command: 'lib/part/run', 'java-bin': undefined, 'auto-start': true },
  };
  return buildSmall(TARGETS, settings, { 'part/run': RUN, 'small-key': version, ...files });
}

let first, second;
beforeAll(async () => {
  [first, second] = [await build('1'), await build('2', { 'config/conf.d/added.conf': 'added\n' })];
});

let host;
afterEach(() => host?.halt());

async function boot(init, target) {
  host = await bootHost(init);
  const format = target === 'el-6' ? 'rpm' : target;
  if (format === 'rpm') await provideRpmDependencies(host, [first[target]]);
  const command = INSTALLERS[format]?.install ?? installScript;
  return {
    defaults: `${INSTALLERS[format]?.defaults ?? '/etc/default'}/small`,
    remove: INSTALLERS[format]?.remove('small'),
    /** Resolves to all that it printed. */
    install: async (packages) => host.sh(`{ ${command(await host.put(packages[target]))}; } 2>&1`),
  };
}

const owners = () => host.sh(`find ${FOLDERS} ! -name '*-daemon.log' -printf '%u:%g\\n' | sort -u`);

describe.each([
  ['deb', 'systemd'],
  ['rpm', 'systemd'],
  ['tar', 'systemd'],
  ['deb', 'sysv'],
  ['el-6', 'sysv'],
])('%s under %s', (target, init) => {
  test('field fault, "an upgrade takes the folders back": the files fit the account that the administrator chose', async () => {
    const { install, defaults } = await boot(init, target);
    await install(first);
    const dropIn = '/etc/systemd/system/small.service.d';
    await host.sh(`small stop; useradd -r other; printf 'USER=other\\nGROUP=other\\n' >>${defaults}
      mkdir -p ${dropIn}; printf '[Service]\\nUser=other\\nGroup=other\\n' >${dropIn}/user.conf
      ${init === 'systemd' ? 'systemctl daemon-reload' : ''}
      chown -R other: ${FOLDERS}; chgrp other /etc/small-key; small start`);
    const before = await processesOf(host, 'other');
    const said = await install(second);
    // The logrotate of el-6 has no such line.
    expect(said.includes('change the "su" line in /etc/logrotate.d/small')).toBe(target !== 'el-6');
    expect(await owners()).toBe('other:other');
    expect(await host.sh('stat -c %U:%G /etc/small-key; cat /var/lib/small/made/seen')).toBe(
      'root:other\nadded\nversion: "2"',
    );
    expect(await processesOf(host, 'other')).toMatch(new RegExp(`^(?!${before}$)\\d+$`));
  });

  test('field fault, "a typo in the defaults file": an upgrade leaves the service running, and a removal stops it', async () => {
    const { install, defaults, remove } = await boot(init, target);
    await install(first);
    const before = await processesOf(host, 'small');
    expect(before).toMatch(/^\d+$/);
    await host.sh(`echo 'TK_ARGS="not closed' >>${defaults}`);
    const said = await install(second);
    expect(said).toMatch(new RegExp(`${defaults}:\\d+[^]*was not restarted`));
    expect(await processesOf(host, 'small')).toBe(before);
    if (!remove) return;
    await host.sh(remove);
    expect(await processesOf(host, 'small')).toBe('');
  });
});

test.each(['deb', 'rpm', 'tar'])(
  'field fault, "an upgrade leaves units that require ours stopped": with %s they run again',
  async (target) => {
    const { install } = await boot('systemd', target);
    await install(first);
    await host.sh(`printf '[Unit]\\nRequires=small.service\\nAfter=small.service\\n[Service]\\nExecStart=/bin/sleep 1000\\n' \\
      >/etc/systemd/system/client.service; systemctl start client`);
    const before = await processesOf(host, 'small');
    await install(second);
    expect(await processesOf(host, 'small')).not.toBe(before);
    expect(await host.sh('systemctl list-jobs >/dev/null; systemctl is-active small client')).toBe('active\nactive');
  },
);

test.each(['deb', 'tar'])('with %s, dpkg-statoverride counts for a folder', async (target) => {
  const { install } = await boot('sysv', target);
  await install(first);
  await host.sh(`dpkg-statoverride --update --add small adm 2750 /var/log/small
    dpkg-statoverride --update --add root small 750 /etc/small`);
  await install(second);
  expect(await host.sh('stat -c "%U:%G %a" /var/log/small /etc/small /etc/small/conf.d')).toBe(
    'small:adm 2750\nroot:small 750\nsmall:small 750',
  );
});

test('field fault, "rpm looks owners up in /etc/passwd alone": an account from elsewhere gets its files', async () => {
  await boot('sysv', 'el-6');
  await host.put('/usr/lib/libnss_extrausers.so.2', '/usr/lib/libnss_extrausers.so.2');
  const file = await host.put(first['el-6']);
  // This rpm gives root what belongs to an account that it cannot find, so the account appears only before %post.
  await host.sh(`${RPM} -i --noscripts ${file}; mkdir /var/lib/extrausers
    echo 'small:x:7000:7000::/var/lib/small:/bin/false' >/var/lib/extrausers/passwd
    echo 'small:x:7000:' >/var/lib/extrausers/group
    sed -i -E 's/^(passwd|group):.*/& extrausers/' /etc/nsswitch.conf`);
  expect(await owners()).toBe('root:root');
  await host.sh(`rpm -qp --queryformat '%{POSTIN}' ${file} >post; sh post 2; small start`);
  expect(await owners()).toBe('small:small');
  expect(await host.sh('stat -c %U:%G /etc/small-key')).toBe('root:small');
  expect(await processesOf(host, 'small')).toMatch(/^\d+$/);
});

test('field fault, "a downgrade to another maker\'s rpm does not restart": no file of that package is needed', async () => {
  const { install } = await boot('systemd', 'rpm');
  await install(first);
  await host.sh(`printf '[Service]\\nExecStart=/bin/sleep 2000\\n' >/etc/systemd/system/small.service`);
  const { all } = await host.attempt(`${RPM} -U --oldpackage ${await host.put(await emptyRpm('small', '0'))}`);
  expect(all).not.toMatch(/could not|not found/);
  expect(await host.sh('ps -o args= -C sleep')).toBe('/bin/sleep 2000');
});

test.each(['deb', 'rpm', 'tar'])(
  'field fault, "auto-start is lost when systemd comes later": %s enables the service without it',
  async (target) => {
    const { install } = await boot('sysv', target);
    await host.sh('mv /usr/bin/systemctl /root/');
    await install(first);
    expect(await host.sh('mv /root/systemctl /usr/bin/; systemctl is-enabled small 2>/dev/null')).toBe('enabled');
  },
);

test("auto-start outlasts the presets that systemd's own rpm applies later in the transaction", async () => {
  await boot('systemd', 'rpm');
  const systemd = await emptyRpm('later', '1', ['Requires(post): small'], '%post\nsystemctl disable small');
  await host.sh(`${RPM} -i ${await host.put(first.rpm)} ${await host.put(systemd)}`);
  expect(await host.sh('systemctl is-enabled small; systemctl is-active small')).toBe('enabled\nactive');
});
