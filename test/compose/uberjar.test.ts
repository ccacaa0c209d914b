import { rawZip, ZIP_TIME } from '../support/raw-zip.js';
import { makeProject, stageIt } from '../support/project.js';

const stageJars = (jars, settings = {}) => {
  const files = Object.fromEntries(
    jars.map((entries, index) => [`${'abc'[index]}.jar`, Buffer.isBuffer(entries) ? entries : rawZip(entries)]),
  );
  return stageIt(makeProject({ paths: Object.keys(files), ...settings }, files));
};

test('the first entry of a name wins, and classes that differ are reported', async () => {
  const staged = await stageJars([
    { 'x/A.class': 'first', 'x/Same.class': 'same', 'notes.txt': 'first' },
    { 'x/A.class': 'second', 'x/Same.class': 'same', 'notes.txt': 'second' },
  ]);
  expect([staged.jar().text('x/A.class'), staged.jar().text('notes.txt')]).toEqual(['first', 'first']);
  expect(staged.jars[0].conflicts).toEqual([{ kept: 'a.jar', dropped: 'b.jar', classes: ['x/A.class'] }]);
  expect(staged.warnings).toEqual([expect.stringContaining('a.jar wins over b.jar for x/A.class')]);
});

test('a file that is read from every jar is merged, or where it cannot be, not lost silently', async () => {
  const jars = [
    { 'reference.conf': 'a: 1', 'META-INF/persistence.xml': '<a/>' },
    { 'reference.conf': 'b: 2', 'META-INF/persistence.xml': '<b/>' },
  ];
  const staged = await stageJars(jars);
  expect(staged.warnings).toEqual([expect.stringMatching(/have META-INF\/persistence.xml.*uberjar-merge-with/s)]);
  expect(staged.jar().text('reference.conf')).toBe('b: 2\na: 1\n');
  const ruled = await stageJars(jars, { 'uberjar-merge-with': [{ path: '/conf$|xml$/', strategy: 'lines' }] });
  expect([ruled.warnings, ruled.jar().text('reference.conf')]).toEqual([[], 'a: 1\nb: 2\n']);
});

test('entries keep their compressed bytes and both kinds of time', async () => {
  const extra = Buffer.from('555405000178563412', 'hex');
  // One stored block, which no compressor would choose.
  const compressed = Buffer.concat([Buffer.from('016400' + '9bff', 'hex'), Buffer.alloc(100, 'a')]);
  const jar = (
    await stageJars([rawZip({ 'a.clj': { content: 'a'.repeat(100), compressed, extra } }, { descriptors: true })])
  ).jar();
  expect(jar.get('a.clj')).toMatchObject({ time: ZIP_TIME, unixTime: 0x12345678 });
  expect(jar.compressed(jar.get('a.clj'))).toEqual(compressed);
});

test("a folder's classes are newer than its sources", async () => {
  const jar = (await stageIt(makeProject({ paths: ['a'] }, { 'a/n/core.clj': '', 'a/n/core__init.class': '' }))).jar();
  expect(jar.names).toEqual(['META-INF/MANIFEST.MF', 'n/', 'n/core.clj', 'n/core__init.class']);
  expect(jar.get('n/core__init.class').time).toBeGreaterThan(jar.get('n/core.clj').time);
});

test('Inherited signatures stop the jar: they are dropped, with the root module and exclusions', async () => {
  const dropped = [
    'META-INF/A.SF',
    'META-INF/A.RSA',
    'META-INF/b.dsa',
    'META-INF/C.EC',
    'META-INF/INDEX.LIST',
    'module-info.class',
    'docs/a.md',
  ];
  const kept = ['META-INF/keys/A.RSA', 'META-INF/versions/9/module-info.class'];
  const staged = await stageJars([[...dropped, ...kept].map((name) => [name, ''])], {
    'uberjar-exclusions': ['\\.md$'],
  });
  expect(staged.jar().names).toEqual(['META-INF/MANIFEST.MF', ...kept]);
});

