import { existsSync, linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { readPackage } from '../../../src/package/read.js';
import { viewTarget } from '../../../src/package/view.js';
import { awkwardTree, buildTree, noise } from '../../support/packages.js';
import { scratch } from '../../support/scratch.js';

const env = { LC_ALL: 'C.UTF-8', TAR_OPTIONS: '--quoting-style=literal' };
const run = async (program, args, options = {}) => (await execa(program, args, { env, ...options })).stdout;

/** A view's files as `ls -l` would show them, without their times. */
function listing({ files }) {
  return files.map(({ type, mode, owner, group, size, path, target }) => {
    const bits = [...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-')).join('');
    return `${{ file: '-', directory: 'd', link: 'l' }[type]}${bits} ${owner} ${group} ${size} ${path}${target ? ` -> ${target}` : ''}`;
  });
}

/** The same from tar's lines, where a hard link has no size and a backslash is doubled. */
function tarListing(text) {
  const lines = text.split('\n').map((line) => /^(\S+) (\S+)\/(\S+) +(\d+) \S+ \S+ (?:\.(?=\/))?(.*?)\/?$/.exec(line));
  return lines.filter((fields) => fields[5] !== '').map((fields) => fields.slice(1).join(' ').replaceAll('\\\\', '\\'));
}

const LISTERS = {
  deb: async (file) => tarListing(await run('dpkg-deb', ['-c', file])),
  tar: async (file) => tarListing(await run('tar', ['-tvf', file])),
  rpm: async (file) =>
    (await run('rpm', ['-qlvp', file]))
      .split('\n')
      .map((line) => /^(\S+) +\d+ (\S+) +(\S+) +(\d+) .{12} (.*)$/.exec(line).slice(1).join(' ')),
};

describe('our packages', () => {
  const tree = awkwardTree({ vars: { 'bootstrap-source': 'services-d', user: 'someone', group: 'other' } });
  let built;
  beforeAll(async () => (built = await buildTree(tree, ['deb', 'rpm', 'el-6', 'redhatfips-9', 'tar'])));

  test.each(['deb', 'rpm', 'tar'])('viewTarget and readPackage agree with the real lister on a %s', async (target) => {
    const real = (await LISTERS[target](built.paths[target])).sort();
    expect(listing((await viewTarget(tree, target))[0]).sort()).toEqual(real);
    expect(listing(await readPackage(built.paths[target])).sort()).toEqual(real);
  });

  test.each([
    ['deb', (file, root) => run('dpkg-deb', ['-x', file, root])],
    [
      'rpm',
      (file, root) =>
        run('rpm', ['--force-debian', '--root', root, '--nodeps', '--noscripts', '--notriggers', '-i', file]),
    ],
    ['tar', (file, root) => run('tar', ['-xzf', file, '-C', root])],
  ])('the real program unpacks every byte of a %s', async (target, unpack) => {
    const root = scratch();
    await unpack(built.paths[target], root);
    const { files } = (await viewTarget(tree, target))[0];
    expect(files.filter(({ path, read }) => read && !read().equals(readFileSync(join(root, path))))).toEqual([]);
    expect(files.filter(({ path, type }) => type === 'directory' && !existsSync(join(root, path)))).toEqual([]);
  });

  test('sha256sum accepts SHA256SUMS', async () => {
    const report = await run('sha256sum', ['--strict', '-c', 'SHA256SUMS'], { cwd: built.output });
    expect(report.match(/: OK$/gm)).toHaveLength(9);
  });

  test('fault "FIPS hosts reject the rpm": the header, the payload and the files have SHA-256 digests only', async () => {
    const file = built.paths['redhatfips-9'];
    const digests = async (path) => (await run('rpm', ['-Kv', path])).split(/\n +/).slice(1);
    expect(await digests(file)).toEqual(['Header SHA256 digest: OK', 'Payload SHA256 digest: OK']);
    expect(await run('rpm', ['-qp', '--qf', '%{FILEDIGESTALGO} [%{FILEDIGESTS}]', file])).toMatch(/^8 ([\da-f]{64})+$/);
    expect(await digests(built.paths['el-6'])).toEqual(
      expect.arrayContaining(['Header SHA1 digest: OK', 'MD5 digest: OK']),
    );
  });

  test('only an rpm with alternatives asks for an rpm that knows them', async () => {
    expect(await run('rpm', ['-qpR', built.paths.rpm])).toContain('rpmlib(RichDependencies)');
    expect(await run('rpm', ['-qpR', built.paths['el-6']])).not.toMatch(/^\(|Rich/m);
  });

  test('fault "An upgrade overwrites edited config": config and the defaults file are conffiles and noreplace', async () => {
    const config = ['conf.d/empty.conf', 'conf.d/web.conf', 'deep/er/naïve café 日本.conf'].map(
      (path) => `/etc/puppetlabs/demo/${path}`,
    );
    const conffiles = await run('dpkg-deb', ['-I', built.paths.deb, 'conffiles']);
    expect(conffiles.split('\n')).toEqual(['/etc/default/demo', '/etc/init.d/demo', ...config]);
    const flags = await run('rpm', ['-qp', '--qf', '[%{FILEFLAGS:fflags} %{FILENAMES}\n]', built.paths.rpm]);
    expect(flags.match(/(?<=^cn ).*/gm)).toEqual([...config, '/etc/sysconfig/demo']);
  });

  test('fault "A missing services.d stops boot": the empty folders ship', async () => {
    for (const target of ['deb', 'rpm']) {
      const lines = await LISTERS[target](built.paths[target]);
      expect(lines.filter((line) => /^d.*\/services\.d$/.test(line))).toHaveLength(2);
    }
  });

  test('fault "Two packages fight over a shared parent folder": an rpm owns only folders of its own', async () => {
    const folders = (await LISTERS.rpm(built.paths.rpm)).filter((line) => line.startsWith('d'));
    expect(folders.length).toBeGreaterThan(4);
    expect(folders.filter((line) => !/\/demo(\/|$)/.test(line))).toEqual([]);
  });
});

describe("other makers' packages", () => {
  const LONG = `${'long-'.repeat(30)}é`;
  const content = Buffer.concat([noise(300_000), Buffer.alloc(300_000), noise(300_000)]);
  const cwd = scratch({
    'root/etc/a.conf': 'a\n',
    [`root/opt/${LONG}/${LONG}`]: content,
    'root/opt/empty': '',
    'root/opt/hard': 'twice',
    'debian/control':
      'Package: aa\nVersion: 1:2-3\nArchitecture: all\nMaintainer: m\nDescription: one\n two\n .\n three\n',
    'debian/conffiles': '/etc/a.conf\n',
    'debian/postinst': '#!/bin/sh\necho hi\n',
    'a.spec': [
      ...['Name: aa', 'Epoch: 1', 'Version: 2', 'Release: 3', 'Summary: s', 'License: l', 'BuildArch: noarch'],
      ...['Requires: (b or c), d >= 1', '%description', '%install', 'cp -a %{_topdir}/root/. %{buildroot}'],
      ...['%post', 'echo hi', '%triggerun -- other', 'echo gone'],
      ...[
        '%files',
        '%config %attr(0640, daemon, adm) /etc/a.conf',
        '/opt',
        '%ghost %attr(0644, root, root) /var/ghost',
        '',
      ],
    ].join('\n'),
  });
  symlinkSync(`${LONG}/${LONG}`, join(cwd, 'root/opt/link'));
  linkSync(join(cwd, 'root/opt/hard'), join(cwd, 'root/opt/hard2'));
  mkdirSync(join(cwd, 'root/opt/folder'));

  async function compare(format, name) {
    const view = await readPackage(join(cwd, name));
    const read = (ending) => view.files.find(({ path }) => path.endsWith(ending)).read();
    expect(read(`${LONG}/${LONG}`).equals(content)).toBe(true);
    expect([read('/hard'), read('/hard2')].map(String)).toEqual(['twice', 'twice']);
    if (format === 'zip') return view;
    const comparable = (lines) => lines.filter((line) => format === 'rpm' || !line.includes('/hard')).sort();
    expect(comparable(listing(view))).toEqual(comparable(await LISTERS[format](join(cwd, name))));
    return view;
  }

  test.each(['gzip', 'xz', 'zstd', 'none'])('dpkg-deb with %s', async (compression) => {
    const copy = scratch();
    await run(
      'sh',
      ['-c', 'cp -a root "$1/r" && cp -a debian "$1/r/DEBIAN" && chown daemon:adm "$1/r/etc/a.conf"', '-', copy],
      { cwd },
    );
    await run('dpkg-deb', [`-Z${compression}`, '-b', join(copy, 'r'), 'a.deb'], { cwd });
    const { fields, scripts, files } = await compare('deb', 'a.deb');
    expect(fields).toMatchObject({ Package: 'aa', Version: '1:2-3', Description: 'one\ntwo\n\nthree' });
    expect(scripts).toEqual({ postinst: '#!/bin/sh\necho hi\n' });
    expect(files.filter(({ config }) => config)).toMatchObject([{ path: '/etc/a.conf', owner: 'daemon' }]);
  });

  test.each(['w9.gzdio', 'w2.xzdio', 'w19.zstdio'])('rpmbuild with %s', async (payload) => {
    const macros = [`_topdir ${cwd}`, `_binary_payload ${payload}`, '__os_install_post %{nil}'];
    await run('rpmbuild', ['-bb', ...macros.flatMap((macro) => ['--define', macro]), 'a.spec'], { cwd });
    const { fields, scripts, files } = await compare('rpm', 'RPMS/noarch/aa-2-3.noarch.rpm');
    expect(fields).toMatchObject({ Name: 'aa', Epoch: '1', Requires: '(b or c), /bin/sh, config(aa) = 1:2-3, d >= 1' });
    expect(scripts).toEqual({ post: 'echo hi', 'triggerun/other': 'echo gone' });
    expect(files.filter(({ config }) => config)).toMatchObject([{ path: '/etc/a.conf' }]);
  });

  test.each(['gnu', 'pax'])('tar in the %s format', async (format) => {
    await run('tar', [`--format=${format}`, '-cJf', 'a.tar.xz', 'root'], { cwd });
    await compare('tar', 'a.tar.xz');
  });

  test('zip', async () => {
    await run('zip', ['-ry', 'a.zip', 'root'], { cwd });
    const { files } = await compare('zip', 'a.zip');
    expect(files.find(({ path }) => path === 'root/opt/link')).toMatchObject({
      type: 'link',
      target: `${LONG}/${LONG}`,
    });
  });
});
