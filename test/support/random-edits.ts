// Edits a project, its staged tree and its caches at random, and compares each rebuild with a first build elsewhere.
import {
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { build } from '../../src/index.js';
import { sha256 } from '../../src/support/hash.js';
import { noise } from './packages.js';
import { makeProject } from './project.js';
import { rawZip } from './raw-zip.js';
import { scratch, writeFiles } from './scratch.js';
import { TIME } from './settings.js';

const NAMES = ['app/a', 'app/a/b', 'app/a/b/c', 'app/a.js', 'app/é/日本', 'config/conf.d/x.conf', 'config/conf.d/y'];
const SIZES = [0, 1, 700, 70_000, 400_000, 1_100_000];

const pick = (list, number) => list[number % list.length];
const git = (project, ...args) =>
  execaSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...args], {
    cwd: join(project, 'target/staging'),
    reject: false,
  });

function filesIn(project, folder) {
  if (!existsSync(join(project, folder))) return [];
  return readdirSync(join(project, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .sort();
}

/** Removes whatever is at the path, or in the way of its folders. */
function vacate(project, name) {
  for (let path = dirname(name); path !== '.'; path = dirname(path))
    if (existsSync(join(project, path)) && !lstatSync(join(project, path)).isDirectory()) rmSync(join(project, path));
  rmSync(join(project, name), { recursive: true, force: true });
  mkdirSync(dirname(join(project, name)), { recursive: true });
  return join(project, name);
}

/** Changes one bit, and leaves the size and the time of modification as they were. */
function flipBit(file, number) {
  const [bytes, { atime, mtime }] = [readFileSync(file), statSync(file)];
  if (bytes.length === 0) return;
  bytes[number % bytes.length] ^= 1;
  chmodSync(file, statSync(file).mode | 0o200);
  writeFileSync(file, bytes);
  utimesSync(file, atime, mtime);
}

const onSome = (folder, edit) => (project, a, b) => {
  const file = pick(filesIn(project, folder), a);
  if (file) edit(file, b);
};
const spoil = (file, number) => pick([flipBit, () => truncateSync(file), () => rmSync(file)], number)(file, number);

const EDITS = {
  write: (project, a, b) => writeFileSync(vacate(project, pick(NAMES, a)), noise(pick(SIZES, b), String(b))),
  remove: (project, a) => vacate(project, pick(NAMES, a)),
  emptyFolder: (project, a) => mkdirSync(vacate(project, pick(NAMES, a))),
  link: (project, a) => {
    const link = vacate(project, pick(NAMES.slice(0, 5), a));
    symlinkSync(relative(dirname(link), join(project, 'app/run')), link);
  },
  rewrite: onSome('app', flipBit),
  rename: onSome('app', (file) => file.endsWith('/run') || renameSync(file, `${file}2`)),
  chmod: onSome('app', (file) => chmodSync(file, statSync(file).mode ^ 0o111)),
  touch: onSome('app', (file) => utimesSync(file, 1e9, 1e9)),
  many: (project, a, b) => {
    for (let at = 0; at < 310; at++)
      writeFiles(project, { [`app/many/${at % 7}/${at}`]: noise(b % 2000, `${at} ${a}`) });
  },
  few: (project) => vacate(project, 'app/many'),
  jar: (project, a) => writeFiles(project, { 'lib.jar': rawZip({ 'lib.txt': String(a % 10) }) }),
  template: (project, a) => writeFiles(project, { 'templates/linux/logrotate.hbs': `# ${a % 3}\n` }),
  time: (_, a, __, options) => (options.env = { SOURCE_DATE_EPOCH: String(TIME + (a % 3)) }),
  setting: (_, a, __, options) => (options.set = [`vars.user=user${a % 2}`]),
  spoilStaged: onSome('target/staging/ext', spoil),
  addStaged: (project) => writeFiles(project, { 'target/staging/ext/config/stray/file': '' }),
  commitStaged: (project) => git(project, 'commit', '--quiet', '--all', '--allow-empty', '--message=Edit'),
  packRepository: (project) => git(project, 'gc', '--quiet'),
  spoilRepository: onSome('target/staging/.git', spoil),
  spoilChunk: onSome('target/.ezbake/cache', spoil),
  spoilFacts: (project, a) =>
    existsSync(join(project, 'target/.ezbake/facts')) && spoil(join(project, 'target/.ezbake/facts'), a),
  removeCaches: (project) => rmSync(join(project, 'target/.ezbake'), { recursive: true, force: true }),
};

/** The packages, and everything in the staged tree with its kind. */
function resultOf(project, { packages }) {
  const staging = join(project, 'target/staging');
  const tree = execaSync('find', ['.', '-path', './.git', '-prune', '-o', '-printf', '%p %y %m %l\n'], {
    cwd: staging,
  });
  const contents = filesIn(staging, '').filter((file) => !file.includes('/.git/'));
  return {
    packages: packages.map(({ path }) => sha256(readFileSync(path))),
    tree: tree.stdout.split('\n').sort(),
    contents: contents.map((file) => sha256(readFileSync(file))),
    gitTree: git(project, 'rev-parse', 'HEAD^{tree}').stdout,
  };
}

export async function expectRebuildsEqualFirstBuilds(runtime, rebuilds) {
  const vars = runtime === 'exec' ? { command: ['lib/app/run'] } : { 'main-class': 'Main' };
  const project = makeProject(
    { runtime, vars, paths: ['app', 'lib.jar'], targets: ['deb', 'rpm', 'tar'] },
    { 'app/run': '#!/bin/sh\n', 'lib.jar': rawZip({ 'lib.txt': '' }) },
  );
  const options = { check: false, env: { SOURCE_DATE_EPOCH: String(TIME) } };
  const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), fc.nat());
  const rounds = fc.sample(fc.array(edit, { minLength: 1, maxLength: 4 }), { numRuns: rebuilds, unbiased: true });
  await build({ project, ...options });
  for (const [round, edits] of rounds.entries()) {
    for (const [name, a, b] of edits) EDITS[name](project, a, b, options);
    const warm = resultOf(project, await build({ project, ...options }));
    const health = [git(project, 'status', '--porcelain'), git(project, 'fsck', '--strict', '--no-dangling')];

    const elsewhere = scratch();
    const filter = (path) => !['target', 'output'].some((name) => path === join(project, name));
    cpSync(project, elsewhere, { recursive: true, verbatimSymlinks: true, filter });
    const cold = resultOf(elsewhere, await build({ project: elsewhere, ...options }));
    rmSync(elsewhere, { recursive: true });
    expect({ round, edits, ...warm }).toEqual({ round, edits, ...cold });
    expect([round, ...health.map(({ stdout, stderr }) => stdout + stderr)]).toEqual([round, '', '']);
  }
}