test('Multi-Release is lost: it is carried into the manifest', async () => {
  const versioned = { 'META-INF/versions/11/A.class': '' };
  const manifestOf = async (second) => (await stageJars([{ a: '' }, second])).jar().text('META-INF/MANIFEST.MF');
  expect(
    await manifestOf({ ...versioned, 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nmulti-release: tr\r\n ue\r\n' }),
  ).toContain('Multi-Release: true\r\n');
  expect(await manifestOf(versioned)).not.toContain('Multi-Release');
});

test('Service-loader files overwrite each other: they merge, with or without a last newline', async () => {
  const name = 'META-INF/services/x.Api';
  expect((await stageJars([{ [name]: 'a.A' }, { [name]: 'b.B\r\n' }, { [name]: '# c' }])).jar().text(name)).toBe(
    'a.A\nb.B\n# c\n',
  );
});

test('Clojure data and Plexus components merge', async () => {
  const plexus = (role) =>
    `<component-set><components><component><role>${role}</role></component></components></component-set>`;
  const jar = (
    await stageJars([
      {
        'data_readers.clj': '; tags\n{a/x a/read, b/y a/other}',
        'locales.clj': '{:packages ["a"]}',
        'META-INF/plexus/components.xml': plexus('A'),
      },
      {
        'data_readers.clj': '{b/y b/read c/z c/read}',
        'locales.clj': '[{:packages ["b"]} {:packages ["c"]}]',
        'META-INF/plexus/components.xml': plexus('B'),
      },
    ])
  ).jar();
  expect(jar.text('data_readers.clj')).toBe('{a/x a/read\n b/y a/other\n c/z c/read}\n');
  expect(jar.text('locales.clj')).toBe('[{:packages ["a"]}\n {:packages ["b"]}\n {:packages ["c"]}]\n');
  expect(jar.text('META-INF/plexus/components.xml')).toMatch(
    /<components><component><role>A<.*<role>B<\/role><\/component><\/components>/,
  );
});

test("the project's merge rules go before the built-in ones", async () => {
  const rules = [
    { path: '/\\.conf$/', strategy: 'concat' },
    { path: 'locales.clj', strategy: 'last' },
  ];
  const jar = (
    await stageJars(
      [
        { 'r.conf': 'a', 'locales.clj': '1' },
        { 'r.conf': 'b', 'locales.clj': '2' },
      ],
      { 'uberjar-merge-with': rules },
    )
  ).jar();
  expect([jar.text('r.conf'), jar.text('locales.clj')]).toEqual(['ab', '2']);
});

test('a file that cannot be merged is named with its dependency', async () => {
  await expect(stageJars([{ 'data_readers.clj': '{}' }, { 'data_readers.clj': '\n{a' }])).rejects.toThrow(
    'b.jar!data_readers.clj:2: ',
  );
});

test('a broken jar is named', async () => {
  await expect(stageJars([{ a: '' }, Buffer.from('<html>')])).rejects.toThrow(/b\.jar: it is not a zip or jar file/);
});

describe('the jar runtime', () => {
  const executable = rawZip(
    { 'META-INF/MANIFEST.MF': 'Main-Class: boot.Launcher\n', 'META-INF/A.SF': '' },
    { prefix: '#!/bin/sh\n' },
  );

  test('leaves a lone executable jar untouched', async () => {
    const staged = await stageJars([executable], { runtime: 'jar' });
    expect([staged.bytes('demo.jar').equals(executable), staged.manifest.jars[0].untouched]).toEqual([true, true]);
  });

  test('names main-class in the manifest, in lines of 72 bytes', async () => {
    const mainClass = `org.${'é'.repeat(60)}.Main`;
    const manifest = (await stageJars([executable], { runtime: 'jar', vars: { 'main-class': mainClass } }))
      .jar()
      .text('META-INF/MANIFEST.MF');
    expect(manifest.replaceAll('\r\n ', '')).toContain(`Main-Class: ${mainClass}\r\n`);
    expect(Math.max(...manifest.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(72);
  });

  const boot = rawZip({ 'META-INF/MANIFEST.MF': 'Main-Class: boot.Launcher\nStart-Class: my.App\n', 'BOOT-INF/a': '' });
  const onlyExt = { 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\n', 'ext/cli/hello': '#!/bin/sh\n' };

  test.each([
    ['an executable jar', executable, {}],
    ['a Spring Boot jar', boot, {}],
    ['one whose launcher is named', boot, { 'main-class': 'boot.Launcher' }],
  ])('leaves %s untouched beside a dependency that holds only ext/', async (_, jar, vars) => {
    const staged = await stageJars([onlyExt, jar], { runtime: 'jar', vars });
    expect([staged.bytes('demo.jar').equals(jar), staged.text('ext/cli/hello')]).toEqual([true, '#!/bin/sh\n']);
  });

  test.each([
    [[{ 'x/A.class': '' }, boot], 'boot.Launcher', /b.jar is a Spring Boot jar.*merged with a.jar/],
    [[boot], 'my.App', /cannot start my.App\n.*Remove vars.main-class/],
  ])('never splices a Spring Boot jar', async (jars, mainClass, message) => {
    await expect(stageJars(jars, { runtime: 'jar', vars: { 'main-class': mainClass } })).rejects.toThrow(message);
  });

  test('needs main-class for several jars', async () => {
    await expect(stageJars([executable, { a: '' }], { runtime: 'jar' })).rejects.toThrow(
      /needs "vars.main-class".*\n.*a.jar names boot.Launcher/,
    );
  });
});

test('an additional uberjar is named by the project.clj inside it, and stands apart', async () => {
  const files = {
    'tool.jar': rawZip({ 'project.clj': '(defproject tool "1" :uberjar-name "tool-release.jar")', 'tool.clj': '' }),
    'plain.jar': rawZip({ p: '' }),
  };
  const staged = await stageIt(
    makeProject({ 'additional-uberjars': [{ path: 'tool.jar' }, { path: 'plain.jar' }] }, files),
  );
  expect(staged.jars.map(({ path }) => path)).toEqual(['demo.jar', 'tool-release.jar', 'plain-standalone.jar']);
  expect([staged.jar().names.includes('tool.clj'), staged.jar('tool-release.jar').names.includes('tool.clj')]).toEqual([
    false,
    true,
  ]);
});

test('A self-checking jar breaks when merged: classpath-jars ships it untouched', async () => {
  const signed = rawZip({ 'META-INF/BC.SF': 'x', 'Fips.class': '' });
  const files = {
    'repo/g/fips/2/fips-2.jar': signed,
    'repo/g/fips/2/fips-2.pom':
      '<project><groupId>g</groupId><artifactId>fips</artifactId><version>2</version></project>',
  };
  const staged = await stageIt(
    makeProject(
      {
        repositories: ['repo'],
        dependencies: ['g:fips:2'],
        'classpath-jars': [{ artifact: 'g:fips', install: { path: '/opt/jars' } }],
      },
      files,
    ),
  );
  expect(staged.bytes('ext/classpath-jars/fips-2.jar')).toEqual(signed);
  expect(staged.jar().names).not.toContain('Fips.class');
});
