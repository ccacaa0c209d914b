import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { build, check, CheckFailure, stage } from '../../../src/index.js';
import { readPackage } from '../../../src/package/read.js';
import { bin, copyFixture, root } from '../../support/cli.js';
import { FIXED_TIME, hashesOf, makeProject, stageIt } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const SERVICE = {
  'lib.jar': rawZip({
    'clojure/main.class': '',
    'puppetlabs/trapperkeeper/main.clj': '(ns puppetlabs.trapperkeeper.main) (defn -main [])',
  }),
  'code/n/web.clj': '(ns n.web) (defservice web [])',
  'code/ext/cli/tool': '#!/bin/sh\n',
  'config/bootstrap.cfg': 'n.web/web\n',
  'config/conf.d/a.conf': 'a: 1\n',
  'config/conf.d/Ä.conf.hbs': 'b: "{{paths.logs}}"\n',
  'config/conf.d/Z.conf': 'c: 1\n',
};
const serviceProject = (settings = {}) =>
  makeProject({ paths: ['lib.jar', 'code'], targets: ['deb'], ...settings }, SERVICE);
const commitEdits = (cwd) =>
  execaSync('sh', ['-c', 'git add -A && git -c user.name=Test -c user.email=test@example.org commit -qm Edit'], {
    cwd,
  });

test('Two builds differ: not in another folder, umask, locale, time zone, thread count or time', async () => {
  const first = serviceProject({ version: '2.0-SNAPSHOT', targets: ['deb', 'rpm', 'el-6', 'tar', 'windows'] });
  const second = join(scratch(), 'an other', 'földer');
  mkdirSync(second, { recursive: true });
  cpSync(first, second, { recursive: true });
  for (const path of Object.keys(SERVICE)) utimesSync(join(second, path), 1e9, 1e9);
  execaSync('chmod', ['-R', 'go-rwx', second]);
  const run = (cwd, umask, env) =>
    execa('sh', ['-c', `umask ${umask}; exec "$@"`, 'sh', process.execPath, bin, 'build'], {
      cwd,
      env: { ...FIXED_TIME, ...env },
    });
  await run(first, '002', { TZ: 'UTC', LC_ALL: 'C' });
  await run(second, '077', {
    TZ: 'Asia/Kathmandu',
    LC_ALL: 'tr_TR.UTF-8',
    UV_THREADPOOL_SIZE: '1',
    USER: 'other',
    HOME: scratch(),
  });
  expect(Object.keys(hashesOf(join(first, 'output'))).filter((path) => !path.startsWith('.'))).toHaveLength(6);
  for (const folder of ['output', 'target/staging'])
    expect(hashesOf(join(second, folder))).toEqual(hashesOf(join(first, folder)));
});

test('a build stops at an error of the check, unless told not to check', async () => {
  const project = serviceProject();
  writeFiles(project, { 'config/conf.d/again.conf': 'a: 2' });
  const error = await build({ project }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CheckFailure);
  expect([error.findings.map(({ severity }) => severity), existsSync(join(project, 'output'))]).toEqual([
    ['error'],
    false,
  ]);
  expect((await build({ project, check: false })).packages).toHaveLength(1);
});

test("Windows' own config is checked when -t asks for Windows", async () => {
  const project = serviceProject();
  writeFiles(project, { 'config/conf.d/os.conf.hbs': '{{#if windows}}a: 2{{/if}}' });
  expect((await build({ project })).findings).toEqual([]);
  await expect(build({ project, targets: ['windows'] })).rejects.toThrow(CheckFailure);
});

test.each(['target/staging/out', 'code/out', 'config'])('packages cannot go to %s', async (folder) => {
  const project = serviceProject();
  await expect(build({ project, output: join(project, folder) })).rejects.toThrow('which staging reads or replaces');
});

