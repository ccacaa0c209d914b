// The service's command in all the ways that things go wrong, with a stand-in for the JVM.
import { bootHost } from '../../support/host.js';
import { buildSmall, eventually, processesOf, putStandIn, STAND_IN_PATH } from '../../support/linux-hosts.js';

const DATA = '/var/lib/small';
const CLI_ARGS = ['-Xmx1g', '-Dtwo=a b', '-Dstar=*', '-Dodd=\'"$\\'];

let deb;
beforeAll(async () => {
  const vars = {
    'bootstrap-source': 'services-d',
    'java-args-cli': CLI_ARGS,
    'tk-args': ['--plugins', 'a b'],
    'tmp-dir': '/srv/small tmp',
    'create-dirs': ['/srv/small/cache', '/run/small-sockets'],
    'open-file-limit': 4321,
    'numeric-uid-gid': 452,
    'stop-timeout': 1,
  };
  const settings = { vars, 'project-files': [{ file: 'motd', install: { path: '/etc/small/extra', mode: '0600' } }] };
  ({ deb } = await buildSmall(['deb'], settings, {
    motd: 'hello',
    'config/services.d/a.cfg': 'a/b\n',
    'part/ext/bin/small-tool': '#!/bin/sh\necho tool\n',
    'part/ext/cli/jvm': '#!/bin/bash\n"$JAVA_BIN" $JAVA_ARGS_CLI -cp "$INSTALL_DIR/small.jar" "$@"\n',
    'part/ext/cli/show': '#!/bin/bash\nenv; exit 7\n',
    'part/ext/cli_defaults/cli-defaults.sh':
      'INSTALL_DIR=/nowhere\nif [ -n "$UNSET" ]; then exit 9; fi\nJAVA_ARGS="$JAVA_ARGS -Dadded"\nCLASSPATH="$CLASSPATH:/jars/*"\n',
  }));
});

