// The settings that any daemon needs, and what a real JVM needs of its launcher.
import { bootHost } from '../../support/host.js';
import { buildSmall, eventually } from '../../support/linux-hosts.js';

const DATA = '/var/lib/small';
const WORK = `${DATA}/work`;
const ODD = `it's "100%" $HOME \\ \`id\`\nand more`;

const PROGRAM = `#!/bin/bash
printf '%s\\0' "$PWD" "$ODD" "$PLACE" "$(grep CapAmb /proc/self/status)" "\${!TK_*}\${!BOOTSTRAP_*}" "$@" >seen
exec sleep 1000
`;

const EXEC = {
  runtime: 'exec',
  vars: {
    command: 'lib/part/run --config {{paths.config}}/web.toml lib/part/script',
    'tk-args': ['--logs={{paths.logs}}'],
    env: { ODD, PLACE: '{{paths.run}}/web.sock' },
    'working-dir': '{{paths.data}}/work',
    capabilities: ['net_bind_service'],
    'reload-command': ['sh', '-c', 'echo "$(id -un) $MAINPID $0" >reloaded; test ! -e refuse', '{{paths.config}}'],
    hardening: 'strict',
  },
};

// It spawns a program, and runs out of memory, when told to.
const SERVER = `(doto (com.sun.net.httpserver.HttpServer/create (java.net.InetSocketAddress. "127.0.0.1" 443) 0)
  (.createContext "/" (reify com.sun.net.httpserver.HttpHandler
    (handle [_ exchange]
      (case (str (.getRequestURI exchange))
        "/spawn" (.waitFor (.exec (Runtime/getRuntime) "true"))
        "/fill" (byte-array 1000000000)
        nil)
      (doto exchange (.sendResponseHeaders 204 -1) .close))))
  .start)`;

const JAR = {
  runtime: 'jar',
  repositories: ['/usr/share/maven-repo'],
  dependencies: ['org.clojure:clojure:1.x'],
  vars: {
    'java-bin': undefined,
    'java-args': '-Xmx64m -XX:TieredStopAtLevel=1 -XX:+HeapDumpOnOutOfMemoryError -XX:-CreateCoredumpOnCrash',
    'main-class': 'clojure.main',
    'tk-args': ['-e', SERVER],
    'health-url': 'http://127.0.0.1:443/',
    capabilities: ['CAP_NET_BIND_SERVICE'],
    hardening: 'strict',
  },
};

let exec, restarting, jar;
beforeAll(async () => {
  exec = await buildSmall(['deb'], EXEC, { 'part/run': PROGRAM });
  restarting = await buildSmall(['deb'], {
    runtime: 'exec',
    vars: { command: 'sleep 1000', 'reload-command': 'restart' },
  });
  jar = await buildSmall(['deb'], JAR);
});

describe.each(['systemd', 'sysv'])('under %s', (init) => {
  let host;
  const install = async ({ deb }) => host.sh(`dpkg --force-depends -i ${await host.put(deb)}`);
  const pid = () => host.sh('cat /run/small/small.pid');
  const seen = async () => (await host.sh(`cat ${WORK}/seen`)).split('\0').slice(0, -1);
  const expected = [
    ...[WORK, ODD, '/run/small/web.sock', 'CapAmb:\t0000000000000400', ''],
    ...['--config', '/etc/small/web.toml', '/usr/share/small/lib/part/script', '--logs=/var/log/small'],
  ];

  beforeAll(async () => {
    host = await bootHost(init);
  });
  afterEach(() => host.sh(`dpkg -P small 2>&1; rm -rf ${DATA}`));
  afterAll(() => host?.halt());

  test('env, working-dir, capabilities, reload-command and folders in commands', async () => {
    await install(exec);
    await host.sh('small start; small reload');
    expect(await seen()).toEqual(expected);
    expect(await host.sh(`cat ${WORK}/reloaded`)).toBe(`small ${await pid()} /etc/small`);
    const { exitCode, stderr } = await host.attempt(`touch ${WORK}/refuse; small reload`);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining('its reload command failed with status 1')]);
  });

  test("foreground has them too, and there the caller's value wins", async () => {
    await install(exec);
    await host.sh('echo TK_ARGS=--older >>/etc/default/small; PLACE=mine small foreground more >/dev/null 2>&1 &');
    await eventually(host, `[ -s ${WORK}/seen ]`);
    expect(await seen()).toEqual([...expected.slice(0, -1).with(2, 'mine').with(4, 'TK_ARGS'), '--older', 'more']);
    expect(await host.sh('small start; pgrep -cu small; small stop')).toBe('1');
  });

  test('reload-command: restart', async () => {
    await install(restarting);
    await host.sh('small start');
    const before = await pid();
    await host.sh('small reload; small status');
    expect(await pid()).not.toBe(before);
  });

  test('field faults: a JVM binds port 443, spawns after a JRE upgrade, and dumps its heap in its own folder', async () => {
    await install(jar);
    await host.sh('small start; rm /usr/lib/jvm/default-java/lib/jspawnhelper');
    expect(await host.sh(`curl -sw '%{http_code}' http://127.0.0.1:443/spawn`)).toBe('204');
    await host.attempt('curl -s http://127.0.0.1:443/fill');
    await eventually(host, 'ls /var/log/small/*.hprof /var/log/small/small_err_pid*.log >/dev/null 2>&1');
  });
});
