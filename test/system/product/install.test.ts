import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { copyFixture, ezbakeOk, root } from '../../support/cli.js';
import { FIXED_TIME, hashesOf } from '../../support/project.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const NOBODY = 65534;
const REPRODUCIBLE = ['deb', 'rpm', 'el-6', 'tar', 'windows'];
const OTHERS = [
  'debian-11',
  'debian-13',
  'ubuntu-24.04',
  'el-7',
  'el-10',
  'redhatfips-9',
  'sles-15',
  'amazon-2023',
  'fedora-43',
  'msi',
];

// What the npm that runs these tests hands down would steer the ones below.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(package|lifecycle|config_(local_)?prefix)/.test(name))
    .map((name) => [name, undefined]),
);
const npm = (cwd, ...args) => execa('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund'], { cwd, env });

function readable(folder) {
  chmodSync(folder, 0o755);
  return folder;
}

/** A repository of the checkout's files as they are now, with nothing installed or built. */
async function freshClone() {
  const clone = scratch();
  const { stdout } = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: root,
  });
  for (const file of stdout.split('\0'))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(clone, file));
  await execa(
    'sh',
    ['-c', 'git init -q && git add -A && git -c user.name=Test -c user.email=test@example.org commit -qm All'],
    { cwd: clone },
  );
  return clone;
}

let clone;
let expected;
const packagesIn = (project) =>
  Object.entries(hashesOf(join(project, 'output'))).filter(([path]) => REPRODUCIBLE.includes(path.split('/')[0]));

beforeAll(async () => {
  clone = await freshClone();
  const project = copyFixture('hello');
  await ezbakeOk(project, ['build', '-t', REPRODUCIBLE.join(',')], { env: FIXED_TIME });
  expected = packagesIn(project);
});

/** It builds every kind of target as an ordinary user, and the same bytes as root gets from the checkout. */
async function expectToWork(command) {
  const project = copyFixture('hello');
  await execa('chown', ['-R', `${NOBODY}:${NOBODY}`, project]);
  const user = {
    uid: NOBODY,
    gid: NOBODY,
    cwd: project,
    extendEnv: false,
    env: { ...FIXED_TIME, PATH: process.env.PATH, HOME: '/nonexistent' },
  };
  await execa(command, ['build', '-t', [...REPRODUCIBLE, ...OTHERS].join(',')], user);
  expect(readdirSync(join(project, 'output'))).toEqual(expect.arrayContaining(OTHERS));
  expect(packagesIn(project)).toEqual(expected);
}

/** Every library that ships is in the bill of materials and the notices, and `npm ls` sees all that are not inlined. */
async function expectToBeAuditable(dependent) {
  const home = join(dependent, 'node_modules/ezbake');
  const read = (path) => readFileSync(join(home, path), 'utf8');
  const { components } = JSON.parse(read('dist/sbom.cdx.json'));
  const shipped = (way) => components.filter(({ properties }) => properties.some(({ value }) => value === way));
  const { stdout } = await npm(dependent, 'ls', '--all', '--parseable', '--long');
  const listed = [...stdout.matchAll(/ezbake\/node_modules\/[^:]*:([^:\n]*)/g)].map(([, id]) => id);
  expect(new Set(listed)).toEqual(new Set(shipped('bundled').map(({ name, version }) => `${name}@${version}`)));
  expect(listed).toContainEqual(expect.stringMatching(/^openpgp@/));

  const { sources } = JSON.parse(read('dist/ezbake.cjs.map'));
  const mapped = sources.flatMap((path) => /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  expect(shipped('inlined').map(({ name }) => name)).toEqual(expect.arrayContaining([...new Set(mapped)]));

  const notices = `\n${read('dist/THIRD-PARTY-NOTICES.txt')}`.split('\n== ');
  const noticeOf = ({ name, version }) => notices.find((text) => text.startsWith(`${name} ${version} `)) ?? '';
  expect(components.filter((library) => noticeOf(library).length < 500)).toEqual([]);
  expect(noticeOf(components.find(({ name }) => name === 'openpgp'))).toMatch(
    /GNU LESSER GENERAL[^]*GNU GENERAL PUBLIC/,
  );

  const failing = "await (await import('ezbake')).config().catch((error) => console.log(error.stack))";
  const flags = ['--enable-source-maps', '--input-type=module', '-e', failing];
  expect((await execa(process.execPath, flags, { cwd: dependent })).stdout).toMatch(/src\/project\/[\w-]+\.ts:\d+/);
}

async function installBothWays(source) {
  const dependent = readable(scratch({ 'package.json': '{}' }));
  await npm(dependent, 'install', source);
  await expectToWork(join(dependent, 'node_modules/.bin/ezbake'));
  const prefix = readable(scratch());
  await npm(prefix, 'install', '--global', '--prefix', prefix, source);
  await expectToWork(join(prefix, 'bin/ezbake'));
  return dependent;
}

test("the README's first command works in a fresh clone", async () => {
  expect(readFileSync(join(root, 'README.md'), 'utf8')).toMatch(/^npm run demo/m);
  await execa('npm', ['run', 'demo'], { cwd: clone, env });
  expect(readdirSync(join(clone, 'fixtures/hello/output'))).toEqual(expect.arrayContaining(['deb', 'rpm', 'tar']));
}, 600_000);

test("npm pack's tarball holds only what is needed, and installs", async () => {
  const destination = scratch();
  const [{ filename, files }] = JSON.parse(
    (await npm(clone, 'pack', '--json', '--pack-destination', destination)).stdout,
  );
  expect([...new Set(files.map(({ path }) => path.split('/')[0]))].sort()).toEqual([
    'LICENSE',
    'README.md',
    'bin',
    'dist',
    'docs',
    'native',
    'node_modules',
    'package.json',
    'templates',
  ]);
  const dependent = await installBothWays(join(destination, filename));
  writeFiles(dependent, {
    'use.mts': `import { build, check, config, diff, explain, inspect, stage } from 'ezbake';
      const timeout: number = (await config({ project: '${root}/fixtures/hello' })).vars['start-timeout'];
      // @ts-expect-error The types are not "any".
      const layout: Awaited<ReturnType<typeof config>>['layout'] = 'other';
      const named = async (): Promise<string> => (await inspect({ package: 'a.deb' })).fileName;
      console.log(timeout, [build, check, diff, explain, named, stage].map((one) => typeof one).join());`,
  });
  await execa(
    join(root, 'node_modules/.bin/tsc'),
    ['--strict', '--module', 'nodenext', '--target', 'es2022', 'use.mts'],
    { cwd: dependent },
  );
  expect((await execa(process.execPath, ['use.mjs'], { cwd: dependent })).stdout).toBe(
    `30 ${Array(6).fill('function')}`,
  );
  await expectToBeAuditable(dependent);
}, 600_000);

test('it installs from a git URL', async () => {
  await installBothWays(`git+file://${clone}`);
}, 600_000);
