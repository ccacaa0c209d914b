// Scripts and programs written against the release, and what users stored with it, work with today's code.
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { ezbake, ezbakeOk, root } from '../../support/cli.js';
import { copyReleasedFixture, packagesBy, released, releaseRoot } from '../../support/release.js';
import { scratch } from '../../support/scratch.js';

const json = async (run, folder, args) =>
  JSON.parse((await run(folder, [...args, '--json'], { reject: false })).stdout);
const missingFrom = (today, before) => before.filter((item) => !today.includes(item));

/** Each key's path and type, such as `.packages[].path: string`. */
function shapeOf(value, path = '') {
  if (Array.isArray(value)) return [`${path}: list`, ...new Set(value.flatMap((item) => shapeOf(item, `${path}[]`)))];
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => shapeOf(inner, `${path}.${key}`));
}

/** What a Node program that imports a build prints. */
async function probe(installation, file, expression) {
  const program = `import * as m from ${JSON.stringify(join(installation, file))};
    console.log(JSON.stringify(await (${expression})))`;
  return JSON.parse((await execa(process.execPath, ['--input-type=module', '-e', program])).stdout);
}

test('every command, alias, argument, flag and choice is still there', async () => {
  const spellings = `Object.entries(m.default.COMMANDS).flatMap(([id, command]) => [
    ...[id, ...command.aliases].map((name) => 'command ' + name),
    ...Object.keys(command.args ?? {}).map((_, index) => id + ' argument ' + index),
    ...Object.entries({ ...command.baseFlags, ...command.flags }).flatMap(([name, flag]) =>
      [flag.type, flag.char, flag.multiple && 'repeats', flag.allowNo && 'negates', ...(flag.options ?? [])]
        .filter(Boolean).map((fact) => id + ' --' + name + ' ' + fact)),
  ])`;
  const before = await probe(releaseRoot(), 'dist/ezbake.cjs', spellings);
  expect(before).toEqual(expect.arrayContaining(['command stage', 'build --target t', 'check --strict boolean']));
  expect(missingFrom(await probe(root, 'dist/ezbake.cjs', spellings), before)).toEqual([]);
});

test('every export is still there, and its functions return the same keys', async () => {
  const use = (installation) =>
    probe(
      installation,
      'dist/index.js',
      `(async (options) => ({
        exports: Object.fromEntries(Object.entries(m).map(([name, value]) => [name + ' ' + typeof value, true])),
        config: await m.config(options),
        stage: await m.stage(options),
        check: await m.check({ project: options.project, strict: true }),
        build: await m.build({ ...options, targets: ['debian-13', 'el-9'] }),
        error: await m.config({ ...options, set: ['nmae=x'] }).catch((error) =>
          ({ ours: error instanceof m.EzbakeError || undefined, reason: error.reason, fix: error.fix })),
      }))({ project: ${JSON.stringify(copyReleasedFixture('hello'))}, set: ['version=1.1.0'] })`,
    );
  expect(missingFrom(shapeOf(await use(root)), shapeOf(await use(releaseRoot())))).toEqual([]);
  const entries = (installation) => Object.keys(JSON.parse(readFileSync(join(installation, 'package.json'))).exports);
  expect(missingFrom(entries(root), entries(releaseRoot()))).toEqual([]);
});

test('every setting is still in the schema', () => {
  function settingsIn(schema, path = '') {
    const inner = [schema.items, schema.additionalProperties, ...(schema.anyOf ?? []), ...(schema.oneOf ?? [])];
    return [
      ...(schema.enum ?? []).map((choice) => `${path}=${choice}`),
      ...Object.entries(schema.properties ?? {}).flatMap(([key, of]) => [
        `${path}.${key}`,
        ...settingsIn(of, `${path}.${key}`),
      ]),
      ...inner.filter(Boolean).flatMap((of) => settingsIn(of, path)),
    ];
  }
  const of = (installation) => settingsIn(JSON.parse(readFileSync(join(installation, 'dist/ezbake.schema.json'))));
  expect(of(releaseRoot())).toContain('.vars.java-args');
  expect(missingFrom(of(root), of(releaseRoot()))).toEqual([]);
});

const PROJECT_CLJ = `(defproject example/legacy "1.2.3"
  :description "Built from a project.clj"
  :repositories ^:replace [["debian" "file:///usr/share/maven-repo"]]
  :dependencies [[org.clojure/clojure "1.x"]]
  :uberjar-name "legacy-release.jar"
  :lein-ezbake {:vars {:user "legacy" :java-args "-Xmx1g" :start-timeout "120" :main-namespace "clojure.main"
                       :replaces-pkgs [{:package "older" :version ""}]}})`;

