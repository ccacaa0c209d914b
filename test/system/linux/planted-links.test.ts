// The service user leaves links to a folder of root's wherever it can. Nothing that runs as root may change that folder.
import { bootHost } from '../../support/host.js';
import {
  buildSmall,
  INSTALLERS,
  installScript,
  provideRpmDependencies,
  putStandIn,
} from '../../support/linux-hosts.js';

const TARGETS = ['deb', 'rpm', 'tar'];
const SNAPSHOT = `cd /srv/precious; find . -printf '%p %y %U:%G %m %s %T@\\n' | sort`;
const PLANTED = {
  '/etc/small/conf.d': '/srv/precious',
  '/etc/small/top.conf': '/srv/precious/small.conf',
  '/etc/small/dropped.conf': '/srv/precious/small.conf',
  '/etc/small/new.d': '/srv/precious',
  '/etc/small/.install-next': '/srv/precious/small.conf',
  '/var/lib/small/cache': '/srv/precious',
  '/var/lib/small/restartcounter': '/srv/precious/small.conf',
  '/var/log/small/archive': '/srv/precious',
  '/var/log/small/small.log': '/srv/precious/small.conf',
  '/run/small/small.pid': '/srv/precious/small.conf',
  '/run/small/small.identity': '/srv/precious/created',
};

let first, second, host;
beforeAll(async () => {
  const vars = { 'create-dirs': ['/var/lib/small/cache/deep'] };
  first = await buildSmall(
    TARGETS,
    { vars },
    { 'config/top.conf': 'one', 'config/dropped.conf': 'one', 'config/old.d/small.conf': 'one' },
  );
  second = await buildSmall(TARGETS, { vars, version: '2.0.0' }, { 'config/top.conf': 'two', 'config/new.d/a': 'two' });
});
afterEach(() => host?.halt());

async function setUp(init, install) {
  host = await bootHost(init);
  await putStandIn(host);
  await provideRpmDependencies(host, [first.rpm]);
  await host.sh(
    `mkdir -p /srv/precious/deep; echo secret >/srv/precious/small.conf; chmod 600 /srv/precious/small.conf`,
  );
  await host.sh(await install(first));
  return host.sh(SNAPSHOT);
}

function plant(links = PLANTED) {
  const commands = Object.entries(links).map(([path, target]) => `rm -rf ${path}; ln -s ${target} ${path}`);
  return host.sh(`runuser -u small -- sh -ec '${commands.join('; ')}'`);
}

const byPackage = (format) => async (packages) =>
  INSTALLERS[format].install(await host.put(packages[format])).replace('confold', 'confnew');
const byScript = async ({ tar }) => installScript(await host.put(tar));

test.each([
  ['dpkg', byPackage('deb'), 'dpkg -P small'],
  ['rpm', byPackage('rpm'), INSTALLERS.rpm.remove('small')],
  ['install.sh', byScript, 'true'],
])('an upgrade and a removal by %s follow no planted link', async (_, install, remove) => {
  const before = await setUp('sysv', install);
  await plant();
  const { exitCode, all } = await host.attempt(await install(second));
  expect(all).toContain('/etc/small/conf.d is a link that root does not own');
  expect(exitCode).toBe(0);
  expect(await host.sh(SNAPSHOT)).toBe(before);
  expect(await host.sh(`stat -c '%F %U' /etc/small /etc/small/new.d /var/lib/small/cache/deep | uniq`)).toBe(
    'directory small',
  );
  await plant();
  await host.sh(remove);
  expect(await host.sh(SNAPSHOT)).toBe(before);
});

test.each(['systemd', 'sysv'])('starting, rotating and stopping under %s follow none', async (init) => {
  const before = await setUp(init, byPackage('deb'));
  await plant();
  await host.sh('small start; small reload; small stop');
  await plant({ ...PLANTED, '/var/log/small/small-daemon.log': '/srv/precious/small.conf' });
  const { all } = await host.attempt('small status; small start; logrotate -f /etc/logrotate.d/small; small stop');
  expect(all).not.toContain('secret');
  expect(await host.sh(SNAPSHOT)).toBe(before);
});

test("an administrator's own links are followed, and kept", async () => {
  await setUp('sysv', byPackage('deb'));
  await host.sh(`mv /var/lib/small /srv/data; chown root /srv/data; ln -s ../../srv/data /var/lib/small
    mv /etc/small/top.conf /srv/top.conf; ln -s /srv/top.conf /etc/small/top.conf`);
  await host.sh(`${await byPackage('deb')(second)}; small start`);
  expect(await host.sh('stat -c %U /srv/data; readlink /etc/small/top.conf')).toBe('small\n/srv/top.conf');
});

test("a link of the service's account is not trusted while root holds its folder, whichever account that is", async () => {
  await setUp('sysv', byPackage('deb'));
  // The second version retires old.d/small.conf, and root's file of that name has the same content.
  const before = await host.sh(`printf one >/srv/precious/small.conf; ${SNAPSHOT}`);
  await host.sh('useradd -r other; chown -R other: /etc/small');
  await host.sh(`runuser -u other -- sh -ec 'rm -r /etc/small/old.d; ln -s /srv/precious /etc/small/old.d'`);
  expect((await host.attempt(await byPackage('deb')(second))).all).toContain('not following the link /etc/small/old.d');
  expect(await host.sh(SNAPSHOT)).toBe(before);
});
