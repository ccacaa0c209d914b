import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { ezbake, ezbakeOk } from '../../support/cli.js';
import { FIXED_TIME, hashesOf, makeProject, projectFile, stageIt } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const smallProject = (settings = {}) =>
  makeProject({ paths: ['dep'], ...settings }, { 'dep/core.clj': '(ns core)', 'config/a.conf': 'a: 1\r\n' });

function commitProject(project) {
  const env = { GIT_COMMITTER_DATE: '@1700000000 +0200' };
  const git = (...args) =>
    execaSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...args], { cwd: project, env })
      .stdout;
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'First');
  return git;
}

test('the tree is a clean repository with an annotated tag', async () => {
  const staged = await stageIt(smallProject());
  expect([
    staged.git('status', '--porcelain'),
    staged.git('describe'),
    staged.git('cat-file', '-t', '1.0.0'),
    staged.git('fsck', '--strict'),
  ]).toEqual(['', '1.0.0', 'tag', '']);
  expect(staged.git('ls-files').split('\n')).toEqual(Object.keys(hashesOf(staged.folder)));
  expect(staged.manifest.format).toBe(1);
  expect(staged.text('ezbake.json')).not.toContain(staged.folder.replace('/target/staging', ''));
});

test("the user's git config, hooks, attributes, ignore files and variables change nothing", async () => {
  const home = scratch({
    'hooks/pre-commit': '#!/bin/sh\nexit 1\n',
    'hooks/reference-transaction': '#!/bin/sh\nexit 1\n',
    '.config/git/ignore': '*\n',
    '.config/git/attributes': '* filter=bad text eol=crlf\n',
  });
  writeFiles(home, {
    '.gitconfig': `[core]\nhooksPath=${home}/hooks\nautocrlf=true\n[commit]\ngpgSign=true\n[tag]\ngpgSign=true\n[user]\nuseConfigOnly=true\n[filter "bad"]\nclean=false\nrequired=true\n`,
  });
  const files = { 'dep/ext/config/.gitignore': '*', 'dep/ext/config/.gitattributes': '* text eol=lf' };
  const [plain, hostile] = [smallProject(), smallProject()];
  for (const project of [plain, hostile]) writeFiles(project, files);
  const env = {
    ...FIXED_TIME,
    HOME: home,
    XDG_CONFIG_HOME: join(home, '.config'),
    GIT_DIR: join(home, 'other'),
    GIT_INDEX_FILE: join(home, 'index'),
  };
  const { commit } = JSON.parse((await ezbakeOk(hostile, ['stage', '--json'], { env })).stdout);
  const staged = await stageIt(plain);
  expect(commit).toBe(staged.commit);
  expect([staged.git('show', 'HEAD:ext/config/a.conf'), staged.git('status', '--porcelain', '--ignored')]).toEqual([
    'a: 1',
    '',
  ]);
  expect(existsSync(env.GIT_INDEX_FILE)).toBe(false);
});

test('a release takes the last commit and its time, and leaves that repository alone', async () => {
  const project = smallProject();
  const git = commitProject(project);
  const staged = await stageIt(project, { env: {} });
  expect(JSON.parse(staged.text('ext/build_metadata.json'))).toMatchObject({
    version: git('rev-parse', 'HEAD'),
    build_time: '2023-11-14T22:13:20Z',
    components: { dep: {} },
  });
  expect([git('tag'), git('rev-list', '--count', 'HEAD'), git('diff', '--cached')]).toEqual(['', '1', '']);
});

test('a snapshot is named by the clock, or by SOURCE_DATE_EPOCH', async () => {
  const project = smallProject({ version: '1.2.3-SNAPSHOT' });
  commitProject(project);
  expect((await stageIt(project, { env: {} })).manifest.time).toBeGreaterThan(1700000000);
  expect((await stageIt(project)).git('describe')).toBe('1.2.3.SNAPSHOT.2026.01.02T0304');
  await expect(stageIt(project, { env: { SOURCE_DATE_EPOCH: 'today' } })).rejects.toThrow(
    'SOURCE_DATE_EPOCH is "today"',
  );
});

test('it keeps the stage before, and does not grow', async () => {
  const project = smallProject();
  const sizes = [];
  let staged;
  for (let round = 0; round < 5; round++) {
    writeFiles(project, { 'dep/core.clj': `${round}`, 'config/a.conf': `a: ${round}` });
    staged = await stageIt(project);
    sizes.push(
      readdirSync(join(project, 'target'), { recursive: true }).filter((path) =>
        statSync(join(project, 'target', path)).isFile(),
      ).length,
    );
  }
  expect(new Set(sizes.slice(1)).size).toBe(1);
  const again = await stageIt(project);
  expect([again.changed, again.commit]).toEqual([false, staged.commit]);
  expect([
    again.git('rev-list', '--count', 'HEAD'),
    again.git('show', 'HEAD~1:ext/config/a.conf'),
    again.git('fsck', '--strict'),
  ]).toEqual(['2', 'a: 3', '']);
});

