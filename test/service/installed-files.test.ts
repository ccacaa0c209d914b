import { HOSTS } from '../../src/service/hosts.js';
import { installedFiles, terminiFiles } from '../../src/service/installed-files.js';
import { renderLinux } from '../support/linux.js';
import { serviceOf } from '../support/settings.js';

const APP = '/opt/puppetlabs/server/apps/demo';
const entries = (paths) => paths.map((path) => ({ path, kind: 'file' }));

function install(paths, settings = {}, request = {}) {
  const files = entries([...paths, ...Object.keys(renderLinux(settings))]);
  const list = installedFiles({
    service: serviceOf(settings),
    files,
    extras: [],
    host: HOSTS.debian,
    init: 'both',
    ...request,
  });
  return new Map(list.map((file) => [file.path, file]));
}

test.each([
  ['demo.jar', `${APP}/demo.jar`, { mode: 0o644, owner: 'root' }],
  ['additional.jar', `${APP}/additional.jar`, {}],
  ['ext/config/conf.d/a.conf', '/etc/puppetlabs/demo/conf.d/a.conf', { mode: 0o640, owner: 'demo', config: true }],
  ['ext/system-config/services.d/a.cfg', `${APP}/config/services.d/a.cfg`, { owner: 'root' }],
  ['ext/cli/gem', `${APP}/cli/apps/gem`, { mode: 0o755 }],
  ['ext/cli_defaults/cli-defaults.sh', `${APP}/cli/cli-defaults.sh`, {}],
  ['ext/bin/tool', `${APP}/bin/tool`, { mode: 0o755 }],
  ['ext/docs/part/a.md', `${APP}/share/doc/part/a.md`, { doc: true }],
  ['ext/ezbake.manifest', `${APP}/ezbake.manifest`, {}],
  ['ext/sbom.cdx.json', `${APP}/sbom.cdx.json`, {}],
])('%s is installed as %s', (source, path, rest) => {
  expect(install([source]).get(path)).toMatchObject({ source, ...rest });
});

test('what is only for building or for other targets is not installed', () => {
  const others = [
    'ext/build-scripts/a',
    'ext/windows/a',
    'ext/docker/config/a',
    'puppet/a.rb',
    'Dockerfile',
    'ezbake.json',
  ];
  expect(install(others)).toEqual(install([]));
});

test('the list is sorted, has every parent, and shares those that are not ours', () => {
  const files = install(['ext/config/a/b/c.conf']);
  const paths = [...files.keys()];
  expect(paths).toEqual(paths.toSorted());
  expect(paths.filter((path) => !files.has(path.replace(/\/[^/]+$/, '') || path))).toEqual([]);
  expect(files.get('/etc/puppetlabs/demo/a/b')).toEqual({
    path: '/etc/puppetlabs/demo/a/b',
    type: 'directory',
    mode: 0o750,
    owner: 'demo',
    group: 'demo',
  });
  const owned = [...files.values()].filter(({ type, shared }) => type === 'directory' && !shared);
  expect(owned.filter(({ path }) => !path.includes('/demo'))).toEqual([]);
});

test('programs are linked in the puppetlabs layout, and go to /usr/bin in fhs', () => {
  expect(install(['ext/bin/tool']).get('/opt/puppetlabs/bin/tool').target).toBe('../server/apps/demo/bin/tool');
  const fhs = install(['ext/bin/tool'], { layout: 'fhs' });
  expect([fhs.get('/usr/bin/tool').type, fhs.get('/usr/bin/demo').type, fhs.has('/opt')]).toEqual([
    'file',
    'file',
    false,
  ]);
});

test.each([
  ['debian', 'both', ['/etc/default/demo', '/etc/init.d/demo', '/usr/lib/systemd/system/demo.service']],
  ['redhat', 'systemd', ['/etc/sysconfig/demo', '/usr/lib/systemd/system/demo.service']],
  ['redhat', 'sysv', ['/etc/rc.d/init.d/demo', '/etc/sysconfig/demo']],
])('%s with %s gets its own defaults and init files', (family, init, expected) => {
  const paths = [...install([], {}, { host: HOSTS[family], init }).keys()];
  expect(paths.filter((path) => /(default|sysconfig|init\.d|system)\/demo/.test(path))).toEqual(expected);
});

test('a marker is installed as its folder alone', () => {
  const files = install(['lib/a/temp/.gitkeep', 'ext/config/ssl/.gitkeep']);
  expect([...files.keys()].filter((path) => path.includes('keep'))).toEqual([]);
  expect([files.get(`${APP}/lib/a/temp`), files.get('/etc/puppetlabs/demo/ssl')]).toMatchObject([
    { type: 'directory', owner: 'root', mode: 0o755 },
    { type: 'directory', owner: 'demo', mode: 0o750 },
  ]);
});

test('extras go where the project says, and nowhere if it does not', () => {
  const extras = [
    { path: 'ext/project-files/a.key', install: { path: '/etc/keys/', mode: '0600', owner: 'demo' } },
    { path: 'ext/classpath-jars/b.jar' },
  ];
  const files = install(
    extras.map(({ path }) => path),
    {},
    { extras },
  );
  expect(files.get('/etc/keys/a.key')).toMatchObject({ mode: 0o600, owner: 'demo', group: 'root', config: true });
  expect([...files.keys()].filter((path) => path.endsWith('b.jar'))).toEqual([]);
});

test('a collision names both sides', () => {
  expect(() => install(['ext/bin/demo'])).toThrow(
    `ext/debian/command and ext/bin/demo both need the path ${APP}/bin/demo`,
  );
  expect(() => install(['ext/config/a', 'ext/config/a/b'])).toThrow('ext/config/a and ext/config/a/b both need');
});

test.each([
  ['/opt/puppetlabs', 'root runs programs from it'],
  [`${APP}/cli/apps`, 'root runs programs from it'],
  ['/opt/puppetlabs/bin', 'root runs programs from it'],
  ['/etc/sysconfig', 'root runs programs from it'],
  ['/usr/lib/systemd', 'root runs programs from it'],
  ['/var/lib/', "not one of the system's"],
])('create-dirs cannot give %s to the service user', (path, cause) => {
  expect(() => install([], { vars: { 'create-dirs': [path] } })).toThrow(cause);
});

test('termini own their files and no folder', () => {
  const files = terminiFiles(entries(['demo.jar', 'puppet/face/a.rb']));
  expect(files.filter(({ shared }) => !shared).map(({ path }) => path)).toEqual([
    '/opt/puppetlabs/puppet/lib/ruby/vendor_ruby/puppet/face/a.rb',
  ]);
  expect(terminiFiles(entries(['demo.jar']))).toEqual([]);
});