describe.each(['systemd', 'sysv'])('under %s', (init) => {
  let host;
  const setDefaults = (...lines) => host.sh(`cat >>/etc/default/small <<'END'\n${lines.join('\n')}\nEND`);
  const launchedWith = async () => (await host.sh(`cat ${DATA}/arguments`)).split('\0').slice(0, -1);
  const processes = () => processesOf(host, 'small');
  const failure = async (script) => {
    const { exitCode, stderr } = await host.attempt(script);
    expect(exitCode).toBe(1);
    return stderr;
  };

  beforeAll(async () => {
    host = await bootHost(init);
    await putStandIn(host);
    await host.sh(`dpkg -i ${await host.put(deb)}; cp /etc/default/small /root/defaults`);
  });
  afterEach(() =>
    host.sh(`cp /root/defaults /etc/default/small; rm -f ${DATA}/{hang,crash}; small stop; rm -f ${DATA}/*
      systemctl reset-failed small 2>/dev/null || true`),
  );
  afterAll(() => host?.halt());

  test('the JVM gets its options, those of cli-defaults.sh, its folders and its limits', async () => {
    await host.sh('small start');
    expect(await launchedWith()).toEqual([
      ...['-Dlogappender=F1', '-XX:+CrashOnOutOfMemoryError', '-XX:ErrorFile=/var/log/small/small_err_pid%p.log'],
      ...['-XX:HeapDumpPath=/var/log/small', '-Djdk.lang.Process.launchMechanism=VFORK'],
      ...['-Djava.io.tmpdir=/srv/small tmp', '-Xmx192m', '-Dadded', '-cp', '/usr/share/small/small.jar:/jars/*'],
      ...['clojure.main', '-m', 'puppetlabs.trapperkeeper.main', '--config', '/etc/small/conf.d'],
      ...['--bootstrap-config', '/etc/small/services.d/,/usr/share/small/config/services.d/'],
      ...['--restart-file', `${DATA}/restartcounter`, '--plugins', 'a b'],
    ]);
    expect((await host.sh(`cat ${DATA}/environment`)).split('\n')).toEqual(
      expect.arrayContaining(['INSTALL_DIR=/usr/share/small', 'LOG_DIR=/var/log/small', 'USER=small', `HOME=${DATA}`]),
    );
    const pid = await host.sh('cat /run/small/small.pid');
    expect(await host.sh(`grep 'open files' /proc/${pid}/limits`)).toMatch(/ 4321 +4321 /);
    expect(await host.sh(`stat -c %u:%g /proc/${pid}`)).toBe('452:452');
  });

  test('field fault, "a kept defaults file holds stale paths": it runs with every variable missing', async () => {
    await host.sh('small start');
    const before = await launchedWith();
    await host.sh(`: >/etc/default/small; USER=root CONFIG=/other small restart`);
    expect(await launchedWith()).toEqual(before);
    await host.sh('rm /etc/default/small; small restart');
    expect(await host.sh('stat -c %U /proc/$(cat /run/small/small.pid)')).toBe('small');
  });

  test("an administrator's own options and variables reach it", async () => {
    await setDefaults(`JAVA_ARGS="-Xmx2g '-Da=b c' -Dd=\\"e f\\" -Dg=*"`, 'JAVA_ARGS="$JAVA_ARGS -Dmore"', 'OWN=yes');
    await host.sh('small start');
    expect((await launchedWith()).slice(6, 12)).toEqual(['-Xmx2g', '-Da=b c', '-Dd=e f', '-Dg=*', '-Dmore', '-Dadded']);
    expect(await host.sh(`cat ${DATA}/environment`)).toMatch(/^OWN=yes$/m);
  });

  test.each([
    ['JAVA_BIN=/gone/java', 'JAVA_BIN is /gone/java, which cannot be run'],
    ['JAVA_ARGS=-Xmx2gb', 'JAVA_ARGS holds -Xmx2gb'],
    ['JAVA_ARGS="open', 'cannot read this line; close its quotes'],
    ['JAVA_ARGS -Xmx2g', 'cannot read this line'],
    ['START_TIMEOUT=5m', 'START_TIMEOUT must be a number'],
  ])(
    'field fault, "a typo in the defaults file": %s fails a restart early, and a start, but no stop',
    async (line, cause) => {
      const before = await host.sh('small start; small status');
      await setDefaults(line);
      const message = `/etc/default/small:${await host.sh('wc -l </etc/default/small')}: ${cause}`;
      expect(await failure('small restart')).toContain(message);
      expect((await host.attempt('small --init check')).exitCode).toBe(6);
      expect(await host.sh('small status; small stop')).toBe(before);
      expect(await processes()).toBe('');
      expect(await failure('small start')).toContain(message);
    },
  );

  test('start fails with what the service said when it dies', async () => {
    expect(await failure(`touch ${DATA}/crash; small start`)).toContain('the stand-in was told to crash');
    expect((await host.attempt('small status')).exitCode).toBe(3);
  });

  test('start kills a service that is not up in time', async () => {
    await setDefaults('START_TIMEOUT=1');
    expect(await failure(`echo 5 >${DATA}/restartcounter; touch ${DATA}/hang; small start`)).toContain(
      'not up within 1 seconds',
    );
    expect(await processes()).toBe('');
  });

  test('two starts at once give one service', async () => {
    await host.sh('small start & first=$!; small start; wait $first');
    expect(await host.sh('pgrep -c -u small -P 1')).toBe('1');
  });

  test('stop kills a service that ignores it, and its children', async () => {
    await host.sh(`touch ${DATA}/deaf; small start; small stop`);
    expect(await processes()).toBe('');
  });

  test('reload works after a start under nohup, and fails if it is stopped, times out or dies', async () => {
    await setDefaults('RELOAD_TIMEOUT=2');
    expect(await failure('small reload')).toContain('is not running');
    expect(await host.sh(`nohup small start; small reload; cat ${DATA}/restartcounter`)).toBe('2');
    expect(await failure(`touch ${DATA}/hang; small reload`)).toContain('did not reload within 2 seconds');
    expect(await failure(`touch ${DATA}/crash; small reload`)).toContain('exited while it was reloading');
  });

  test('reload waits for the first boot, which a SIGHUP would end', async () => {
    await host.sh(`touch ${DATA}/hang; small start >/dev/null 2>&1 &`);
    await eventually(host, `[ -e ${DATA}/environment ]`);
    expect(await host.sh(`small reload & sleep 0.5; rm ${DATA}/hang; wait $!; cat ${DATA}/restartcounter`)).toBe('2');
  });

  test('field fault, "an empty or stale pid file misleads": no stranger is signalled, and the service is found', async () => {
    await host.sh(`
      setpriv --reuid small sleep 1000 >/dev/null 2>&1 & stranger=$!
      small start; cp -a /run/small /root/stale; small stop
      sed -i "s/^[0-9]*/$stranger/" /root/stale/*; cp -a /root/stale/. /run/small
      if small status || small reload; then exit 1; fi
      small stop; kill -0 $stranger
      cp -a /root/stale/. /run/small; small start
      [ "$(cat /run/small/small.pid)" != $stranger ]
      : >/run/small/small.pid; small status; small stop
      kill $stranger; wait $stranger || [ $? = 143 ]`);
    expect(await processes()).toBe('');
  });

  test('foreground becomes the service, as its user, with more arguments and options from the environment', async () => {
    const output = await host.sh(`
      JAVA_ARGS=-Xmx3g small foreground 'one more' >/dev/null 2>&1 & pid=$!
      until [ -s ${DATA}/restartcounter ]; do kill -0 $pid; sleep 0.1; done
      stat -c %U /proc/$pid; small foreground 2>&1 || true
      child=$(pgrep -P $pid -xf 'sleep 1000') || true; kill $pid $child; wait $pid || echo $?`);
    expect(output).toMatch(/^small\nsmall: is already running, as process \d+\n143$/);
    const args = await launchedWith();
    expect([args[0], args[6], args.at(-1)]).toEqual(['-Dlogappender=STDOUT', '-Xmx3g', 'one more']);
  });

  test('it is not enabled at first, and an upgrade keeps it enabled once it is', async () => {
    const [enable, isEnabled] =
      init === 'systemd'
        ? ['systemctl enable small', 'systemctl is-enabled small']
        : ['update-rc.d small enable', 'test -L /etc/rc2.d/S??small'];
    await failure(isEnabled);
    await host.sh(`${enable}; dpkg -i /root/small_*.deb; ${isEnabled}`);
  });

  if (init === 'systemd') return;

  test('a restart as an account that cannot write the logs leaves the service running', async () => {
    const before = await host.sh('small start; small status');
    await setDefaults('USER=daemon', 'GROUP=daemon');
    expect(await failure('small restart')).toContain('daemon must be able to write in /var/log/small');
    expect(await host.sh('small status')).toBe(before);
  });

  test('the service user can run it too, and others can only look', async () => {
    await host.sh('runuser -u small -- small start; runuser -u nobody -- small status');
    expect(await failure('runuser -u nobody -- small stop')).toContain('only root or small can stop it');
  });

  test('foreground needs no run folder, as in a container, and logs to its file with --debug', async () => {
    await failure(`rm -r /run/small; touch ${DATA}/crash; runuser -u small -- small foreground --debug`);
    expect((await launchedWith())[0]).toBe('-Dlogappender=F1');
  });

  test('it gives up root on a host without setpriv', async () => {
    await host.sh('mv /usr/bin/setpriv /root; trap "mv /root/setpriv /usr/bin" EXIT; small start');
    expect(await host.sh('stat -c %U:%G /proc/$(cat /run/small/small.pid)')).toBe('small:small');
  });

  test('field fault, "a missing services.d stops boot": every folder that is named ships, even empty', async () => {
    await host.sh('rmdir /run/small-sockets; small start');
    const folders = '/usr/share/small/config/services.d /srv/small/cache /run/small-sockets /etc/small/extra/motd';
    expect(await host.sh(`stat -c '%U %a' ${folders}`)).toBe('root 755\nsmall 700\nsmall 700\nroot 600');
  });

  test('--help lists the subcommands, which get the defaults and give their status', async () => {
    expect(await host.sh('small --help')).toMatch(/Subcommands:\n {2}jvm\n {2}show$/);
    expect(await host.sh('small-tool')).toBe('tool');
    const { exitCode, stdout } = await host.attempt('small show');
    expect(exitCode).toBe(7);
    expect(stdout.split('\n')).toEqual(
      expect.arrayContaining(['CONFIG=/etc/small/conf.d', 'USER=small', 'START_TIMEOUT=300']),
    );
    for (const name of ['', 'nothing', '../java']) expect((await host.attempt(`small ${name}`)).exitCode).toBe(2);
  });

  test('field fault, "/tmp is mounted noexec": tmp-dir serves subcommands too, whose options stay whole', async () => {
    await failure(`rmdir '/srv/small tmp'; touch ${DATA}/crash; small jvm 'a b'`);
    const expected = ['-Djava.io.tmpdir=/srv/small tmp', ...CLI_ARGS, '-cp', '/usr/share/small/small.jar', 'a b'];
    expect(await launchedWith()).toEqual(expected);
    expect(await host.sh(`grep ^TMPDIR= ${DATA}/environment`)).toBe('TMPDIR=/srv/small tmp');
    expect(await host.sh(`stat -c '%U:%G %a' '/srv/small tmp'`)).toBe('root:small 1770');
  });

  test('logrotate rotates the logs as the service user', async () => {
    await host.sh(`small start; echo line >>/var/log/small/small-daemon.log; logrotate -f /etc/logrotate.d/small`);
    expect(await host.sh('cd /var/log/small; stat -c %U *.log.1.gz; wc -c <small-daemon.log')).toBe('small\n0');
  });

  test('needrestart leaves out this service alone', async () => {
    const script = `do "/etc/needrestart/conf.d/small.conf"; ($re) = keys %{$nrconf{override_rc}}; print join " ", grep /$re/, @ARGV`;
    expect(await host.sh(`perl -e '${script}' small small.service smaller.service a-small`)).toBe(
      'small small.service',
    );
  });

  test('field fault, "the package needs one Java and launches another": it finds one that fits, or says so', async () => {
    const needing = (versions) => buildSmall(['deb'], { vars: { 'java-bin': undefined, 'java-versions': versions } });
    await host.sh(`dpkg -P small; dpkg --force-depends -i ${await host.put((await needing([25, 8])).deb)}`);
    expect(await failure('small start')).toContain('needs Java 25 or 8, and found Java 17 at /usr/bin/java');
    const add = (home, bin, version) =>
      `install -D ${STAND_IN_PATH} ${home}/${bin}/java; echo 'JAVA_VERSION="${version}"' >${home}/release`;
    const chosen = (change) => host.sh(`${change}; small restart; sed -n 's/^JAVA_BIN=//p' ${DATA}/environment`);
    const [old, best] = ['/usr/lib64/jvm/old-s390x', '/usr/lib/jvm/java-25-openjdk-arm64'];
    expect(await chosen(add(old, 'jre/bin', '1.8.0_402'))).toBe(`${old}/jre/bin/java`);
    expect(await chosen(add(best, 'bin', '25.0.1'))).toBe(`${best}/bin/java`);
    expect(await chosen(`echo JAVA_HOME=${old}/jre >>/etc/default/small`)).toBe(`${old}/jre/bin/java`);
  });
});
