import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { targetOfOutput } from '../../src/package/platforms/select.js';
import { readPackage } from '../../src/package/read.js';
import { buildTree, smallTree } from '../support/packages.js';
import { hashesOf } from '../support/project.js';
import { scratch } from '../support/scratch.js';

const treeOf = (version, vars = {}) =>
  smallTree({
    settings: { version, 'output-layout': 'lein-ezbake', vars: { 'package-name': 'other', ...vars } },
    files: { 'ext/build-scripts/gems.sh': '' },
    links: { 'ext/config/web': 'conf.d/web.conf' },
  });

test('folders, names and tags are those of lein-ezbake, and each leads back to its target', async () => {
  const tree = treeOf('9.0-beta2', { 'repo-target': 'ours9' });
  const env = {
    MOCK: 'pl-amazon-2023-x86_64 pl-fedora-44-x86_64',
    COW: 'base-bookworm-i386.cow base-ubuntu25.10-i386.cow',
  };
  const { output } = await buildTree(tree, [], { env });
  const project = { origins: {}, settings: tree.service.settings };
  expect(Object.keys(hashesOf(output)).map((path) => [path, targetOfOutput(project, path)?.name])).toEqual([
    ['SHA256SUMS', undefined],
    ['amazon/2023/ours9/x86_64/other-9.0~beta2-1.amazon2023.noarch.rpm', 'amazon-2023'],
    ['deb/bookworm/ours9/other_9.0~beta2-1+bookworm_all.deb', 'debian-12'],
    ['deb/ubuntu25.10/ours9/other_9.0~beta2-1+ubuntu25.10_all.deb', 'ubuntu-25.10'],
    ['demo-9.0-beta2.tar.gz', undefined],
    ['fedora/44/ours9/x86_64/other-9.0~beta2-1.fc44.noarch.rpm', 'fedora-44'],
  ]);
});

test("the tarball holds the whole staged tree, under the service's name", async () => {
  const tree = treeOf('9.0-beta2-SNAPSHOT');
  const { paths, output } = await buildTree(tree, ['deb']);
  const top = 'demo-9.0.beta2.SNAPSHOT.2026.01.02T0304';
  expect(paths.tar).toBe(join(output, `${top}.tar.gz`));
  const files = (await readPackage(paths.tar)).files.filter(({ type }) => type !== 'directory');
  expect(files.map(({ path, target }) => [path, target])).toEqual(
    tree.files.map(({ path, target }) => [`${top}/${path}`, target]),
  );
});

test("a second run keeps and lists the first one's packages, and clears what a dead one left", async () => {
  const output = scratch({ 'el/8/products/x86_64/.old.rpm.ezbake-partial': 'half' });
  await buildTree(treeOf('1.0'), ['debian-12', 'el-9'], { output });
  await buildTree(treeOf('1.0'), [], { output, env: { COW: '', MOCK: 'pl-redhatfips-9-x86_64' } });
  const [, ...packages] = Object.entries(hashesOf(output));
  expect(packages.map(([path]) => path)).toEqual([
    'deb/debian12/other_1.0-1+debian12_all.deb',
    'demo-1.0.tar.gz',
    'el/9/products/x86_64/other-1.0-1.el9.noarch.rpm',
    'redhatfips/9/products/x86_64/other-1.0-1.redhatfips9.noarch.rpm',
  ]);
  expect(readFileSync(join(output, 'SHA256SUMS'), 'utf8')).toBe(
    packages.map(([path, sum]) => `${sum}  ${path}\n`).join(''),
  );
});
