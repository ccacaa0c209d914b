import { existsSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { create, Header } from 'tar';
import { ezbake } from '../../support/cli.js';
import { makeProject, stageIt } from '../../support/project.js';
import { rawZip, zipLink } from '../../support/raw-zip.js';
import { scratch } from '../../support/scratch.js';

const EXEC = { runtime: 'exec', vars: { command: ['lib/dep/run'] } };

function rawTar(members) {
  const blocks = members.flatMap(({ content = '', ...fields }) => {
    const header = new Header({ type: 'File', mode: 0o644, size: content.length, mtime: new Date(0), ...fields });
    header.encode();
    return [header.block, Buffer.from(content.padEnd(Math.ceil(content.length / 512) * 512, '\0'))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

const tarLink = (path, linkpath, type = 'SymbolicLink') => ({ path, linkpath, type });

test('a tarball from npm pack gives files, modes, links and long names', async () => {
  const long = `ext/config/${'très-long/'.repeat(20)}ü.conf`;
  const source = scratch({
    'package/package.json': '{}',
    'package/run': '#!/bin/sh\n',
    'package/empty': '',
    'package/view.hbs': '{{x}}',
    [`package/${long}`]: 'deep',
  });
  symlinkSync('run', join(source, 'package/alias'));
  symlinkSync('../../run', join(source, 'package/ext/config/copy'));
  create({ sync: true, gzip: true, cwd: source, file: join(source, 'dep.tgz') }, ['package']);
  const staged = await stageIt(
    makeProject({ ...EXEC, paths: ['dep.tgz'] }, { 'dep.tgz': readFileSync(join(source, 'dep.tgz')) }),
  );
  expect([staged.text(long), staged.text('ext/config/copy'), staged.text('lib/dep/view.hbs')]).toEqual([
    'deep',
    '#!/bin/sh\n',
    '{{x}}',
  ]);
  expect(
    staged
      .git('ls-files', '--stage', 'lib')
      .replace(/ \w+ 0\t/g, ' ')
      .split('\n'),
  ).toEqual([
    '120000 lib/dep/alias',
    '100644 lib/dep/empty',
    '100644 lib/dep/package.json',
    '100755 lib/dep/run',
    '100644 lib/dep/view.hbs',
  ]);
  expect(readlinkSync(join(staged.folder, 'lib/dep/alias'))).toBe('run');
});

test('links inside a dependency become files in the jar', async () => {
  const members = [
    { path: './real/a.clj', content: 'a' },
    tarLink('alias', 'real'),
    tarLink('hard.clj', './real/a.clj', 'Link'),
    { path: 'hollow/', type: 'Directory' },
  ];
  const jar = (await stageIt(makeProject({ paths: ['dep.tgz'] }, { 'dep.tgz': rawTar(members) }))).jar();
  expect([jar.text('alias/a.clj'), jar.text('hard.clj'), jar.names.includes('hollow/')]).toEqual(['a', 'a', true]);
});

test('a zip that wraps one namespace is not unwrapped, and one that wraps a release is', async () => {
  const files = {
    'audit.zip': rawZip({ 'audit/core.clj': '' }),
    'web-1.2.zip': rawZip({ 'web-1.2\\web.clj': '', '__MACOSX/._x': '' }),
  };
  expect((await stageIt(makeProject({ paths: Object.keys(files) }, files))).jar().names).toEqual([
    'META-INF/MANIFEST.MF',
    'audit/core.clj',
    'web.clj',
  ]);
});

describe.each([
  ['trapperkeeper', {}],
  ['exec', EXEC],
])('with the %s runtime', (_, settings) => {
  test.each([
    [
      'a path that climbs out',
      'dep.jar',
      () => rawZip({ 'ext/config/../../../../../../planted': 'x' }),
      /lies outside it/,
    ],
    ['the same with backslashes', 'dep.zip', () => rawZip({ 'ext\\..\\..\\planted': 'x' }), /lies outside it/],
    [
      'an absolute path',
      'dep.tgz',
      (outside) => rawTar([{ path: join(outside, 'planted'), content: 'x' }]),
      /lies outside it/,
    ],
    [
      'a link to a host file',
      'dep.zip',
      (outside) => rawZip({ 'ext/config/a': zipLink(join(outside, 'secret')) }),
      /points outside it/,
    ],
    [
      'a write through a link',
      'dep.tgz',
      (outside) => rawTar([tarLink('d', outside), { path: 'd/planted', content: 'x' }]),
      /points outside it/,
    ],
    [
      'links that leave only together',
      'dep.tgz',
      () => rawTar([tarLink('a/b', '..'), tarLink('c', 'a/b/..')]),
      /link c points outside it/,
    ],
    [
      'a hard link to a host file',
      'dep.tgz',
      (outside) => rawTar([tarLink('a', join(outside, 'secret'), 'Link')]),
      /hard link .* not in it/,
    ],
    ['a loop of links', 'dep.tgz', () => rawTar([tarLink('a', 'b'), tarLink('b', 'a')]), /makes a loop/],
    ['a pipe', 'dep.tgz', () => rawTar([{ path: 'a', type: 'FIFO' }]), /is a FIFO/],
    ['a repository', 'dep.jar', () => rawZip({ 'ext/config/.git/config': '' }), /cannot hold a .git folder/],
    ['a line break in a name', 'dep.jar', () => rawZip({ 'ext/config/a\nb': '' }), /control character/],
    [
      'a file where a folder must be',
      'dep.jar',
      () => rawZip({ 'ext/config/a': '', 'ext/config/a/b': '' }),
      /needs the folder ext\/config\/a/,
    ],
    [
      'a tarball that is cut short',
      'dep.tgz',
      () => rawTar([{ path: 'a', content: 'x' }]).subarray(0, 30),
      /gzip data is damaged/,
    ],
  ])('refuses %s, and names the dependency', async (_, name, archive, message) => {
    const outside = scratch({ secret: 'secret' });
    const project = makeProject({ ...settings, paths: [name] }, { [name]: archive(outside) });
    const error = await stageIt(project).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).toContain(name);
    expect(
      [join(outside, 'planted'), join(project, 'planted'), join(project, 'target/staging')].filter(existsSync),
    ).toEqual([]);
  });
});

test.each(['dep/ext/config/a', 'dep/a.clj', 'config/a', 'templates/systemd/service.hbs', 'extra/a'])(
  'a link at %s cannot pull in a host file',
  async (path) => {
    const settings = { paths: ['dep'], 'project-files': [{ file: path.startsWith('extra') ? path : 'ezbake.yaml' }] };
    const project = makeProject(settings, {
      'dep/ext/config/x': '',
      'config/x': '',
      'templates/systemd/x': '',
      'extra/x': '',
    });
    symlinkSync(join(scratch({ secret: 'secret' }), 'secret'), join(project, path));
    await expect(stageIt(project)).rejects.toThrow(/points outside it|leaves the project/);
  },
);

test('local config may link to other files of the project', async () => {
  const project = makeProject({}, { 'common/web.conf': 'shared', 'config/x': '' });
  symlinkSync('../common', join(project, 'config/conf.d'));
  expect((await stageIt(project)).text('ext/config/conf.d/web.conf')).toBe('shared');
});

test('a project that is its own dependency does not take in its results', async () => {
  const project = makeProject({ paths: ['.'] }, { 'core.clj': '' });
  await stageIt(project);
  expect((await stageIt(project)).jar().names).toEqual(['META-INF/MANIFEST.MF', 'core.clj', 'ezbake.yaml']);
});

test.each([
  ['dep.tgz', () => Buffer.concat(Array(200).fill(gzipSync(Buffer.alloc(2 ** 24)))).subarray(0, 500_000)],
  ['dep.jar', () => rawZip(Array.from({ length: 50 }, (_, n) => [`ext/config/${n}`, { content: 'x', size: 2 ** 29 }]))],
])('%s that expands without end is refused within a small heap', async (name, archive) => {
  const project = makeProject({ paths: [name] }, { [name]: archive() });
  const { exitCode, stderr } = await ezbake(project, ['stage'], { env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/dep\.\w+: its \d+ bytes expand to more than the limit of 64 MiB/),
  ]);
});

test.each([
  ['its own name', './lib/dep/real'],
  ['a link', '/opt/puppetlabs/server/apps/demo/lib/dep/run'],
])("the exec runtime's program is executable even from an archive without modes, by %s", async (_, command) => {
  const files = { 'dep.tgz': rawTar([{ path: 'real' }, { path: 'data' }, tarLink('run', 'real')]) };
  const staged = await stageIt(makeProject({ ...EXEC, paths: ['dep.tgz'], vars: { command } }, files));
  expect(staged.git('ls-files', '--format=%(objectmode) %(path)', 'lib').split('\n')).toEqual([
    ...['100644 lib/dep/data', '100755 lib/dep/real', '120000 lib/dep/run'],
  ]);
});

test('empty folders of config and of the program are marked, as is a local one that holds only dotfiles', async () => {
  const folders = ['temp', 'full', 'ext/config/certs', 'ext/docs/none'].map((path) => ({ path, type: 'Directory' }));
  const files = { 'dep.tgz': rawTar([...folders, { path: 'full/a' }]), 'config/ssl/.keep': '' };
  const staged = await stageIt(makeProject({ ...EXEC, paths: ['dep.tgz'] }, files));
  expect(staged.git('ls-files', '*keep').split('\n')).toEqual([
    ...['ext/config/certs/.gitkeep', 'ext/config/ssl/.gitkeep', 'lib/dep/temp/.gitkeep'],
  ]);
});

test('a .env file does not ship silently with the program', async () => {
  const files = { 'dep/run': '', 'dep/.env': 'KEY=1', 'dep/.env.example': 'KEY=' };
  const { warnings } = await stageIt(makeProject({ ...EXEC, paths: ['dep'] }, files));
  expect(warnings).toEqual([expect.stringMatching(/^dep\/\.env: .*secrets/)]);
});

test('a name that is not UTF-8 is refused, in a folder and in a tarball', async () => {
  // Swapping the two bytes of "é" keeps the header's checksum.
  const tar = gunzipSync(rawTar([{ path: 'café' }]));
  tar.subarray(tar.indexOf('é'), tar.indexOf('é') + 2).reverse();
  const project = makeProject({ paths: ['dep'] }, { 'dep/a': '' });
  writeFileSync(Buffer.concat([Buffer.from(join(project, 'dep/caf')), Buffer.from([0xe9])]), '');
  await expect(stageIt(project)).rejects.toThrow(/^dep: the name caf. is not UTF-8/);
  await expect(stageIt(makeProject({ paths: ['dep.tar'] }, { 'dep.tar': tar }))).rejects.toThrow('is not UTF-8');
});
