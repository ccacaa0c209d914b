// A host moves from a package in lein-ezbake's style to ours, and back.
import { join } from 'node:path';
import { bootHost } from '../../support/host.js';
import { buildSmall, INSTALLERS, provideRpmDependencies } from '../../support/linux-hosts.js';
import { scratch } from '../../support/scratch.js';
import { APP, CHKCONFIG, CONFIG, DATA, JAVA, JVM, leinPackage, LOGS } from './lein-packages.js';

const TARGETS = ['deb', 'rpm', 'el-6'];
const RPM = 'rpm --force-debian';
const APT = 'apt-get install -y -o Dpkg::Options::=--force-confold';

let sameName, newName;
beforeAll(async () => {
  const settings = (vars) => ({
    layout: 'puppetlabs',
    'uberjar-name': 'small.jar',
    vars: { 'java-bin': JAVA, ...vars },
  });
  sameName = await buildSmall(TARGETS, settings());
  const replaces = { 'package-name': 'small-next', 'replaces-pkgs': [{ package: 'small', version: '' }] };
  newName = await buildSmall(TARGETS, settings(replaces));
});

describe.each([
  ['puppet', 'deb', 'systemd'],
  ['puppet', 'deb', 'sysv'],
  ['puppet', 'rpm', 'systemd'],
  ['puppet', 'rpm', 'sysv'],
  ['openvox', 'deb', 'systemd'],
  ['openvox', 'rpm', 'systemd'],
])("%s's %s under %s", (fork, format, init) => {
  const target = format === 'rpm' && init === 'sysv' ? 'el-6' : format;
  const { install, verify, defaults } = INSTALLERS[format];
  const script = format === 'deb' ? '/etc/init.d/small' : '/etc/rc.d/init.d/small';
  const control = (verb) => (init === 'systemd' ? `systemctl ${verb} small` : `${script} ${verb}`);
  const enable = { deb: 'update-rc.d small defaults', rpm: 'chkconfig small on' }[format];
  let host, old;

  beforeAll(async () => {
    old = await leinPackage(fork, format, init);
  });
  beforeEach(async () => {
    host = await bootHost(init);
    await host.put(join(scratch({ file: JVM }), 'file'), JAVA);
    if (target === 'el-6') await host.put(join(scratch({ file: CHKCONFIG }), 'file'), '/usr/sbin/chkconfig');
    if (format === 'rpm') await provideRpmDependencies(host, [newName[target]]);
    await host.sh(`${install(await host.put(old, `/root/old.${format}`))}
      sed -i 's/^JAVA_ARGS="/&-Dedited /' ${defaults}/small
      echo 'edited: true' >>${CONFIG}/conf.d/small.conf
      echo kept >${DATA}/state`);
  });
  afterEach(() => host?.halt());

  const runAndEnable = () => host.sh(`${init === 'systemd' ? control('enable') : enable}; ${control('start')}`);

  async function state() {
    const output = async (text) => (await host.attempt(text)).stdout;
    const enabled = init === 'systemd' ? 'systemctl -q is-enabled small' : 'ls /etc/rc3.d/S??small';
    // The stand-in forks for a moment as it waits, so only processes whose parent is another program count.
    const processes = (await output('ps -o pid=,ppid=,args= -ww -u small')).split('\n').map((line) => line.trim());
    const pids = processes.map((line) => line.split(/ +/)[0]);
    return {
      jvms: processes.filter((line) => line.includes(JAVA) && !pids.includes(line.split(/ +/)[1])),
      running: !(await host.attempt(control('status'))).failed,
      enabled: !(await host.attempt(enabled)).failed,
      kept: await output(`tail -qn 1 ${CONFIG}/conf.d/small.conf ${DATA}/state`),
    };
  }

  /** Runs a script, after which one new process must run with all that the host had. Resolves to its command line. */
  async function moves(text) {
    const [before = ''] = (await state()).jvms;
    const { exitCode, all } = await host.attempt(`set -e; ${text}`);
    expect({ exitCode, all }).toEqual({ exitCode: 0, all: expect.not.stringMatching(/could not|failed/i) });
    const { jvms, ...rest } = await state();
    expect({ jvms, ...rest }).toEqual({
      jvms: [expect.stringContaining(' -Dedited ')],
      running: true,
      enabled: true,
      kept: 'edited: true\nkept',
    });
    expect(parseInt(jvms[0])).not.toBe(parseInt(before));
    return jvms[0];
  }
  const OURS = /CrashOnOutOfMemoryError/;

  test('under the same name, there and back', async () => {
    await runAndEnable();
    const file = await host.put(sameName[target]);
    // dpkg asks about the edited defaults file, and gets its default answer. rpm puts ours beside it.
    const there = {
      deb: `yes '' | dpkg -i ${file} >said 2>&1; grep "^Configuration file '/etc/default/small'" said`,
      rpm: `${install(file)}; test -e /etc/sysconfig/small.rpmnew`,
    }[format];
    expect(await moves(there)).toMatch(OURS);
    const back = format === 'deb' ? install('/root/old.deb') : install('--oldpackage /root/old.rpm');
    expect(await moves(back)).not.toMatch(OURS);
    expect(await host.sh(`cat ${APP}/small.jar`)).toBe('the old jar');
  });

  test('under a new name, there and back, with the unit in place', async () => {
    await runAndEnable();
    expect(await moves(install(await host.put(newName[target])))).toMatch(OURS);
    expect((await host.attempt(verify('small-next'))).all).not.toMatch(/missing/);
    expect(await host.sh('dpkg-divert --list "*small*"; find /run -maxdepth 1 -regex ".*small.*ing"')).toBe('');
    // For rpm, this is the order of "dnf swap". The old deb's scripts start nothing that is stopped.
    const back = {
      deb: `${APT} /root/old.deb; ${control('start')}`,
      rpm: `${RPM} -i --nodeps --replacefiles /root/old.rpm; ${RPM} -e small-next`,
    }[format];
    expect(await moves(back)).not.toMatch(OURS);
  });

  test('under a new name, a service that was stopped and disabled stays so', async () => {
    const file = await host.put(newName[target]);
    await runAndEnable();
    const disable = { deb: 'update-rc.d small disable', rpm: 'chkconfig small off' }[format];
    await host.sh(`${init === 'systemd' ? control('disable') : disable}; ${control('stop')}; ${install(file)}`);
    expect(await state()).toMatchObject({ jvms: [], running: false, enabled: false });
  });

  if (format === 'rpm') return;

  test('under a new name through apt, and then the old package is purged with the log folder', async () => {
    await runAndEnable();
    const file = await host.put(newName.deb);
    expect(await moves(`${APT} ${file}`)).toMatch(OURS);
    await moves(`dpkg -P small; test ! -e ${LOGS}; ${control('restart')}`);
    expect(await host.sh(`stat -c %U ${LOGS}`)).toBe('small');
  });
});
