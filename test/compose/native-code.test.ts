import { join } from 'node:path';
import fc from 'fast-check';
import { readElf } from '../../src/formats/native/elf.js';
import { readPe } from '../../src/formats/native/pe.js';
import { treesByCpu } from '../../src/stage/cpus.js';
import { openStagedTree, readStagedFile } from '../../src/stage/staged-tree.js';
import { FormatError } from '../../src/support/errors.js';
import { elf, pe } from '../support/binaries.js';
import { composed } from '../support/composed.js';
import { makeProject, stageIt } from '../support/project.js';

const service = (files, { command = 'lib/app/run', vars, ...settings } = {}) =>
  makeProject({ runtime: 'exec', paths: ['app'], vars: { command, ...vars }, ...settings }, files);
const SCRIPT = { 'app/run': '#!/bin/sh\n' };

describe('an x86-64 program ships as all, or as arm64, and without its libraries', () => {
  const files = {
    'app/run': elf('amd64', ['libown.so.1', 'libc.so.6']),
    'app/libown.so.1.2': elf('amd64', ['libz.so.1'], { soname: 'libown.so.1' }),
  };

  test('its CPU is inferred, and it needs the libraries that do not ship', async () => {
    const { cpu, native, warnings } = await composed(service(files));
    expect(warnings).toEqual([expect.stringContaining('LD_LIBRARY_PATH to "{{paths.app}}/lib/app"')]);
    expect(cpu).toBe('amd64');
    expect(native).toEqual({
      'lib/app/run': { system: 'linux', cpu: 'amd64', bits: 64, needs: ['libc.so.6'] },
      'lib/app/libown.so.1.2': { system: 'linux', cpu: 'amd64', bits: 64, needs: ['libz.so.1'] },
    });
  });

  test.each(['arm64', 'all', ['x86_64', 'aarch64']].map((one) => [one]))('%j is refused', async (architecture) => {
    await expect(composed(service(files, { architecture }))).rejects.toThrow(
      /^ezbake.yaml:\d+: the architecture is (arm64|all), but app\/run is built for amd64/,
    );
  });
});

test.each([
  ['a script alone', SCRIPT, {}, 'all'],
  ['a big-endian program', { 'app/run': elf('s390x') }, {}, 's390x'],
  ['a script and a library', { ...SCRIPT, 'app/x.node': elf('arm64') }, {}, 'arm64'],
  ['a sample', { ...SCRIPT, 'app/test/x.so': elf('arm64') }, {}, 'all'],
  [
    'builds for each CPU',
    { ...SCRIPT, 'app/prebuilds/a.node': elf('arm64'), 'app/prebuilds/b.node': elf('amd64') },
    {},
    'all',
  ],
  ['a Windows program', { ...SCRIPT, 'app/run.exe': pe('amd64') }, {}, 'all'],
  [
    'code that is said to be data',
    { ...SCRIPT, 'app/x.so': elf('arm64') },
    { dependencies: [{ path: 'app', architecture: 'all' }] },
    'all',
  ],
  [
    "a Java service's library",
    { 'app/a': '', 'x.so': elf('arm64') },
    { runtime: 'trapperkeeper', 'project-files': [{ file: 'x.so', install: { path: '/opt/x' } }] },
    'arm64',
  ],
])('the CPU of %s', async (_, files, settings, cpu) => {
  expect(await composed(service(files, settings))).toMatchObject({ cpu, warnings: [] });
});

test('builds for another CPU or C library are optional', async () => {
  const { native } = await composed(
    service({
      'app/run': elf('amd64'),
      'app/arm.node': elf('arm64'),
      'app/musl.node': elf('amd64', ['libc.musl-x86_64.so.1']),
    }),
  );
  expect(Object.keys(native).filter((path) => !native[path].optional)).toEqual(['lib/app/run']);
});

