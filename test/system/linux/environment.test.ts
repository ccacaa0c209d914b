// What reaches the service from the host's files and from its caller, and what reaches root from the service user.
import { bootHost } from '../../support/host.js';
import { buildSmall, processesOf, putStandIn, STAND_IN_PATH } from '../../support/linux-hosts.js';

const DATA = '/var/lib/small';
const DEFAULTS = '/etc/default/small';

/** Lines that bash reads, and what they set. */
const BASH_LINES = [
  ['export EXPORTED=yes # a comment', 'EXPORTED=yes'],
  ['ONE=1 TWO=2; THREE=3', 'ONE=1', 'TWO=2', 'THREE=3'],
  ['MATH=x$((1 + 2))${UNSET:-a b}', 'MATH=x3a b'],
  [
    'if [ -d /nowhere ]; then\n  TAKEN=first\n  OPEN_FILE_LIMIT=1\nelse\n  TAKEN=second\nfi',
    'TAKEN=second',
    'OPEN_FILE_LIMIT=',
  ],
  ['[ -f /nowhere ] && . /nowhere\n. /etc/included', 'INCLUDED=yes'],
  ['LINES_="a\nb=c d"\nAFTER=$(cat <<END\nhere\nEND\n)', 'LINES_=a', 'b=c d', 'AFTER=here'],
  ['PATH=$HOME/bin:$PATH\nCACHE=~/cache', `CACHE=${DATA}/cache`, expect.stringMatching(`^PATH=${DATA}/bin:.*/usr/bin`)],
  ["ODD='a\"$b`c\\'", 'ODD=a"$b`c\\'],
];

/** Lines that only systemd reads as they are meant. */
const SYSTEMD_LINES = [
  '; a comment',
  "NAME=O'Brien",
  'SPACED = two words ',
  'QUOTED = "two words"',
  'URL=jdbc:db://host/a?b=1&c=(2);d',
  'JOINED=one \\\ntwo',
  'DOS=yes\r',
];

const hook = (name) => [
  `(env; echo "folder=$PWD"; echo "seen=$(pgrep -cf 'a mark of the hoo[k]')") >/root/${name} # a mark of the hook`,
];

let deb;
beforeAll(async () => {
  const settings = {
    vars: {
      'stop-timeout': 1,
      'java-args-cli': '-Xmx64m',
      'tmp-dir': `${DATA}/tmp`,
      'create-dirs': ['/srv/small/cache', `${DATA}/a/b`],
      hardening: 'strict',
      env: { GEM_HOME: '{{paths.data}}/gems', PLAIN: 'plain' },
    },
    hooks: {
      debian: {
        'pre-start-action': [...hook('pre'), 'curl -s file:///etc/os-release >/dev/null'],
        'post-start-action': hook('post'),
      },
    },
  };
  ({ deb } = await buildSmall(['deb'], settings, { 'part/ext/cli/show': '#!/bin/sh\nenv\n' }));
});

