import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as openpgp from 'openpgp';
import { repo } from '../../../src/api/repo.js';
import { loadSigner } from '../../../src/package/signing.js';
import { buildTree, smallTree } from '../../support/packages.js';
import { hashesOf, makeProject } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const generate = async () => (await openpgp.generateKey({ userIDs: [{ name: 'Test key' }] })).privateKey;
const keys = scratch({ own: await generate(), other: await generate() });
const [own, other] = [join(keys, 'own'), join(keys, 'other')];

/** Builds, and gives the function that publishes that build. */
async function release(settings = {}, { targets = ['deb', 'rpm'], files, ...options } = {}) {
  const { output, paths } = await buildTree(smallTree({ settings, files }), targets, options);
  const project = makeProject(settings);
  const publish = (folder, more) => repo(folder, { project, output, env: {}, ...more });
  return Object.assign(publish, { paths });
}

const first = await release();
const second = await release({ version: '2.0.0' });
const text = (...path) => readFileSync(join(...path), 'utf8');
const versions = (folder, list = 'deb/main/binary-all') =>
  text(folder, 'apt/dists', list, 'Packages').match(/(?<=^Version: ).*/gm);

test('adding a release keeps the earlier one without reading it, and adding it again changes nothing', async () => {
  const folder = scratch();
  for (const { path } of (await first(folder, { baseUrl: 'https://a.example/b/' })).packages) writeFileSync(path, '');
  await second(folder);
  expect(versions(folder)).toEqual(['1.0.0-1', '2.0.0-1']);
  expect(text(folder, 'yum/demo-rpm.repo')).toContain('baseurl=https://a.example/b/yum/rpm\n');
  const before = hashesOf(folder);
  expect((await second(folder)).packages.map(({ added }) => added)).toEqual([false, false]);
  expect(hashesOf(folder)).toEqual(before);
});

test('a client that holds the last index can still fetch what it names', async () => {
  const folder = scratch();
  await first(folder);
  const named = text(folder, 'yum/rpm/repodata/repomd.xml').match(/repodata\/[^"]+/g);
  await second(folder);
  expect(named.map((path) => existsSync(join(folder, 'yum/rpm', path)))).toEqual([true, true, true]);
});

test('other bytes under a published version are refused, and nothing of that run is published', async () => {
  const folder = scratch();
  await first(folder, { targets: ['rpm'] });
  const before = hashesOf(folder);
  const rebuilt = await release({}, { files: { 'demo.jar': 'another jar' } });
  await expect(rebuilt(folder)).rejects.toThrow('demo 1.0.0-1 is already published for rpm, with other content');
  expect(hashesOf(folder)).toEqual(before);
});

test('the same version in another epoch is another package', async () => {
  const folder = scratch();
  const results = [await first(folder), await (await release({ epoch: 2 }))(folder)];
  expect(new Set(results.flatMap(({ packages }) => packages.map(({ path }) => path))).size).toBe(4);
});

test("packages are found in lein-ezbake's layout, and go to their component and CPU", async () => {
  const folder = scratch();
  const vars = { 'repo-target': 'stable', 'nonfinal-repo-target': 'nightly' };
  const settings = { 'output-layout': 'lein-ezbake', architecture: 's390x', vars };
  const { packages, clientFiles } = await (await release(settings, { targets: ['debian-12', 'el-9'] }))(folder);
  expect([...packages.map(({ path }) => path), ...clientFiles].map((path) => relative(folder, path))).toEqual([
    expect.stringMatching(/^apt\/pool\/debian-12\/stable\/demo_1.0.0-1.*_s390x.deb$/),
    'yum/el-9/Packages/demo-1.0.0-1.el9.s390x.rpm',
    'apt/demo-stable-debian-12.sources',
    'yum/demo-el-9.repo',
  ]);
  await (
    await release({ ...settings, version: '2.0.0-SNAPSHOT' }, { targets: ['debian-12'] })
  )(folder);
  const lists = ['stable/binary-s390x', 'nightly/binary-s390x', 'stable/binary-amd64'];
  expect(lists.map((list) => versions(folder, `debian-12/${list}`)?.length)).toEqual([1, 1, undefined]);
});

test.each([
  ['followed', (from, to) => cpSync(from, to, { recursive: true, dereference: true })],
  [
    'lost',
    (from, to) => cpSync(from, to, { recursive: true, filter: (path) => !/dists\/deb$|\/repodata$/.test(path) }),
  ],
])('a copy that has %s the links can be added to', async (_, copy) => {
  const [folder, copied] = [scratch(), scratch()];
  await first(folder);
  copy(folder, copied);
  await second(copied);
  expect(versions(copied)).toEqual(['1.0.0-1', '2.0.0-1']);
});

test("the key cannot be dropped, changed or added, and an rpm cannot bear another's signature", async () => {
  const [signed, unsigned] = [scratch(), scratch()];
  await first(signed, { signKey: own });
  await first(unsigned);
  await expect(second(signed)).rejects.toThrow('signed with this key');
  await expect(second(signed, { signKey: other })).rejects.toThrow('signed with this key');
  await expect(second(unsigned, { signKey: own })).rejects.toThrow('this index is unsigned');
  const foreign = await release({ version: '3.0.0' }, { signer: await loadSigner(other, { env: {} }) });
  await expect(foreign(signed, { signKey: own })).rejects.toThrow('signed with another key');
  expect((await first(signed, { signKey: own })).packages.map(({ added }) => added)).toEqual([false, false]);
});

test("another tool's index, a damaged package, a missing one and a URL with a password are refused", async () => {
  await expect(first(scratch({ 'yum/rpm/repodata/repomd.xml': '' }))).rejects.toThrow('could drop its packages');
  const [folder, damaged] = [scratch(), await release()];
  appendFileSync(damaged.paths.rpm, 'x');
  await expect(damaged(folder)).rejects.toThrow('has changed since');
  rmSync(damaged.paths.rpm);
  await expect(damaged(folder, { targets: ['rpm'] })).rejects.toThrow('no deb or rpm here for rpm');
  await expect(first(folder, { baseUrl: 'https://a:sesame@a.example' })).rejects.toThrow(/^(?!.*sesame)--base-url/s);
  expect(readdirSync(folder)).toEqual([]);
});
