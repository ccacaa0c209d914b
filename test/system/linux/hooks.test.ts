// Each hook and trigger writes one line when it runs, so a missing or stray run shows.
import { join } from 'node:path';
import { execa } from 'execa';
import { bootHost } from '../../support/host.js';
import {
  buildSmall,
  emptyRpm,
  INSTALLERS,
  installScript,
  processesOf,
  provideRpmDependencies,
  putStandIn,
} from '../../support/linux-hosts.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const KEYS = ['preinst', 'postinst', 'postinst-install', 'prerm', 'postrm', 'pre-start-action', 'post-start-action'];
const TARGETS = ['deb', 'rpm', 'el-6', 'tar'];

/** Bash syntax, and one statement over several items. */
const note = (what) => [
  'if [[ -e /var/lib/small/restartcounter ]] && small status >/dev/null; then',
  '  state=up',
  'fi',
  `echo "${what}($1) $(id -un) \${state:-down}" >>/root/events`,
];
const hooksFor = (family) => ({
  ...Object.fromEntries(KEYS.map((key) => [key, note(key)])),
  'pre-start-action': [`[[ ! -e /root/refuse ]]`, ...note(`${family} pre-start`)],
  postrm: ['echo "postrm($1)" >>/root/events'],
  'post-start-action': [...note('post-start'), 'false'],
  'postinst-install': ['id {{user}} >/dev/null', ...note('postinst-install')],
});
const trigger = (moment) => [`echo "${moment} trigger" >>/root/events`];

const settings = {
  hooks: { debian: hooksFor('debian'), redhat: hooksFor('redhat'), pe: { debian: { preinst: ['exit 1'] } } },
  vars: {
    'auto-start': true,
    // The hooks write in /root, so they must run outside the sandbox.
    hardening: 'strict',
    'start-after': ['earlier'],
    'redhat-postinst-install-triggers': [{ package: 'other', scripts: trigger('install') }],
    'redhat-postinst-upgrade-triggers': [{ package: 'other', scripts: trigger('upgrade') }],
    'debian-interested-install-triggers': [{ 'interest-name': 'other-changed', scripts: trigger('install') }],
    'debian-interested-upgrade-triggers': [{ 'interest-name': 'other-changed', scripts: trigger('upgrade') }],
    'debian-activated-triggers': ['small-changed'],
  },
};

async function smallDeb(name, version, files = {}, payload = {}) {
  const control = `Package: ${name}\nVersion: ${version}\nArchitecture: all\nMaintainer: m\nDescription: d\n`;
  const inControl = Object.entries({ control, ...files }).map(([path, text]) => [`a/DEBIAN/${path}`, text]);
  const folder = scratch(Object.fromEntries(inControl));
  writeFiles(join(folder, 'a'), payload);
  await execa('dpkg-deb', ['-b', 'a', `${name}.deb`], { cwd: folder });
  return join(folder, `${name}.deb`);
}

const OTHER = {
  deb: (name, version) => smallDeb(name, version, name === 'other' ? { triggers: 'activate other-changed\n' } : {}),
  rpm: emptyRpm,
};

let first, second;
beforeAll(async () => {
  first = await buildSmall(TARGETS, settings, { 'config/conf.d/dropped.conf': '' });
  second = await buildSmall(TARGETS, { ...settings, version: '2.0.0' }, { 'part/ext/bin/taken': '#!/bin/sh\n' });
});

/** Runs a script, and resolves to the events that it caused. */
async function eventsOf(host, script) {
  await host.sh(`: >/root/events; ${script}`);
  return (await host.sh('cat /root/events')).split('\n').filter(Boolean);
}

const startOn = (family) => [`${family} pre-start() root down`, 'post-start() root up'];

