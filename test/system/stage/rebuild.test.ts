import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { secondsOf } from '../../../src/formats/zip/entry.js';
import { build, check } from '../../../src/index.js';
import { fingerprint, readRecord } from '../../../src/stage/record.js';
import { applyUpdate, writeRemovals } from '../../../src/stage/update.js';
import { noise } from '../../support/packages.js';
import { FIXED_TIME, hashesOf, makeProject, stageIt } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const EXEC = { runtime: 'exec', vars: { command: ['lib/app/run'] }, paths: ['app'], targets: ['deb'] };
const execProject = (files = {}) => makeProject(EXEC, { 'app/run': '#!/bin/sh\n', 'config/a.conf': 'a: 1', ...files });
const manyFiles = (count, size, seed = '') =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`app/${at % 9}/${at}`, noise(size, seed + at)]));
const buildIt = (project, options) => build({ project, env: FIXED_TIME, check: false, ...options });

test('after a config edit, no other file is written and few chunks are deflated', async () => {
  const project = execProject({ ...manyFiles(60, 50_000), 'app/large': noise(2 ** 21) });
  const [staging, cache] = ['target/staging', 'target/.ezbake/cache'].map((path) => join(project, path));
  const stamps = () => Object.keys(hashesOf(staging)).map((path) => `${path} ${statSync(join(staging, path)).ctimeMs}`);
  await buildIt(project);
  const [before, chunks] = [stamps(), readdirSync(cache)];
  writeFiles(project, { 'config/a.conf': 'a: 22' });
  await buildIt(project);
  expect(stamps().filter((stamp) => !before.includes(stamp))).toEqual([expect.stringMatching(/^ext.config.a.conf /)]);
  expect(chunks.length).toBeGreaterThan(6);
  expect(readdirSync(cache).filter((name) => !chunks.includes(name)).length).toBeLessThanOrEqual(3);
});

test('the kept chunks take at most twice the room of those in use', async () => {
  const project = execProject();
  const cache = join(project, 'target/.ezbake/cache');
  let size;
  for (let round = 0; round < 4; round++) {
    writeFiles(project, { 'app/data': noise(200_000, String(round)) });
    [{ size }] = (await buildIt(project)).packages;
  }
  const kept = readdirSync(cache).reduce((sum, name) => sum + statSync(join(cache, name)).size, 0);
  expect(kept).toBeGreaterThan(0.9 * size);
  expect(kept).toBeLessThanOrEqual(2 * size);
});

test('many files go into a pack that git accepts, and only two stages keep one', async () => {
  const project = execProject({ 'app/é': '', 'app/\u{1F600}': '', 'app/\uFF21': '', 'app/1.txt': '', 'app/1-': '' });
  let staged;
  for (const seed of ['a', 'b', 'c']) {
    writeFiles(project, manyFiles(301, 20, seed));
    staged = await stageIt(project);
  }
  expect(readdirSync(join(staged.folder, '.git/objects/pack'))).toHaveLength(4);
  expect([staged.git('fsck', '--strict'), staged.git('status', '--porcelain')]).toEqual(['', '']);
  expect(staged.git('show', 'HEAD~1:lib/app/0/0')).toBe(noise(20, 'b0').toString());
  rmSync(join(staged.folder, '.git/index'));
  staged.git('add', '--all');
  expect(staged.git('write-tree')).toBe(staged.git('rev-parse', 'HEAD^{tree}'));
});

describe('a damaged git object is not carried into later stages', () => {
  const flip = (file) =>
    writeFileSync(
      file,
      readFileSync(file).map((byte, at) => (at === 15 ? byte ^ 1 : byte)),
    );

  test.each([
    ['an empty tree', 'HEAD:ext', truncateSync],
    ['a blob with a flipped bit', 'HEAD:ext/config/a.conf', flip],
    ['a lost commit', 'HEAD', rmSync],
  ])('%s', async (_, name, damage) => {
    const project = execProject();
    const { folder, git } = await stageIt(project);
    damage(join(folder, '.git/objects', git('rev-parse', name).replace(/^../, '$&/')));
    await stageIt(project);
    expect(git('fsck', '--strict')).toBe('');
    expect((await buildIt(project, { fromStage: true })).packages).toHaveLength(1);
  });
});

test('the stage before is kept when the caches are lost', async () => {
  const project = execProject();
  await stageIt(project);
  writeFiles(project, { 'config/a.conf': 'a: 2' });
  const { commit } = await stageIt(project);
  rmSync(join(project, 'target/.ezbake'), { recursive: true });
  const again = await stageIt(project);
  expect([again.commit, again.changed, again.git('show', 'HEAD~1:ext/config/a.conf')]).toEqual([commit, false, 'a: 1']);
});

