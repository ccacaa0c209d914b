// Compares ezbake with Leiningen, dpkg-deb and rpmbuild, and prints the table of docs/performance.md.
// Usage: npm run bench [-- [ROUNDS] [PATTERN]]. A pattern chooses rows, and each brings its peer.
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { measure, run } from './measure.js';
import { largeFileProject, npmProject } from './node-projects.js';
import { exampleProject, leinProject, peerPackagers, tenfoldProject } from './projects.js';

const TEN_TARGETS = 'debian-11,debian-12,debian-13,ubuntu-22.04,ubuntu-24.04,el-8,el-9,el-10,sles-15,amazon-2023';
const args = process.argv.slice(2);
const rounds = /^\d+$/.test(args[0]) ? Number(args.shift()) : 5;
const pattern = new RegExp(args[0] ?? '');
const scratch = mkdtempSync(join(tmpdir(), 'ezbake-bench-'));
const env = { XDG_CACHE_HOME: join(scratch, 'cache'), SOURCE_DATE_EPOCH: '1767323045' };

function clean(folder) {
  for (const name of ['target', 'output', 'ezbake.lock']) rmSync(join(folder, name), { recursive: true, force: true });
  rmSync(env.XDG_CACHE_HOME, { recursive: true, force: true });
}

const ezbake = (cwd, line) => ({ command: [process.execPath, resolve('bin/run.js'), ...line.split(' ')], cwd, env });
const cold = (cwd, line, rounds) => ({ ...ezbake(cwd, line), before: () => clean(cwd), rounds });
const edited = (cwd, line) => ({
  ...ezbake(cwd, line),
  before: (round) => writeFileSync(join(cwd, 'config/conf.d/round.conf'), `round: "${round} of ${line}"\n`),
});

/** Makes an input in a folder of its own, when a row first needs it. */
function input(name, make) {
  let made;
  return () => (made ??= make(join(scratch, name)));
}

/** A project, and the peers' command lines for the files of its deb. */
function withPeers(folder) {
  const [ours] = JSON.parse(run(ezbake(folder, 'build -t deb --json'))).packages;
  const { artifacts } = JSON.parse(readFileSync(join(folder, 'target/staging/ezbake.json'), 'utf8')).dependencies;
  return { folder, ours, artifacts, ...peerPackagers(`${folder}-peers`, ours.path) };
}

const jars = input('jars', (folder) => withPeers(exampleProject(folder)));
const npm = input('npm', (folder) => withPeers(npmProject(folder)));
const tenfold = input('tenfold', (folder) => tenfoldProject(folder, jars().artifacts));

function leinUberjar() {
  const cwd = join(scratch, 'lein');
  return { command: ['lein', '-o', 'uberjar'], cwd, env: leinProject(cwd), before: () => clean(cwd) };
}

const [LEIN, DPKG, NODE] = ['`lein uberjar`', '`dpkg-deb`, npm', '`node -e 0`'];
/** Each row's name, its case, and the row whose speed it is set beside. */
const ROWS = [
  [LEIN, leinUberjar],
  ['`stage`, cold', () => cold(jars().folder, 'stage'), LEIN],
  ['`stage`, unchanged', () => ezbake(jars().folder, 'stage'), LEIN],
  ['`stage`, edited', () => edited(jars().folder, 'stage'), LEIN],
  ['deb+rpm, cold', () => cold(jars().folder, 'build -t deb,rpm'), LEIN],
  ['deb+rpm, edited', () => edited(jars().folder, 'build -t deb,rpm'), LEIN],
  ['one target, cold', () => cold(jars().folder, 'build -t debian-12'), LEIN],
  ['ten targets, cold', () => cold(jars().folder, `build -t ${TEN_TARGETS}`), LEIN],
  ['`dpkg-deb`', () => ({ command: jars().dpkg })],
  ['`rpmbuild`', () => ({ command: jars().rpmbuild })],
  ['`stage`, tenfold', async () => cold(await tenfold(), 'stage', 3)],
  ['deb+rpm, tenfold', async () => cold(await tenfold(), 'build -t deb,rpm', 3)],
  [DPKG, () => ({ command: npm().dpkg })],
  ['deb, npm, cold', () => cold(npm().folder, 'build -t deb'), DPKG],
  ['deb, npm, edited', () => edited(npm().folder, 'build -t deb'), DPKG],
  ['deb, 50,000 files', () => cold(npmProject(join(scratch, 'many'), 5), 'build -t deb', 1)],
  ['deb, 500 MB file', () => cold(largeFileProject(join(scratch, 'large')), 'build -t deb', 1)],
  [NODE, () => ({ command: [process.execPath, '-e', '0'] })],
  ['`--help`', () => ezbake(scratch, '--help'), NODE],
];

try {
  const chosen = ROWS.filter(([name]) => pattern.test(name));
  const rows = ROWS.filter(([name]) => chosen.some(([other, , peer]) => [other, peer].includes(name)));
  if (rows.length === 0) throw new Error(`${pattern} matches none of:\n${ROWS.map(([name]) => name).join('\n')}`);
  const cases = {};
  for (const [name, make] of rows) cases[name] = await make();
  const results = measure(cases, rounds, scratch);

  const machine = `${availableParallelism()} cores of ${cpus()[0].model}; Node ${process.versions.node}`;
  console.log(`${machine}; medians of ${rounds} rounds\n\n| Work | Seconds | MiB | Speed |\n|---|--:|--:|--:|`);
  for (const [name, , peer] of rows) {
    const { seconds, mebibytes } = results[name];
    const speed = peer ? ` ${(results[peer].seconds / seconds).toFixed(1)}× ` : '';
    console.log(`| ${name} | ${seconds.toFixed(2)} | ${mebibytes.toFixed(0)} |${speed}|`);
  }
  for (const [name, project] of Object.entries({ '`dpkg-deb`': jars, [DPKG]: npm }).filter(([name]) => results[name])) {
    const { ours, deb } = project();
    console.log(`\nOur deb is ${((100 * ours.size) / statSync(deb).size).toFixed(1)}% of the size from ${name}.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