test('bad input gets one message and leaves the last good stage whole', async () => {
  const project = smallProject();
  const staged = await stageIt(project);
  const before = hashesOf(staged.folder);
  const good = readFileSync(join(project, 'ezbake.yaml'));
  const broken = [
    { 'ezbake.yaml': projectFile({ nmae: 'x' }) },
    { 'ezbake.yaml': projectFile({ dependencies: ['no:such:1'] }) },
    { 'ezbake.yaml': projectFile({ dependencies: [{ path: 'bad.jar' }] }), 'bad.jar': 'text' },
    {
      'ezbake.yaml': projectFile({ repositories: ['repo'], dependencies: ['g:a:1'] }),
      'repo/g/a/1/a-1.pom': '<project>',
      'repo/g/a/1/a-1.jar': rawZip({}),
    },
    { 'ezbake.yaml': good, 'config/bootstrap.cfg': 'not a service' },
  ];
  for (const files of broken) {
    writeFiles(project, files);
    const { exitCode, stdout, stderr } = await ezbake(project, ['stage']);
    expect([exitCode, stdout, stderr]).toEqual([1, '', expect.stringMatching(/^error: .+(\n {2}.+)*\n {2}Fix: .+$/)]);
    expect([hashesOf(staged.folder), staged.git('rev-parse', 'HEAD')]).toEqual([before, staged.commit]);
  }
});

test('it never deletes a folder that it did not make', async () => {
  const project = smallProject();
  writeFiles(project, { 'target/staging/thesis.txt': 'mine', 'target/classes/A.class': '' });
  await expect(stageIt(project)).rejects.toThrow('ezbake did not make this folder');
  renameSync(join(project, 'target/staging'), join(project, 'mine'));
  symlinkSync('../mine', join(project, 'target/staging'));
  await expect(stageIt(project)).rejects.toThrow('ezbake did not make this link');
  rmSync(join(project, 'target/staging'));
  await stageIt(project);
  expect(['mine/thesis.txt', 'target/classes/A.class'].filter((path) => existsSync(join(project, path)))).toHaveLength(
    2,
  );
});

test('a run that was killed between its two renames is undone', async () => {
  const project = smallProject();
  const staged = await stageIt(project);
  renameSync(staged.folder, join(project, 'target/.ezbake/replaced'));
  writeFiles(project, { 'config/bootstrap.cfg': 'broken' });
  await expect(stageIt(project)).rejects.toThrow('not a bootstrap entry');
  expect(staged.git('rev-parse', 'HEAD')).toBe(staged.commit);
});

test('manifest writes the metadata alone, and a stage can follow', async () => {
  const project = smallProject();
  await ezbakeOk(project, ['manifest'], { env: FIXED_TIME });
  const alone = hashesOf(join(project, 'target/staging'));
  expect(Object.keys(alone)).toEqual(['ext/build_metadata.json']);
  expect(hashesOf((await stageIt(project)).folder)).toMatchObject(alone);
});

describe('a second stage equals a first one', () => {
  function rewriteInPlace(file, content) {
    const { atime, mtime, size } = statSync(file);
    writeFileSync(file, content);
    utimesSync(file, atime, mtime);
    expect(statSync(file).size).toBe(size);
  }
  const stored = (content) => rawZip({ 'lib.clj': { content, method: 0 } });

  test.each([
    [
      'a source changes with the same size and time',
      (project) => rewriteInPlace(join(project, 'dep/core.clj'), '(ns eroc)'),
    ],
    ['a jar changes with the same size and time', (project) => rewriteInPlace(join(project, 'lib.jar'), stored('2'))],
    [
      'config changes with the same size and time',
      (project) => rewriteInPlace(join(project, 'config/a.conf'), 'a: 2\r\n'),
    ],
    ['a template is added', (project) => writeFiles(project, { 'templates/systemd/service.hbs': 'own' })],
    ['the profile changes', () => ({ profiles: ['pe'] })],
    ['an exclusion is added', () => ({ set: ['uberjar-exclusions=[core]'] })],
    ['the environment changes', () => ({ env: { SOURCE_DATE_EPOCH: '1500000000' } })],
    ['the staged jar is edited', (project) => appendFileSync(join(project, 'target/staging/demo.jar'), 'x')],
    [
      'a staged file is edited',
      (project) => rewriteInPlace(join(project, 'target/staging/ext/config/a.conf'), 'a: 3\r\n'),
    ],
    ['a staged file is added', (project) => writeFiles(project, { 'target/staging/ext/config/more': '' })],
    ['the repository is deleted', (project) => rmSync(join(project, 'target/staging/.git'), { recursive: true })],
    [
      'the repository is packed',
      (project) => void execaSync('git', ['gc', '-q'], { cwd: join(project, 'target/staging') }),
    ],
    [
      "the jar's object is lost",
      (project) => {
        const id = execaSync('git', ['rev-parse', 'HEAD:demo.jar'], { cwd: join(project, 'target/staging') }).stdout;
        rmSync(join(project, 'target/staging/.git/objects', id.slice(0, 2), id.slice(2)));
      },
    ],
  ])('when %s', async (_, change) => {
    const project = smallProject({ paths: ['dep', 'lib.jar'] });
    writeFiles(project, { 'lib.jar': stored('1') });
    await stageIt(project);
    const options = change(project);
    const warm = await stageIt(project, options);
    const seen = [
      hashesOf(warm.folder),
      warm.git('rev-parse', 'HEAD^{tree}'),
      warm.git('status', '--porcelain'),
      warm.git('fsck', '--no-dangling'),
    ];
    rmSync(join(project, 'target'), { recursive: true });
    const cold = await stageIt(project, options);
    expect(seen).toEqual([hashesOf(cold.folder), cold.git('rev-parse', 'HEAD^{tree}'), '', '']);
  });

  test('and reuses the jar only for the same build of ezbake', async () => {
    const project = smallProject();
    const jar = join(project, 'target/staging/demo.jar');
    await stageIt(project);
    const { mtimeMs } = statSync(jar);
    await stageIt(project);
    expect(statSync(jar).mtimeMs).toBe(mtimeMs);
    // The bundle has another build id than the source that the tests import.
    await ezbakeOk(project, ['stage'], { env: FIXED_TIME });
    expect(statSync(jar).mtimeMs).not.toBe(mtimeMs);
  });
});
