import { readdirSync, readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { withBundle } from '../../src/formats/bundle/bundle.js';
import { resolveOwnCode } from '../../src/resolve/own-code.js';
import { silentReporter } from '../../src/support/reporter.js';
import { jarOf } from '../support/lein-project.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { projectOf } from '../support/settings.js';

const OWN = { artifact: 'org.example:demo', 'source-paths': ['src', 'missing'], 'resource-paths': ['resources'] };
const INSTALLED = '.m2/repository/org/example/demo/1.0.0/demo-1.0.0.jar';

async function resolve(folder, own, settings = {}) {
  const warnings = [];
  const reporter = { ...silentReporter, warn: (message) => warnings.push(message) };
  const project = projectOf(folder, { 'own-code': own && { ...OWN, ...own }, ...settings });
  const artifact = await resolveOwnCode(project, { env: { HOME: folder, PATH: process.env.PATH }, reporter });
  const files = (entries) =>
    entries.filter(({ kind }) => kind === 'file').map((entry) => [entry.path, `${entry.read()}`]);
  const content = artifact && withBundle(artifact.roots, ({ entries }) => Object.fromEntries(files(entries)));
  return { artifact, content, warnings };
}

describe('from folders', () => {
  test('resources win over sources', async () => {
    const folder = scratch({ 'src/demo/core.clj': 'core', 'src/both': 'source', 'resources/both': 'resource' });
    const { artifact, content, warnings } = await resolve(folder, {});
    expect(artifact).toMatchObject({ id: 'org.example:demo', kind: 'own', name: 'demo', version: '1.0.0' });
    expect(content).toEqual({ 'demo/core.clj': 'core', both: 'resource' });
    expect(warnings).toEqual([]);
  });

  test('what Leiningen leaves out does not ship, and old copies do not pile up', async () => {
    const left = {
      'src/.env': '',
      'src/a/.hidden/b': '',
      'src/a.clj~': '',
      'src/#a.clj#': '',
      'resources/dev.edn': '',
    };
    const folder = scratch({ ...left, 'src/a.clj': 'one', 'resources/.keep': '' });
    const own = { exclusions: ['^dev\\.'], inclusions: ['keep'] };
    expect((await resolve(folder, own)).content).toEqual({ 'a.clj': 'one', '.keep': '' });
    writeFiles(folder, { 'src/a.clj': 'two' });
    expect((await resolve(folder, own)).content['a.clj']).toBe('two');
    expect(readdirSync(join(folder, 'target/ezbake-own-code'))).toHaveLength(1);
  });

  test('a link is followed within the project, and refused beyond it', async () => {
    const folder = scratch({ 'manual/use.md': 'use', 'resources/ext/a': '' });
    symlinkSync('../../manual', join(folder, 'resources/ext/docs'));
    expect((await resolve(folder, {})).content['ext/docs/use.md']).toBe('use');
    symlinkSync(scratch({ private: '' }), join(folder, 'resources/outside'));
    await expect(resolve(folder, {})).rejects.toThrow(/^resources: .*outside/);
  });

  test('uncompiled code is never silent', async () => {
    const { warnings } = await resolve(scratch({ 'src/A.java': '', 'src/a.clj': '' }), { aot: true });
    expect(warnings).toEqual([
      expect.stringContaining('A.java is packaged without being compiled'),
      expect.stringContaining('is packaged as Clojure source'),
    ]);
  });
});

describe('from a built jar', () => {
  const built = { 'A.java': 'one', 'A.class': 'compiled' };
  const refusal = (folder) => resolve(folder, { compiled: true }).catch((error) => error.message);

  test.each([INSTALLED, 'target/demo-1.0.0.jar'])('takes %s, whatever the times of unchanged files', async (jar) => {
    const folder = scratch({ 'src/A.java': 'one', [jar]: jarOf(built) });
    utimesSync(join(folder, jar), 1, 1);
    expect(await resolve(folder, { compiled: true })).toMatchObject({ content: built, warnings: [] });
  });

  test('says where it looked for a missing one', async () => {
    expect(await refusal(scratch({ 'src/A.java': 'one' }))).toMatch(/demo-1.0.0.jar: not there.*lein install/s);
  });

  test('warns of an old file that it lacks, unless that is there compiled', async () => {
    const files = { 'src/A.java': '', 'src/b.clj': '', 'resources/moved.txt': '' };
    const folder = scratch({ ...files, [INSTALLED]: jarOf({ 'A.class': '', 'b__init.class': '' }) });
    for (const file of Object.keys(files)) utimesSync(join(folder, file), 1, 1);
    const own = { compiled: true };
    expect((await resolve(folder, own)).warnings).toEqual([expect.stringContaining('lacks resources/moved.txt')]);
    expect((await resolve(folder, { ...own, 'resource-paths': [] })).warnings).toEqual([]);
  });

  test('refuses one that is stale or uncompiled', async () => {
    const folder = scratch({ 'src/A.java': 'two', [INSTALLED]: jarOf(built) });
    expect(await refusal(folder)).toContain('src/A.java has changed since it was built');
    writeFiles(folder, { 'src/A.java': 'one', 'src/B.java': '' });
    utimesSync(join(folder, INSTALLED), 1, 1);
    expect(await refusal(folder)).toContain('src/B.java is newer than it');
    writeFiles(folder, { [INSTALLED]: jarOf({ 'A.java': 'one' }) });
    expect(await refusal(folder)).toContain('it holds no compiled class');
  });

  test('warns of a file that has since been deleted', async () => {
    const folder = scratch({ 'src/A.java': 'one', [INSTALLED]: jarOf({ ...built, 'gone.clj': '' }) });
    expect((await resolve(folder, { compiled: true })).warnings).toEqual([expect.stringContaining('holds gone.clj')]);
  });

  test('takes the one that prebuild makes', async () => {
    const folder = scratch({ 'src/A.java': 'one', made: jarOf(built) });
    const prebuild = [process.execPath, '-e', 'fs.copyFileSync("made", "out.jar")'];
    expect((await resolve(folder, { compiled: true, jar: 'out.jar' }, { prebuild })).content).toEqual(built);
  });
});

describe('prebuild', () => {
  test('runs without own code too', async () => {
    const folder = scratch();
    await resolve(folder, undefined, { prebuild: [process.execPath, '-e', 'fs.writeFileSync("ran", "yes")'] });
    expect(readFileSync(join(folder, 'ran'), 'utf8')).toBe('yes');
  });

  test.each([
    [[process.execPath, '-e', 'console.error("no javac"); process.exit(3)'], /exited with status 3\n {2}no javac/],
    ['./no-such-program now', /cannot be run \(ENOENT\)/],
  ])('reports the failure of %j', (prebuild, message) =>
    expect(resolve(scratch(), undefined, { prebuild })).rejects.toThrow(message),
  );
});

describe('where compiling is optional', () => {
  const SOURCE = { 'src/demo/core.clj': 'core' };
  const compiled = jarOf({ 'demo/core.clj': 'core', 'demo/core__init.class': 'class' });

  test.each([INSTALLED, 'target/demo-1.0.0.jar', 'target/uberjar/demo-1.0.0.jar'])(
    'the classes in %s ship without being asked for',
    async (path) => {
      const { content, warnings } = await resolve(scratch({ ...SOURCE, [path]: compiled }), { aot: true });
      expect([content['demo/core__init.class'], warnings]).toEqual(['class', []]);
    },
  );

  test('a jar with compiled Clojure goes before one with only Java classes', async () => {
    const java = jarOf({ 'demo/core.clj': 'core', 'A.class': '' });
    const folder = scratch({ ...SOURCE, [INSTALLED]: java });
    const { warnings } = await resolve(folder, { compiled: true, aot: true });
    expect(warnings).toEqual([
      expect.stringMatching(/run "lein with-profile uberjar install".*holds no compiled Clojure$/s),
    ]);
    expect(warnings[0]).not.toContain('own-code.compiled');
    writeFiles(folder, { 'target/demo-1.0.0.jar': compiled });
    expect((await resolve(folder, { compiled: true, aot: true })).content['demo/core__init.class']).toBe('class');
  });

  test.each([
    [{ 'src/demo/core.clj': 'edited', [INSTALLED]: compiled }, 'src/demo/core.clj has changed since it was built'],
    [{ 'src/demo/other.clj': 'other', [INSTALLED]: compiled }, 'it holds demo/core.clj, which'],
    [{ ...SOURCE, [INSTALLED]: 'no jar' }, 'it cannot be read'],
  ])('a doubtful jar is passed over for the folders, and the warning says why', async (files, reason) => {
    const { content, warnings } = await resolve(scratch(files), { aot: true });
    expect(Object.keys(content)).toEqual([Object.keys(files)[0].slice('src/'.length)]);
    expect(warnings).toEqual([expect.stringContaining(reason)]);
  });
});
