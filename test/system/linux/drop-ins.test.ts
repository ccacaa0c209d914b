// systemd does the supervising, so what an administrator tells it means what its manual says.
import { bootHost } from '../../support/host.js';
import { buildSmall, eventually, putStandIn, STAND_IN_PATH } from '../../support/linux-hosts.js';

const DATA = '/var/lib/small';
const PID = '$(systemctl show -P MainPID small)';
const PACKAGED_TIMEOUT = 10;

let packages;
beforeAll(async () => {
  const vars = {
    'start-timeout': PACKAGED_TIMEOUT,
    'stop-timeout': 1,
    'open-file-limit': 4321,
    'restart-limit': 2,
    env: { PACKAGED: 'package' },
    systemd: { Service: { PrivateTmp: true, TasksMax: 4915, RestartSec: '100ms' } },
  };
  packages = await buildSmall(['deb', 'rpm'], { vars });
});

describe.each([
  ['deb', 'dpkg -i', '/etc/default/small'],
  ['rpm', 'rpm --force-debian --nodeps -i', '/etc/sysconfig/small'],
])('from a %s', (format, install, defaults) => {
  let host;
  const dropIn = (...lines) =>
    host.sh(`mkdir -p /etc/systemd/system/small.service.d
      cat >/etc/systemd/system/small.service.d/own.conf <<'END'\n[Service]\n${lines.join('\n')}\nEND
      systemctl daemon-reload`);
  const environment = async () => (await host.sh(`cat ${DATA}/environment`)).split('\n');
  const show = (property) => host.sh(`systemctl show -P ${property} small`);

  beforeAll(async () => {
    host = await bootHost();
    await putStandIn(host);
    await host.sh(`${install} ${await host.put(packages[format])}
      echo START_TIMEOUT=300 >>${defaults}; cp ${defaults} /root/defaults`);
  });
  afterEach(() =>
    host.sh(`systemctl stop small; cp /root/defaults ${defaults}; rm -rf ${DATA}/* /etc/systemd/system/small.service.d
      systemctl daemon-reload; systemctl reset-failed`),
  );
  afterAll(() => host?.halt());

  test('field fault, "drop-ins are ignored": variables follow the order of systemd', async () => {
    await host.sh(`sed -i /^TK_ARGS/d ${defaults}; printf '%s\\n' 'export A=$((1 + 1))' B=file C=file >>${defaults}
      printf '%s\\n' C=later 'JAVA_ARGS=-Xms1g -Xmx8g' >/etc/later`);
    await dropIn('Environment=B=unit PACKAGED=unit TK_ARGS=--unit', 'EnvironmentFile=/etc/later');
    await host.sh('systemctl start small');
    expect(await environment()).toEqual(expect.arrayContaining(['A=2', 'B=file', 'C=later', 'PACKAGED=unit']));
    expect(await host.sh(`tr '\\0' ' ' <${DATA}/arguments`)).toMatch(/ -Xms1g -Xmx8g -cp .* --unit $/);
  });

  test('field fault, "an ExecStart= drop-in loops": nice NAME start', async () => {
    await dropIn('ExecStart=', 'ExecStart=/usr/bin/nice -n 19 /usr/bin/small start');
    expect(await host.sh(`small start; small reload; cat ${DATA}/restartcounter; ps -o ni= ${PID}`)).toMatch(
      /^2\n *19$/,
    );
    expect([await show('NRestarts'), await show('MainPID')]).toEqual(['0', await host.sh('cat /run/small/small.pid')]);
  });

  test('User= changes the account, and the folders that a start makes', async () => {
    await dropIn('User=daemon', 'Group=daemon');
    await host.sh(`rm -r ${DATA} /var/log/small; small start; small reload`);
    const owners = `stat -c %U:%G /proc/${PID} /run/small ${DATA} /var/log/small | uniq`;
    expect(await host.sh(`${owners}; small --init account`)).toBe('daemon:daemon\ndaemon:daemon');
    await host.sh(`small stop; rm -r ${DATA} /var/log/small`);
  });

  test('field fault, "a restart leaves the units that require ours stopped"', async () => {
    await host.sh('small start; systemd-run -q -u client -p Requires=small.service -p After=small.service sleep 1000');
    for (const restart of ['small restart', 'small --init try-restart']) {
      const before = await show('MainPID');
      await host.sh(restart);
      await eventually(host, '[ -z "$(systemctl list-jobs --no-legend)" ]');
      expect(await host.sh('systemctl is-active client')).toBe('active');
      expect(await show('MainPID')).not.toBe(before);
    }
  });

  test('field fault, "it restarts for ever": restart-limit counts failed starts in a row', async () => {
    await host.sh('systemctl start small; systemctl restart small; systemctl restart small');
    await host.sh(`touch ${DATA}/crash; date +%s.%N >/root/since; kill -9 ${PID}`);
    await eventually(host, 'systemctl -q is-failed small');
    expect(await host.sh(`journalctl --sync; journalctl --since @$(cat /root/since) | grep -c 'told to crash'`)).toBe(
      '2',
    );
    await host.sh(`rm ${DATA}/crash; small start`);
  });

  if (format === 'rpm') return;

  test('field fault, "an ExecStart= drop-in loops": a plain java line, with or without a restart file', async () => {
    await host.sh(`echo 'JAVA_ARGS="$JAVA_ARGS -Dmore"' >>${defaults}; echo 7 >${DATA}/restartcounter`);
    await dropIn('ExecStart=', `ExecStart=${STAND_IN_PATH} $JAVA_ARGS --config \${CONFIG}`);
    expect(
      await host.sh(`small start; small reload; cat ${DATA}/restartcounter; tr '\\0' ' ' <${DATA}/arguments`),
    ).toBe('2\n-Xmx192m -Dmore --config /etc/small/conf.d ');
    await dropIn('ExecStart=', 'ExecStart=/usr/local/java 1000');
    await host.sh('cp /bin/sleep /usr/local/java; small restart');
    expect(await host.sh('small status')).toBe(`small is running, as process ${await show('MainPID')}`);
  });

  test('field fault, "TimeoutStartSec= is ignored": it wins over START_TIMEOUT either way', async () => {
    await dropIn('TimeoutStartSec=2', 'Restart=no');
    expect((await host.attempt(`touch ${DATA}/hang; systemctl start small`)).exitCode).toBe(1);
    expect(await show('Result')).toBe('timeout');
    await dropIn('TimeoutStartSec=300');
    await host.sh(`echo START_TIMEOUT=1 >>${defaults}; (sleep 4; rm ${DATA}/hang) & small start`);
  });

  test("without that drop-in, START_TIMEOUT may be longer than the package's timeout", async () => {
    expect(await show('TimeoutStartUSec')).toBe(`${PACKAGED_TIMEOUT}s`);
    await host.sh(`touch ${DATA}/hang; (sleep ${PACKAGED_TIMEOUT + 3}; rm ${DATA}/hang) & small start`);
    expect(await show('NRestarts')).toBe('0');
  });

  test('a drop-in may make it a forking service, as in the units of lein-ezbake', async () => {
    const commands = ['Start', 'Stop'].flatMap((key) => [
      `Exec${key}=`,
      `Exec${key}=/usr/bin/small ${key.toLowerCase()}`,
    ]);
    await dropIn('Type=forking', 'PIDFile=/run/small/small.pid', ...commands);
    await host.sh('small start');
    expect(await show('MainPID')).toBe(await host.sh('cat /run/small/small.pid'));
    await host.sh('small stop');
    expect(await show('Result')).toBe('success');
  });

  test('LimitNOFILE=, UMask= and WorkingDirectory= are not overruled', async () => {
    await dropIn('LimitNOFILE=5000', 'UMask=0007', 'WorkingDirectory=/srv');
    await host.sh('small start');
    expect(await host.sh(`cd /proc/${PID}; grep -h -e 'open files' -e Umask limits status; readlink cwd`)).toMatch(
      /5000 +5000 .*\nUmask:\t0007\n\/srv$/,
    );
  });

  test("the systemd setting gives the fork's PrivateTmp and TasksMax", async () => {
    expect(await show('TasksMax')).toBe('4915');
    expect(await host.sh(`touch /tmp/outside; small start; ls -A /proc/${PID}/root/tmp`)).toBe('');
  });
});