describe.each(['systemd', 'sysv'])('under %s', (init) => {
  let host;
  const append = (file, lines) => host.sh(`cat >>${file} <<'END_OF_FILE'\n${lines.join('\n')}\nEND_OF_FILE`);
  const linesOf = async (script) => (await host.sh(script)).split('\n');
  const environment = () => linesOf(`cat ${DATA}/environment`);

  beforeAll(async () => {
    host = await bootHost(init);
    await putStandIn(host);
    await host.sh(`dpkg -i ${await host.put(deb)}; cp -p ${DEFAULTS} /root/defaults`);
  });
  afterEach(() => host.sh(`small stop; cp -p /root/defaults ${DEFAULTS}; rm -f ${DEFAULTS}.secrets`));
  afterAll(() => host?.halt());

  test('field fault, "the service user steers root\'s hooks": root takes no home, dotfile, program or folder of its', async () => {
    await append(DEFAULTS, [
      '[ ! -f ~/.profile ] || . ~/.profile',
      'PATH=$DATA_DIR/bin:$PATH',
      'XDG_CONFIG_HOME=$HOME',
    ]);
    await host.sh(`runuser -u small -- sh -ec 'cd; mkdir -p bin; echo output=/root/marker >.curlrc
      echo "touch /root/marker 2>/dev/null" >.profile
      for name in id stat sed grep curl setpriv systemctl; do
        printf "#!/bin/sh\\n. ${DATA}/.profile\\nexec /usr/bin/$name \\"\\$@\\"" >bin/$name; chmod +x bin/$name
      done'
      small start; small reload; small restart; small stop; rm -r ${DATA}/bin; test ! -e /root/marker`);
    for (const seen of [await linesOf('cat /root/pre'), await linesOf('cat /root/post')]) {
      expect(seen).toEqual(
        expect.arrayContaining(['HOME=/root', 'LOGNAME=root', 'folder=/', 'PLAIN=plain', 'USER=small']),
      );
      expect(seen.filter((line) => line.includes(DATA)).sort()).toEqual([`DATA_DIR=${DATA}`, `TMP_DIR=${DATA}/tmp`]);
    }
    expect((await linesOf('small show')).filter((line) => /^(TMPDIR|GEM_HOME|JAVA_ARGS_CLI)=/.test(line))).toEqual([
      'JAVA_ARGS_CLI=-Xmx64m',
    ]);
  });

  test('field fault, "a hook finds itself": the text of a start hook is on no command line', async () => {
    expect(await host.sh('small start; grep -h ^seen= /root/pre /root/post')).toBe('seen=0\nseen=0');
  });

  test('a defaults file that bash read still works', async () => {
    await append('/etc/included', ['INCLUDED=yes']);
    await append(
      DEFAULTS,
      BASH_LINES.map(([text]) => text),
    );
    await host.sh(`echo 'ulimit -n 2345' >>${DEFAULTS}; small start`);
    expect(await host.sh('cat /proc/$(cat /run/small/small.pid)/limits')).toMatch(/open files +2345 /);
    expect(await environment()).toEqual(expect.arrayContaining(BASH_LINES.flatMap(([, ...set]) => set)));
  });

  test('field fault, "JAVA_ARGS without quotes": a defaults file that systemd read works, at mode 600 too', async () => {
    await append(DEFAULTS, [...SYSTEMD_LINES, "JAVA_ARGS=-Xms1g -Xmx8g -Dname=it's"]);
    await host.sh(`chmod 600 ${DEFAULTS}; small start; small reload; runuser -u nobody -- small status`);
    expect(await host.sh(`tr '\\0' ' ' <${DATA}/arguments`)).toContain(" -Xms1g -Xmx8g -Dname=it's -cp ");
    const expected = [
      "NAME=O'Brien",
      'SPACED=two words',
      'QUOTED=two words',
      'URL=jdbc:db://host/a?b=1&c=(2);d',
      'JOINED=one two',
      'DOS=yes',
    ];
    expect(await environment()).toEqual(expect.arrayContaining(expected));
    if (init !== 'systemd') return;
    expect(await linesOf(`systemd-run -qP -p EnvironmentFile=${DEFAULTS} env`)).toEqual(
      expect.arrayContaining(expected),
    );
  });

  test('secrets reach the service, and no other user', async () => {
    await append(`${DEFAULTS}.secrets`, ["PASSWORD='pa$$ word'"]);
    expect((await host.attempt('small start')).stderr).toContain(`every user can read ${DEFAULTS}.secrets`);
    await host.sh(`chmod 600 ${DEFAULTS}.secrets; small start`);
    expect(await environment()).toContain('PASSWORD=pa$$ word');
    const look = `cat /run/small* /run/small/* /proc/*/cmdline /proc/*/environ ${DEFAULTS}*; systemctl show small`;
    const { all } = await host.attempt(`runuser -u nobody -- sh -c '${look}'`);
    expect([all.includes('START_TIMEOUT'), all.includes('pa$$')]).toEqual([true, false]);
  });

  test('field fault, "JAVA_ARGS_CLI is ignored": the caller\'s value wins', async () => {
    expect(await linesOf('JAVA_ARGS_CLI=-Xmx1g small show')).toContain('JAVA_ARGS_CLI=-Xmx1g');
  });

  test('field fault, "a purge of the old package deletes the log folder": a start makes any missing folder', async () => {
    const folders = `/var/log/small /run/small /srv/small/cache ${DATA} ${DATA}/a/b`;
    await host.sh(`rm -r /var/log/small /run/small /srv/small ${DATA}; umask 077; small start`);
    expect(await linesOf(`stat -c '%U %a' /srv/small ${folders}`)).toEqual([
      'root 755',
      ...[750, 755, 700, 770, 700].map((mode) => `small ${mode}`),
    ]);
  });

  if (init === 'systemd') return;

  test('field fault, "no locale without systemd": the environment is the same whoever starts it', async () => {
    await host.sh('rm -f /etc/default/locale; env -i /etc/init.d/small start');
    const atBoot = await environment();
    expect(atBoot).toEqual(expect.arrayContaining(['LANG=C.UTF-8', `HOME=${DATA}`, 'LOGNAME=small']));
    await host.sh('cd /srv; OWN=1 LANG=C LC_ALL=C JAVA_TOOL_OPTIONS=-Xmx1m PATH=/srv:$PATH small restart');
    expect(await environment()).toEqual(atBoot);
    await host.sh(`printf '%s\\n' LANG=en_GB.UTF-8 'LC_TIME="C"' >/etc/default/locale; small restart`);
    expect(await environment()).toEqual(expect.arrayContaining(['LANG=en_GB.UTF-8', 'LC_TIME=C']));
  });

  test('field fault, "the old JVM is invisible": a pid file counts if its process is the user\'s and runs our jar', async () => {
    const launch = (user, jar) =>
      host.sh(`setpriv --reuid ${user} bash -c 'while sleep 0.1; do :; done' -cp ${jar}:/other.jar >/dev/null 2>&1 &
        until grep -q '^bash' /proc/$!/cmdline; do sleep 0.1; done; echo $! | tee /run/small/small.pid`);
    for (const stranger of [
      ['daemon', '/usr/share/small/small.jar'],
      ['small', '/opt/other.jar'],
    ]) {
      const pid = await launch(...stranger);
      expect(await host.sh(`small status || small stop; kill ${pid}`)).toBe('small is not running');
    }
    const pid = await launch('small', '/usr/share/small/small.jar');
    await host.sh('cd /var/log/small; rm -f *; echo old >small-daemon.log');
    expect(await host.sh('small start; small status')).toBe(`small is running, as process ${pid}`);
    await host.sh('service small condrestart');
    expect((await processesOf(host, 'small')).split('\n')).not.toContain(pid);
    expect(await host.sh(`pgrep -cf '^/bin/bash ${STAND_IN_PATH}'; cat /var/log/small/*.old`)).toBe('1\nold');
  });
});
