import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { awkwardTree, buildTree, smallTree } from '../../support/packages.js';
import { hashesOf } from '../../support/project.js';
import { scratch, writeFiles } from '../../support/scratch.js';

/** What SHA256SUMS says, and what it should. */
function sums(output) {
  const packages = Object.entries(hashesOf(output)).filter(([path]) => /\.(deb|rpm|gz)$/.test(path));
  return [
    readFileSync(join(output, 'SHA256SUMS'), 'utf8'),
    packages.map(([path, sum]) => `${sum}  ${path}\n`).join(''),
  ];
}

test('each package is in the folder of its target, with its size and digest', async () => {
  const { output, packages, checksums } = await buildTree(smallTree(), ['deb', 'el-9']);
  const digests = hashesOf(output);
  const expected = ['deb/demo_1.0.0-1_all.deb', 'el-9/demo-1.0.0-1.el9.noarch.rpm'].map((name) => {
    const path = join(output, name);
    return { target: name.split('/')[0], path, size: statSync(path).size, sha256: digests[name] };
  });
  expect(packages).toEqual(expected);
  expect(checksums).toBe(join(output, 'SHA256SUMS'));
  expect(readdirSync(output).sort()).toEqual(['SHA256SUMS', 'deb', 'el-9']);
});

test('SHA256SUMS covers earlier packages too, as they are now', async () => {
  const { output } = await buildTree(smallTree(), ['rpm', 'tar']);
  writeFiles(output, { 'tar/demo-1.0.0.tar.gz': 'changed', 'notes.txt': '', 'rpm/notes.txt': '' });
  await buildTree(smallTree(), ['deb'], { output });
  const [listed, actual] = sums(output);
  expect(listed).toBe(actual);
  expect(listed.trimEnd().split('\n')).toHaveLength(3);
});

test('when one target fails, the folder stays as it was', async () => {
  const { output } = await buildTree(smallTree(), ['deb']);
  const before = [hashesOf(output), readdirSync(output)];
  const signer = { isRsa: true, sign: () => Promise.reject(new Error('no signature')) };
  const changed = smallTree({ files: { 'demo.jar': 'another' } });
  await expect(buildTree(changed, ['deb', 'tar', 'rpm'], { output, signer })).rejects.toThrow('no signature');
  expect([hashesOf(output), readdirSync(output)]).toEqual(before);
});

test('a folder in the place of one package stops all the renames', async () => {
  const output = scratch();
  mkdirSync(join(output, 'tar/demo-1.0.0.tar.gz'), { recursive: true });
  await expect(buildTree(smallTree(), ['deb', 'tar'], { output })).rejects.toThrow('a folder has the name');
  expect(hashesOf(output)).toEqual({});
});

test("a dead run's leftovers are cleared, and never written through", async () => {
  const elsewhere = scratch({ kept: 'kept' });
  const output = scratch({
    'el-8/.old.rpm.ezbake-partial': 'half',
    '.SHA256SUMS.asc.ezbake-partial': 'half',
    'deb/.mine': '',
  });
  symlinkSync(join(elsewhere, 'kept'), join(output, 'deb/.demo_1.0.0-1_all.deb.ezbake-partial'));
  await buildTree(smallTree(), ['deb'], { output });
  expect(Object.keys(hashesOf(output))).toEqual(['SHA256SUMS', 'deb/.mine', 'deb/demo_1.0.0-1_all.deb']);
  expect(readFileSync(join(elsewhere, 'kept'), 'utf8')).toBe('kept');
});

test('runs that share a folder take turns', async () => {
  const output = scratch();
  const trees = ['aa', 'bb', 'cc', 'aa'].map((name) => smallTree({ settings: { name } }));
  await Promise.all(trees.map((tree) => buildTree(tree, ['deb', 'rpm'], { output })));
  const [listed, actual] = sums(output);
  expect(listed).toBe(actual);
  expect(Object.keys(hashesOf(output))).toHaveLength(7);
});

test('fault "Two builds differ": the folder, file times and the other targets change no byte', async () => {
  const targets = ['deb', 'el-6', 'rpm', 'tar'];
  const together = await buildTree(awkwardTree(), targets);
  const [tree, output] = [awkwardTree(), scratch()];
  for (const { path, kind } of tree.files) if (kind !== 'link') utimesSync(join(tree.folder, path), 1, 1);
  for (const target of targets.toReversed()) await buildTree(tree, [target], { output });
  expect(hashesOf(output)).toEqual(hashesOf(together.output));
});