/** What a package installs, as dpkg, rpm, tar and unzip list it: without sizes and times. */
async function listing(file) {
  const lines = async (...command) => (await execa(command[0], command.slice(1))).stdout.split('\n');
  const format =
    '[%{FILEMODES:perms} %{FILEUSERNAME}/%{FILEGROUPNAME} %{FILEFLAGS:fflags} %{FILENAMES} %{FILELINKTOS}\n]';
  if (file.endsWith('.rpm')) return lines('rpm', '-qp', '--qf', format, file);
  if (file.endsWith('.zip')) return lines('unzip', '-Z1', file);
  if (!file.endsWith('.deb')) return lines('tar', '-tf', file);
  const files = (await lines('dpkg-deb', '-c', file)).map((line) => line.replace(/ +\d+ [\d-]+ [\d:]+/, ''));
  return [...files, ...(await lines('dpkg-deb', '-I', file, 'conffiles'))];
}

/** Archives hold the staged tree, which may gain files. A deb or an rpm installs exactly the same ones. */
async function expectSameFiles(today, before) {
  for (const [target, file] of Object.entries(before)) {
    expect(basename(today[target])).toBe(basename(file));
    const [is, was] = [await listing(today[target]), await listing(file)];
    // The logrotate of el-6 rejected the release's file, so it is left out on purpose.
    const dropped = target === 'el-6' ? [expect.stringContaining('/etc/logrotate.d/')] : [];
    expect({ target, missing: missingFrom(is, was) }).toEqual({ target, missing: dropped });
    if (/\.(deb|rpm)$/.test(file)) expect({ target, added: missingFrom(was, is) }).toEqual({ target, added: [] });
  }
}

describe.each([
  {
    name: 'hello',
    make: () => copyReleasedFixture('hello'),
    targets: ['deb', 'rpm', 'el-6', 'tar', 'windows'],
    commands: [
      ['stage'],
      ['manifest'],
      ['build', '-t', 'deb'],
      ['inspect', '-t', 'el-9', '--scripts'],
      ['inspect', 'output/deb/hello_1.0.0-1_all.deb'],
      ['explain', 'vars.user'],
      ['stage', '--set', 'version=1.1.0', '--set', 'vars.user=other'],
      ['diff'],
      ['config', '--set', 'nmae=x'],
    ],
  },
  {
    name: 'trapperkeeper',
    make: () => copyReleasedFixture('trapperkeeper'),
    targets: ['deb', 'rpm'],
    commands: [
      ['stage', '--set', 'vars.java-args=-Xms2g -Xmx1g'],
      ['check'],
      ['inspect'],
      ['inspect', '--dependencies', '--config'],
      ...['webserver.conf', 'clojure.lang.RT', 'status-service', 'webserver.port', 'org.clojure:clojure'].map(
        (thing) => ['explain', thing],
      ),
    ],
  },
  {
    name: 'project.clj',
    make: () => scratch({ 'project.clj': PROJECT_CLJ, 'config/conf.d/legacy.conf': 'a: 1\n' }),
    targets: ['deb', 'rpm'],
    commands: [],
  },
])("the release's $name project", ({ make, targets, commands }) => {
  let folder, before;
  beforeAll(async () => {
    folder = make();
    before = await packagesBy(released, folder, targets, ['--no-check', '--offline']);
  });

  test('has the same settings', async () => {
    expect(await json(ezbake, folder, ['config'])).toMatchObject(await json(released, folder, ['config']));
  });

  test('is checked, inspected and packaged from the tree that the release staged', async () => {
    const flags = ['--from-stage', '--no-check'];
    await expectSameFiles(await packagesBy(ezbakeOk, folder, targets, flags), before);
    const { ok } = await json(released, folder, ['check', '--from-stage']);
    expect(await json(ezbake, folder, ['check', '--from-stage'])).toMatchObject({ ok });
    await ezbakeOk(folder, ['inspect', '--from-stage', '-t', 'deb']);
    await ezbakeOk(folder, ['explain', '--from-stage', 'version']);
  });

  test("stages over that tree with the release's lock file, and installs the same files", async () => {
    const lock = () => readFileSync(join(folder, 'ezbake.lock'), 'utf8');
    const locked = lock();
    await expectSameFiles(await packagesBy(ezbakeOk, folder, targets, ['--no-check', '--offline', '--frozen']), before);
    rmSync(join(folder, 'target'), { recursive: true });
    await ezbakeOk(folder, ['stage', '--offline']);
    expect(lock()).toBe(locked);
  });

  test('keeps every key of --json', async () => {
    const [today, then] = [make(), make()];
    for (const args of [['config'], ...commands]) {
      const [is, was] = await Promise.all([json(ezbake, today, args), json(released, then, args)]);
      expect('error' in was).toBe(args.includes('nmae=x'));
      expect({ args, missing: missingFrom(shapeOf(is), shapeOf(was)) }).toEqual({ args, missing: [] });
    }
  });
});
