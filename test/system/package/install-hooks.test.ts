import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackage } from '../../../src/package/read.js';
import { silentReporter } from '../../../src/support/reporter.js';
import { buildTree, smallTree } from '../../support/packages.js';
import { hashesOf } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const treeWith = (install) =>
  smallTree({ settings: { layout: 'fhs' }, hooks: { debian: { install }, redhat: { install } } });

async function filesFrom(install, target = 'deb', options = {}) {
  const { paths } = await buildTree(treeWith(install), [target], options);
  return Object.fromEntries((await readPackage(paths[target])).files.map((file) => [file.path, file]));
}

test('hooks run once a family, are listed, and leave the staged tree as it was', async () => {
  const log = join(scratch(), 'log');
  const tree = treeWith(['if [[ -f demo.jar ]]; then', `echo ran >> '${log}'`, 'fi', 'echo x >> demo.jar; touch new']);
  const before = hashesOf(tree.folder);
  const said = [];
  const reporter = { ...silentReporter, info: (message) => said.push(message) };
  await buildTree(tree, ['deb', 'debian-12', 'el-8', 'el-9', 'tar'], { reporter });
  expect(readFileSync(log, 'utf8')).toBe('ran\nran\n');
  expect(said).toEqual([
    expect.stringMatching(/debian install hook of ezbake.yaml:7.*touch new/s),
    expect.stringContaining('redhat install hook'),
  ]);
  expect(hashesOf(tree.folder)).toEqual(before);
});

test('what they write is packaged, and belongs to the owner of its folder', async () => {
  const files = await filesFrom(
    [
      'cd "$DESTDIR"',
      'mkdir -p var/lib/demo/gems/empty opt/vendor/gems var/cache/demo usr/bin',
      'echo gem > var/lib/demo/gems/a; echo b > opt/vendor/gems/b; echo c > etc/demo/c; echo d > var/cache/demo/d',
      'install -m 755 /dev/null usr/share/demo/tool',
    ],
    'rpm',
  );
  expect(String(files['/var/lib/demo/gems/a'].read())).toBe('gem\n');
  expect(files).toMatchObject({
    '/var/lib/demo': { mode: 0o770 },
    '/var/lib/demo/gems/a': { owner: 'demo', mode: 0o644 },
    '/var/lib/demo/gems/empty': { owner: 'demo', type: 'directory' },
    '/etc/demo/c': { owner: 'demo', config: true },
    '/usr/share/demo/tool': { owner: 'root', mode: 0o755 },
    '/opt/vendor/gems/b': { owner: 'root' },
    '/var/cache/demo': { owner: 'root' },
  });
  for (const shared of ['/opt', '/opt/vendor', '/usr/bin', '/var/cache']) expect(files[shared]).toBeUndefined();
});

test('a tarball holds it under extra/', async () => {
  const files = await filesFrom(['echo a > "$DESTDIR/usr/share/demo/a"'], 'tar');
  const extra = Object.keys(files).filter((path) => path.includes('/extra/'));
  expect(extra).toEqual(
    ['usr', 'usr/share', 'usr/share/demo', 'usr/share/demo/a'].map((path) => `demo-1.0.0/extra/${path}`),
  );
});

test('links stay links, and pull in no file of the build machine', async () => {
  const host = scratch({ secret: 'secret' });
  const files = await filesFrom([
    'cd "$DESTDIR/usr/share/demo"',
    `ln -s '${host}' folder; ln -s '${host}/secret' file; ln -s "$DESTDIR/etc/demo" own`,
  ]);
  expect(files['/usr/share/demo/file']).toMatchObject({ type: 'link', size: 0 });
  expect(files['/usr/share/demo/folder/secret']).toBeUndefined();
  expect(files['/usr/share/demo/own'].target).toBe('/etc/demo');
});

test("hooks get the build's time, and not the signing passphrase", async () => {
  const env = { PATH: process.env.PATH, EZBAKE_SIGN_PASSPHRASE: 'secret', OWN: 'own' };
  const files = await filesFrom(['echo "$OWN $SOURCE_DATE_EPOCH $EZBAKE_SIGN_PASSPHRASE" > "$DESTDIR/a"'], 'deb', {
    env,
  });
  expect(String(files['/a'].read())).toBe('own 1767323045 \n');
});

test('a hook that quotes nothing works in a folder with spaces and accents', async () => {
  const lines = [
    'cp $PWD/demo.jar $DESTDIR/a',
    'ln -s $DESTDIR/a $DESTDIR/b',
    'ln -s "$(realpath $DESTDIR/a)" $DESTDIR/c',
  ];
  const files = await filesFrom(lines, 'deb', { scratch: join(scratch({ 'my é */x': '' }), 'my é *') });
  expect([files['/a'].type, files['/b'].target, files['/c'].target]).toEqual(['file', '/a', '/a']);
});

test('they can be skipped', async () => {
  expect(await filesFrom(['exit 1'], 'deb', { installHooks: false })).toHaveProperty(['/usr/share/demo/demo.jar']);
});

test.each([
  ['echo no gems >&2; (exit 3); true', /^ezbake.yaml:7: .*exit status 3\n {2}no gems\n.*--no-install-hooks/],
  ['touch "$DESTDIR/usr/share/demo/demo.jar"', /an install hook and demo.jar both need the path/],
  ['rm -r "$DESTDIR/etc/demo"; ln -s /etc "$DESTDIR/etc/demo"', /both need the path \/etc\/demo/],
  ['rm -r "$DESTDIR"; ln -s "$PWD" "$DESTDIR"', /removed DESTDIR itself/],
  ['ln -s "$PWD/demo.jar" "$DESTDIR/a"', /wrote \/a, a link into the folder that it ran in/],
  ['mkfifo "$DESTDIR/a"', /wrote \/a, which is a device, socket or pipe/],
  [`touch "$DESTDIR/"$'a\\nb'`, /cannot hold the path "\/a\\nb"/],
])('%s is refused, and nothing is written', async (line, message) => {
  const output = join(scratch(), 'output');
  await expect(buildTree(treeWith([line]), ['deb'], { output })).rejects.toThrow(message);
  expect(existsSync(output)).toBe(false);
});

test('a missing bash is named', async () => {
  await expect(buildTree(treeWith(['true']), ['deb'], { env: { PATH: scratch() } })).rejects.toThrow('needs bash');
});