test('--from-stage refuses uncommitted edits, and ships committed ones without the project', async () => {
  const project = serviceProject();
  const { folder } = await stageIt(project);
  for (const name of ['ezbake.yaml', 'config', 'code', 'lib.jar']) rmSync(join(project, name), { recursive: true });
  writeFiles(folder, { 'ext/config/conf.d/a.conf': 'a: 2\n', 'ext/config/conf.d/new.conf': 'd: 1\n' });
  await expect(build({ project, fromStage: true })).rejects.toThrow(/not committed\n.*a\.conf\n.*new\.conf/);
  commitEdits(folder);
  await expect(build({ project, fromStage: true, profiles: ['pe'] })).rejects.toThrow('cannot change the settings');
  const { files } = await readPackage((await build({ project, fromStage: true })).packages[0].path);
  expect(
    ['a', 'new'].map((name) => String(files.find(({ path }) => path.endsWith(`/conf.d/${name}.conf`)).read())),
  ).toEqual(['a: 2\n', 'd: 1\n']);
});

test("--from-stage takes the tree's PE_VER, and the environment's only where the tree has none", async () => {
  const project = serviceProject({ vars: { 'build-type': 'pe' } });
  const built = async (PE_VER) => {
    const { packages } = await build({ project, fromStage: true, env: { ...process.env, PE_VER } });
    return (await readPackage(packages[0].path)).fields['PE-Version'];
  };
  await stage({ project, env: { ...process.env, PE_VER: '2025.1' } });
  expect([await built('2019.8'), await built(undefined)]).toEqual(['2025.1', '2025.1']);
  await stage({ project, env: { ...process.env, PE_VER: undefined } });
  expect(await built('2019.8')).toBe('2019.8');
});

test('check stages when there is no tree or the sources have changed, with the same flags, but keeps edits', async () => {
  const project = serviceProject();
  const staged = (path) => readFileSync(join(project, 'target/staging', path), 'utf8');
  expect(await check({ project, profiles: ['pe'] })).toMatchObject({ ok: true });
  writeFiles(project, { 'config/conf.d/a.conf': 'a: {' });
  expect(await check({ project, fromStage: true })).toMatchObject({ ok: true });
  expect(await check({ project })).toMatchObject({ ok: false, findings: [{ file: 'config/conf.d/a.conf' }] });
  expect(JSON.parse(staged('ezbake.json')).profiles).toEqual(['pe']);

  writeFiles(project, { 'config/conf.d/a.conf': 'a: 5', 'target/staging/ext/config/conf.d/a.conf': 'a: 6' });
  const warnings = [];
  await check({ project, reporter: { progress() {}, info() {}, warn: (message) => warnings.push(message) } });
  expect([staged('ext/config/conf.d/a.conf'), warnings]).toEqual([
    'a: 6',
    [expect.stringContaining('The sources have changed')],
  ]);
});

test('the hello example runs from its staged tree', async () => {
  const project = copyFixture('hello', { 'config/conf.d/server.json': '{"host": "127.0.0.1", "port": 0}' });
  const { folder, manifest } = await stageIt(project);
  const server = execa(process.execPath, manifest.settings.vars.command.slice(1), {
    cwd: folder,
    env: { CONFIG: join(folder, 'ext/config/conf.d') },
  });
  try {
    const { value: line } = await server[Symbol.asyncIterator]().next();
    expect(await (await fetch(`http://127.0.0.1:${line.split(' ').at(-1)}/`)).text()).toBe(
      'Hello, release engineer!\n',
    );
  } finally {
    server.kill();
    await server;
  }
});

test('the library can be imported by its name, and its types are there', async () => {
  const program = `import { stage } from 'ezbake'; console.log((await stage({ project: process.argv[1] })).services[0])`;
  expect(
    (await execa(process.execPath, ['--input-type=module', '-e', program, serviceProject()], { cwd: root })).stdout,
  ).toBe('n.web/web');
  expect(readFileSync(join(root, 'dist/types/api/build.d.ts'), 'utf8')).toContain(
    'build(options?: BuildOptions): Promise<BuildResult>',
  );
});