describe.each([
  ['deb', 'systemd', 'deb'],
  ['deb', 'sysv', 'deb'],
  ['rpm', 'systemd', 'rpm'],
  ['el-6', 'sysv', 'rpm'],
])('%s under %s', (target, init, format) => {
  const installer = INSTALLERS[format];
  const start = startOn(format === 'deb' ? 'debian' : 'redhat');
  const by = (deb, rpm) => (format === 'deb' ? deb : rpm);
  let host;
  const install = async (file) => eventsOf(host, installer.install(await host.put(file)));

  beforeAll(async () => {
    host = await bootHost(init);
    await putStandIn(host);
    if (format === 'rpm') await provideRpmDependencies(host, [first[target]]);
  });
  afterAll(() => host?.halt());

  test('the first install runs its hooks in order, then auto-start enables and starts the service', async () => {
    expect(await install(first[target])).toEqual([
      `preinst(${by('install', 1)}) root down`,
      `postinst(${by('configure', 1)}) root down`,
      `postinst-install(${by('configure', 1)}) root down`,
      ...start,
    ]);
    if (init === 'systemd') {
      expect(await host.sh('systemctl is-enabled small')).toBe('enabled');
      expect(await host.sh('systemctl show -P Wants -P After small | grep -c earlier.service')).toBe('2');
    } else if (format === 'deb') await host.sh('test -L /etc/rc2.d/S??small');
  });

  test('a start runs the start hooks; a second start, a reload and a stop run none', async () => {
    expect(await eventsOf(host, 'small start; small reload; small stop')).toEqual([]);
    expect(await eventsOf(host, 'small start')).toEqual(start);
  });

  test('a failing pre-start-action stops the start', async () => {
    const { exitCode, stderr } = await host.attempt('touch /root/refuse; small restart');
    expect([exitCode, (await host.attempt('small status')).exitCode]).toEqual([1, 3]);
    expect(stderr).toContain('the pre-start-action hook of ezbake.json failed');
    await host.sh('rm /root/refuse; systemctl reset-failed small 2>/dev/null || true; small start');
  });

  test('triggers tell an install of the watched package from an upgrade, and ignore the rest', async () => {
    expect(await install(await OTHER[format]('unrelated', '1'))).toEqual([]);
    expect(await install(await OTHER[format]('other', '1'))).toEqual(['install trigger']);
    expect(await install(await OTHER[format]('other', '2'))).toEqual(['upgrade trigger']);
  });

  test('an upgrade runs no first-install hook or trigger, and restarts', async () => {
    expect(await install(second[target])).toEqual([
      ...by(
        ['prerm(upgrade) root up', 'preinst(upgrade) root up', 'postrm(upgrade)', 'postinst(configure) root up'],
        ['preinst(2) root up', 'postinst(2) root up', 'prerm(1) root up', 'postrm(1)'],
      ),
      ...start,
    ]);
    expect(await eventsOf(host, installer.remove('other'))).toEqual([]);
  });

  test('a removal runs prerm while the service is still up, and a reinstall starts it again', async () => {
    expect(await eventsOf(host, installer.remove('small'))).toEqual([
      `prerm(${by('remove', 0)}) root up`,
      `postrm(${by('remove', 0)})`,
    ]);
    expect(await processesOf(host, 'small')).toBe('');
    expect((await install(second[target])).slice(-2)).toEqual(start);
  });

  if (format === 'rpm' || init === 'sysv') return;

  test('an upgrade leaves a stopped service stopped, and fires the triggers that it activates', async () => {
    const postinst = '#!/bin/sh\n[ "$1" != triggered ] || echo "fired $2" >>/root/events\n';
    await install(await smallDeb('watcher', '1', { triggers: 'interest small-changed\n', postinst }));
    await host.sh('small stop');
    expect((await install(second[target])).slice(-2)).toEqual(['postinst(configure) root down', 'fired small-changed']);
  });

  test('an upgrade that fails while unpacking leaves the config as it was', async () => {
    await host.sh('dpkg -P watcher small');
    await install(first[target]);
    await install(await smallDeb('squatter', '1', {}, { 'usr/bin/taken': 'theirs' }));
    const config = `cd /etc/small; find . -printf '%p %U %m\\n' | sort`;
    const before = await host.sh(config);
    await expect(install(second[target])).rejects.toThrow('trying to overwrite');
    expect(await host.sh(config)).toBe(before);
    await host.sh('dpkg -P squatter');
    await install(second[target]);
    expect(await host.sh('ls /etc/small/conf.d')).toBe('small.conf');
  });

  test('install.sh runs the same hooks', async () => {
    await host.sh('dpkg -P small');
    const run = async ({ tar }, options = '') => eventsOf(host, `${installScript(await host.put(tar))} ${options}`);
    expect(await run(first)).toEqual([
      'preinst(install) root down',
      'postinst(configure) root down',
      'postinst-install(configure) root down',
      ...start,
    ]);
    expect(await run(second)).toEqual(['preinst(upgrade) root up', 'postinst(configure) root up', ...start]);
    expect(await run(second, '--no-hooks')).toEqual(start);
  });
});

describe("hooks from a dependency's ext/ezbake.conf", () => {
  const say = (text) => `echo ${text} >>/root/events`;
  const theirs = {
    preinst: ['false', say('preinst goes on')],
    postinst: [say('"found $(pgrep -cf "small.* -m small.old-main") in $PWD"'), 'false', say('postinst goes on')],
    'postinst-install': ['exit 1'],
    prerm: ['false', say('prerm goes on')],
  };
  const own = { postinst: ['[ ! -e /root/refuse ]', say('ours')] };
  let host, packages;

  beforeAll(async () => {
    const conf = JSON.stringify({ ezbake: { foss: { debian: theirs, redhat: theirs } } });
    packages = await buildSmall(TARGETS, { hooks: { debian: own, redhat: own } }, { 'part/ext/ezbake.conf': conf });
    host = await bootHost('sysv');
    await provideRpmDependencies(host, [packages.rpm]);
  });
  afterAll(() => host?.halt());

  test.each(['deb', 'rpm', 'tar'])(
    "with %s they are as hard as under lein-ezbake, and are not on a command line; the project's own stay hard",
    async (format) => {
      const install = (INSTALLERS[format]?.install ?? installScript)(await host.put(packages[format]));
      expect(await eventsOf(host, `{ ${install}; } 2>/root/said`)).toEqual(['preinst goes on', 'found 0 in /', 'ours']);
      expect((await host.sh('cat /root/said')).split('\n')).toEqual(
        ['postinst', 'postinst-install'].map((key) => expect.stringMatching(`the ${key} hook of .*ezbake.conf failed`)),
      );
      const { exitCode, all } = await host.attempt(`touch /root/refuse; ${install.replace('-U', '-U --replacepkgs')}`);
      await host.sh('rm /root/refuse');
      // To rpm, a failed %post is a warning.
      expect([exitCode, /scriptlet failed/.test(all)]).toEqual(format === 'rpm' ? [0, true] : [1, false]);
      if (format === 'deb') await host.sh('dpkg --configure small');
      if (format !== 'tar') expect(await eventsOf(host, INSTALLERS[format].remove('small'))).toEqual(['prerm goes on']);
    },
  );
});