test.each(['output', 'target'])('check sees an edit in a nested folder named %s', async (name) => {
  const project = execProject({ [`app/${name}/start`]: '#!/bin/sh\n', [`app/${name}/other`]: '' });
  const set = [`vars.command=[lib/app/${name}/start]`];
  expect(await check({ project, set })).toMatchObject({ ok: true });
  rmSync(join(project, 'app', name, 'start'));
  expect(await check({ project })).toMatchObject({ ok: false });
});

test("without SOURCE_DATE_EPOCH the jar owes nothing to the last commit, and the project's files are its newest", async () => {
  const project = makeProject(
    { paths: ['code', 'lib.jar'] },
    { 'code/n.clj': '', 'lib.jar': rawZip({ 'n__init.class': '' }) },
  );
  const commit = (time) =>
    execaSync(
      'sh',
      ['-c', 'git init -q && git -c user.name=T -c user.email=t@example.org commit -qm x --allow-empty'],
      {
        cwd: project,
        env: { GIT_COMMITTER_DATE: `@${time} +0000` },
      },
    );
  commit(1_600_000_000);
  const first = await stageIt(project, { env: {} });
  commit(1_700_000_000);
  rmSync(join(project, 'target'), { recursive: true });
  const second = await stageIt(project, { env: {} });
  expect([second.manifest.time, second.jars]).toEqual([1_700_000_000, first.jars]);
  const [source, compiled] = ['n.clj', 'n__init.class'].map((name) => secondsOf(second.jar().get(name)));
  expect(source - compiled).toBeGreaterThan(24 * 60 * 60);
});

describe('an update that was cut short', () => {
  test('is finished by the next run', async () => {
    const project = execProject();
    const { folder } = await stageIt(project);
    const home = join(project, 'target/.ezbake');
    renameSync(folder, join(home, 'replaced'));
    writeFiles(home, { 'update/files/lib/app/run/new': 'new' });
    writeRemovals(join(home, 'update'), ['lib/app/run']);
    await check({ project, fromStage: true });
    expect(readFileSync(join(folder, 'lib/app/run/new'), 'utf8')).toBe('new');
  });

  test('removes nothing outside the tree, whatever its list says', () => {
    const folder = scratch({ 'tree/inside': '', 'outside/a': '', 'outside/b': '', 'update/files/new': '' });
    symlinkSync('../outside', join(folder, 'tree/link'));
    writeRemovals(join(folder, 'update'), ['..', '../outside/a', 'link/b', 'link', 'inside']);
    applyUpdate(join(folder, 'update'), join(folder, 'tree'));
    expect(Object.keys(hashesOf(folder))).toEqual(['outside/a', 'outside/b', 'tree/new']);
  });

  test('does not remove what it has moved in', () => {
    const [tree, update] = [
      scratch({ 'a/old': '', 'z/kept': '' }),
      scratch({ 'files/a': 'new', 'files/z/kept/in': '' }),
    ];
    writeRemovals(update, ['a']);
    expect(() => applyUpdate(update, tree)).toThrow('ENOTDIR');
    rmSync(join(tree, 'z/kept'));
    mkdirSync(join(tree, 'z/kept'));
    applyUpdate(update, tree);
    expect([Object.keys(hashesOf(tree)), existsSync(update)]).toEqual([['a', 'z/kept/in'], false]);
  });
});

test('a stage records its sources as a new walk finds them, with what does not ship', async () => {
  const project = execProject({ 'app/a/b/c': 'c', 'app/private/.npmrc': 'token', 'app/a/.git/HEAD': '' });
  mkdirSync(join(project, 'app/empty'));
  symlinkSync('a', join(project, 'app/folder-link'));
  symlinkSync('a/b/c', join(project, 'app/file-link'));
  const { sources, fingerprint: recorded } = readRecord((await stageIt(project)).folder);
  expect(fingerprint(project, sources).digest).toBe(recorded);
  writeFiles(project, { 'app/a/b/d': '' });
  expect(fingerprint(project, sources).digest).not.toBe(recorded);
});

test('git sees a changed mode in the staged tree, and can commit it', async () => {
  const { folder } = await stageIt(execProject());
  const git = (...args) => execaSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@b', ...args], { cwd: folder });
  chmodSync(join(folder, 'ext/config/a.conf'), 0o755);
  expect(git('status', '--porcelain').stdout).toBe(' M ext/config/a.conf');
  git('commit', '--all', '--message=Edit');
  expect(git('status', '--porcelain').stdout).toBe('');
});
