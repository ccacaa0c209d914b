import { existsSync, mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { composed } from '../support/composed.js';
import { makeProject, stageIt } from '../support/project.js';
import { scratch, writeFiles } from '../support/scratch.js';

const manifest = (folder, fields) => ({
  [join(folder, 'package.json')]: JSON.stringify({ version: '1.0.0', ...fields }),
});
const service = (dependencies, files, command = 'node lib/demo/s.js') =>
  makeProject({ runtime: 'exec', dependencies, vars: { command } }, files);

const app = (folder, fields = {}) => ({
  ...manifest(folder, { dependencies: { web: '1' }, devDependencies: { devtool: '1' }, ...fields }),
  ...manifest(join(folder, 'node_modules/web'), { dependencies: { '@x/router': '1' } }),
  ...manifest(join(folder, 'node_modules/@x/router'), { license: 'MIT' }),
  ...manifest(join(folder, 'node_modules/devtool'), { dependencies: { '@dev/helper': '1' } }),
  ...manifest(join(folder, 'node_modules/@dev/helper')),
  [join(folder, 'node_modules/.cache/build')]: '',
  [join(folder, 's.js')]: '',
  [join(folder, '.npmrc')]: '_authToken=dummy',
  'config/db.conf': 'password=dummy',
});
const SHIPPED = ['node_modules/@x/router/package.json', 'node_modules/web/package.json', 'package.json', 's.js'];
const below = (folder, paths = SHIPPED) => paths.map((path) => `${folder}/${path}`);

describe.each([{ path: '.' }, { npm: '.' }])('%j ships .npmrc, config/ and development dependencies', (entry) => {
  test("none of those ships, and the checkout's name changes nothing", async () => {
    const first = service([entry], app('.', { scripts: { prepack: 'touch ran', prepare: 'touch ran' } }));
    const before = await composed(first);
    expect(before.lib).toEqual(below('demo'));
    expect(before.files.map(({ path }) => path)).toContain('ext/config/db.conf');
    const second = join(scratch(), 'other-name');
    renameSync(first, second);
    writeFiles(second, { '.env': 'KEY=dummy', '.npmrc': '' });
    const recorded = ({ artifacts }) => artifacts.map(({ id, name, sha256 }) => [id, name, sha256]);
    expect(recorded(await composed(second))).toEqual(recorded(before));
    expect(existsSync(join(second, 'ran'))).toBe(false);
  });

  test('the bill of materials lists what does', async () => {
    const { components } = JSON.parse((await stageIt(service([entry], app('.')))).text('ext/sbom.cdx.json'));
    expect(components.map(({ name }) => name).sort()).toEqual(['demo', 'router', 'web']);
    expect(components.map(({ purl }) => purl)).toContain('pkg:npm/%40x/router@1.0.0');
  });
});

test.each([
  'node lib/checkout/s.js',
  'node /opt/puppetlabs/server/apps/demo/lib/checkout/s.js',
  'node {{paths.app}}/lib/checkout',
])("a command that names the checkout's folder keeps working: %s", async (command) => {
  expect((await composed(service([{ path: '.' }], { 's.js': '' }, command))).lib).toEqual(['checkout/s.js']);
});

test("another dependency's folder, or the host's, is not taken for the checkout's", async () => {
  const files = { 's.js': '', 'tool/s.js': '' };
  const { ids, lib } = await composed(
    service([{ path: '.' }, { path: 'tool' }], files, 'node lib/tool/s.js /usr/lib/x/s.js'),
  );
  expect([ids, lib]).toEqual([
    ['.', 'tool'],
    ['demo/s.js', 'demo/tool/s.js', 'tool/s.js'],
  ]);
});

test('npm: . follows "files", goes by the name in package.json, and locks its dependencies', async () => {
  const project = service([{ npm: '.' }], {
    ...app('.', { name: '@shop/api', files: ['s.js', 'config'] }),
    'notes.txt': '',
  });
  expect((await composed(project)).lib).toEqual(below('api'));
  const { artifacts } = JSON.parse(readFileSync(join(project, 'ezbake.lock'), 'utf8')).profiles['(default)'];
  expect(artifacts).toMatchObject({ '@shop/api': {}, '@shop/api/node_modules/web': { version: '1.0.0' } });
});

test('npm: . names a production dependency that is not installed', async () => {
  const project = service([{ npm: '.' }], manifest('.', { dependencies: { web: '1' } }));
  await expect(composed(project)).rejects.toThrow(/package web is not installed[^]*"npm install"/);
});

test('a folder keeps the programs of its production dependencies, and its nested projects lose their tools too', async () => {
  const project = service([{ path: 'app' }], { ...app('app'), ...app('app/client') });
  mkdirSync(join(project, 'app/node_modules/.bin'));
  for (const name of ['web', 'devtool'])
    symlinkSync(`../${name}/package.json`, join(project, 'app/node_modules/.bin', name));
  expect((await composed(project)).lib).toEqual([...below('app/client'), 'app/node_modules/.bin/web', ...below('app')]);
});

test("pnpm's store keeps only what production needs", async () => {
  const stored = (name) => `.pnpm/${name}@1/node_modules/${name}`;
  const project = service([{ path: '.' }], {
    ...manifest('.', { dependencies: { web: '1' } }),
    ...manifest(`node_modules/${stored('web')}`),
    ...manifest(`node_modules/${stored('devtool')}`),
  });
  for (const name of ['web', 'devtool']) symlinkSync(stored(name), join(project, 'node_modules', name));
  expect((await composed(project)).lib).toEqual(
    below('demo', [`node_modules/${stored('web')}/package.json`, 'node_modules/web', 'package.json']),
  );
});

test('a folder with no development dependency keeps packages that it does not name', async () => {
  const { ids } = await composed(service([{ path: 'app' }], manifest('app/node_modules/vendored')));
  expect(ids).toEqual(['app', 'app/node_modules/vendored']);
});

test('a linked package loses its development dependencies', async () => {
  const project = service([{ npm: 'api' }], app('packages/api'));
  mkdirSync(join(project, 'node_modules'));
  symlinkSync('../packages/api', join(project, 'node_modules/api'));
  expect((await composed(project)).lib).toEqual(below('api'));
});

test('credentials are left out at any depth, with a warning for those that a service may read', async () => {
  const names = [
    'run',
    '.env.example',
    '.env.local',
    'sub/.netrc',
    '.ssh/id_ed25519',
    'node_modules/a/.npmrc',
    'node_modules/a/.env',
  ];
  const files = Object.fromEntries(names.map((name) => [`app/${name}`, '']));
  const {
    lib,
    warnings,
    files: staged,
  } = await composed(service([{ path: 'app' }], { ...files, 'app/ext/config/.netrc': '' }));
  expect(staged.map(({ path }) => path)).toContain('ext/config/.netrc');
  expect(lib).toEqual(below('app', ['.env.example', 'node_modules/a/.env', 'run']));
  expect(warnings).toEqual([expect.stringMatching(/^app\/\.env\.local: .* left out/)]);
});