test.each([
  [
    { 'app/run': elf('amd64'), 'other/x.so': elf('arm64') },
    { paths: ['app', 'other'] },
    'app/run is built for amd64, but other/x.so is built for arm64',
  ],
  [{ 'app/run': elf('mips') }, {}, 'app/run: it is built for a CPU that ezbake makes no packages for'],
  [{ 'app/run': elf('amd64').subarray(0, 600) }, {}, 'app/run: this program is cut short'],
  [
    { 'app/run': elf('amd64'), 'app/run.exe': pe('arm64') },
    { vars: { 'windows-command': 'lib\\app\\run' } },
    'app/run.exe is built for arm64',
  ],
  [SCRIPT, { architecture: ['all', 'amd64'] }, 'cannot list "all"'],
  [SCRIPT, { dependencies: [{ path: 'app', architecture: 'arm46' }] }, 'Did you mean "arm64"'],
  [
    SCRIPT,
    { dependencies: ['amd64', 'arm64'].map((architecture) => ({ path: 'app', architecture })) },
    'app is named twice',
  ],
])('refusal %#', async (files, settings, message) => {
  await expect(composed(service(files, settings))).rejects.toThrow(message);
});

test('each CPU gets a whole tree, with its own program and bill of materials', async () => {
  const dependencies = ['amd64', 'arm64'].map((architecture) => ({
    path: `web-${architecture}`,
    name: 'web',
    architecture,
  }));
  const files = { 'web-amd64': elf('amd64'), 'web-arm64': elf('arm64'), 'pages/index.html': '' };
  const { folder } = await stageIt(
    service(files, { dependencies: [...dependencies, { path: 'pages' }], command: 'lib/web/web' }),
  );
  const trees = treesByCpu(openStagedTree(folder));
  expect(trees.map((tree) => tree.folder)).toEqual([folder, join(folder, 'cpus/arm64')]);
  for (const [index, cpu] of ['amd64', 'arm64'].entries()) {
    const tree = trees[index];
    expect(tree.service.settings.architecture).toBe(cpu);
    expect(tree.files.filter(({ path }) => /(^|\/)lib\//.test(path))).toMatchObject([
      { path: 'lib/pages/index.html' },
      { path: 'lib/web/web', kind: 'executable' },
    ]);
    expect(readStagedFile(tree, 'lib/web/web')).toEqual(elf(cpu));
    expect(tree.manifest.dependencies.artifacts.map(({ id }) => id)).toEqual([`web-${cpu}`, 'pages']);
  }
});

test.each([
  ['node lib/app/run', '>=18.17 <23', { range: '>=18.17 <23', minimum: '18.17.0' }],
  ['/usr/bin/env node lib/app/run', '^22 || ^20.9', { range: '^22 || ^20.9', minimum: '20.9.0' }],
  ['lib/app/run', 'any will do', {}],
  ['sh lib/app/run', '>=18', undefined],
  ['/opt/node/bin/node lib/app/run', '>=18', undefined],
])('a Node service does not depend on Node: %s with %s', async (command, range, node) => {
  const files = {
    'app/run': '#!/usr/bin/env -S node --no-warnings\n',
    'app/package.json': JSON.stringify({ engines: { node: range } }),
  };
  expect((await composed(service(files, { command }))).node).toEqual(node);
});

test('a damaged header is read, passed over or refused, and never crashes', () => {
  const damage = fc.array(fc.tuple(fc.nat(350), fc.nat(255)), { maxLength: 6 });
  fc.assert(
    fc.property(fc.boolean(), damage, fc.nat(1100), (isElf, changes, length) => {
      const bytes = isElf ? elf('amd64', ['libc.so.6']) : pe('amd64');
      for (const [at, value] of changes) bytes[at] = value;
      try {
        (isElf ? readElf : readPe)(length % 4 ? bytes : bytes.subarray(0, length));
      } catch (error) {
        expect(error).toBeInstanceOf(FormatError);
      }
    }),
    { numRuns: 5000 },
  );
});
