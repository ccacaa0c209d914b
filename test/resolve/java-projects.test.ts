import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../../src/support/hash.js';
import { composed } from '../support/composed.js';
import { jarOf, pom, repository } from '../support/maven.js';
import { makeProject, stageIt } from '../support/project.js';

const jar = (name, manifest = '') => jarOf({ 'META-INF/MANIFEST.MF': `${manifest}\n`, [`${name}.class`]: name });
const APP = jar('App', 'Main-Class: App');
const service = (settings, files) => makeProject({ runtime: 'jar', ...settings }, files);

describe("a manifest's Class-Path is not shipped", () => {
  test('its jars, and theirs, are in the uberjar, which starts the same class', async () => {
    const staged = await stageIt(
      service(
        { paths: ['dist/app.jar'] },
        {
          'dist/app.jar': jar('App', 'Main-Class: App\nClass-Path: . lib/my%20dep.jar res/'),
          'dist/lib/my dep.jar': jar('Dep', 'Class-Path: deeper.jar gone.jar ../app.jar'),
          'dist/lib/deeper.jar': jar('Deeper'),
          'dist/res/app.properties': '',
        },
      ),
    );
    expect(staged.jar().names).toEqual([
      'META-INF/MANIFEST.MF',
      'App.class',
      'Dep.class',
      'Deeper.class',
      'app.properties',
    ]);
    expect(staged.jar().text('META-INF/MANIFEST.MF')).toContain('Main-Class: App');
    expect(staged.text('ext/debian/command')).toMatch(/-cp \S+ App /);
    expect(staged.warnings).toEqual([]);
  });

  test.each(['lib/gone.jar', 'config/', '../', 'secret.txt'])('%s stays out, with a warning', async (entry) => {
    const files = {
      'app.jar': jar('App', `Main-Class: App\nClass-Path: ${entry}`),
      'config/db.conf': '',
      'secret.txt': '',
    };
    expect(await composed(service({ paths: ['app.jar'] }, files))).toMatchObject({
      ids: ['app.jar'],
      jar: { untouched: true },
      warnings: [expect.stringContaining(`app.jar has ${entry} on its Class-Path`)],
    });
  });
});

describe('a folder of jars is nested inside the uberjar', () => {
  const files = {
    'app.jar': jar('App', 'Main-Class: App\nClass-Path: lib/b.jar'),
    'lib/a.jar': jar('A', 'Main-Class: A'),
    'lib/b.jar': jar('B'),
    'lib/more/c.jar': jar('C'),
    'lib/LICENSE': '',
  };

  test.each([
    ['lib', ['lib/a.jar', 'lib/b.jar', 'lib/more/c.jar']],
    ['lib/*.jar', ['lib/a.jar', 'lib/b.jar']],
    ['**/?.jar', ['lib/a.jar', 'lib/b.jar', 'lib/more/c.jar']],
  ])('%s stands for its jars, each once', async (path, ids) => {
    expect(await composed(service({ paths: ['app.jar', path] }, files))).toMatchObject({
      ids: ['app.jar', ...ids],
      jar: { mainClass: 'App', untouched: false },
      warnings: [],
    });
  });

  test('a folder that holds more than jars stays a root, with a warning', async () => {
    const project = service({ paths: ['lib'], vars: { 'main-class': 'A' } }, { ...files, 'lib/logback.xml': '' });
    expect(await composed(project)).toMatchObject({
      ids: ['lib'],
      warnings: [expect.stringContaining('"path: lib/*.jar"')],
    });
  });

  test('a pattern that matches nothing is an error', async () => {
    await expect(composed(service({ paths: ['libs/*.jar'] }, files))).rejects.toThrow(
      /^ezbake.yaml:\d+: nothing matches/,
    );
  });
});

describe('a built Maven project', () => {
  const RELEASES = {
    'web:1': ['api:1', 'log:1'],
    'api:1': [],
    'log:1': [],
    'log:2': [],
    'log:3': [],
    'extra:1': [],
    'junit:1': [],
  };
  const NEEDS = [
    'web:1',
    { id: 'api:1', scope: 'provided' },
    { id: 'junit:1', scope: 'test' },
    { id: 'extra:1', optional: true },
  ];
  const built = (files, settings = {}) =>
    service({ repositories: [repository(RELEASES)], dependencies: [{ pom: 'pom.xml' }], ...settings }, files);
  const SHOP = {
    'pom.xml': pom('shop:1-SNAPSHOT', { needs: NEEDS, managed: ['log:2'] }),
    'target/shop-1-SNAPSHOT.jar': APP,
  };
  const versions = ({ artifacts }) => artifacts.map(({ name, version }) => `${name}:${version}`);

  test("is its jar and Maven's runtime classpath, and only the latter is locked", async () => {
    const project = built(SHOP);
    const result = await composed(project);
    expect(versions(result)).toEqual(['shop:1-SNAPSHOT', 'web:1', 'log:2', 'extra:1']);
    expect(result).toMatchObject({
      jar: { mainClass: 'App' },
      warnings: [],
      tree: [{ id: 'g:shop', children: { length: 2 } }],
    });
    expect(readFileSync(join(project, 'ezbake.lock'), 'utf8')).not.toContain('shop');
  });

  test("yields to the project's managed versions and exclusions", async () => {
    const project = built(SHOP, { 'managed-dependencies': ['g:log:3'], exclusions: ['g:extra'] });
    expect(versions(await composed(project))).toEqual(['shop:1-SNAPSHOT', 'web:1', 'log:3']);
  });

  test('finds its parent and its sibling modules on the disk', async () => {
    const child = (name, more) => pom(`${name}:`, { parent: 'all:${revision}', ...more });
    const files = {
      'pom.xml': pom('all:${revision}', {
        packaging: 'pom',
        properties: { revision: '2-SNAPSHOT' },
        xml: '<modules><module>core</module><module>app</module></modules><build><finalName>${project.artifactId}</finalName></build>',
      }),
      'core/pom.xml': child('core', { needs: ['log:1'] }),
      'app/pom.xml': child('app', { needs: ['core:${project.version}'] }),
      'core/target/core.jar': jar('Core'),
      'app/target/app.jar': APP,
    };
    expect(versions(await composed(built(files, { dependencies: [{ pom: 'app/pom.xml' }] })))).toEqual([
      'app:2-SNAPSHOT',
      'core:2-SNAPSHOT',
      'log:1',
    ]);
    await expect(composed(built(files))).rejects.toThrow(/builds no jar of its own[^]*core\/pom.xml or app\/pom.xml/);
  });

  test('ships a Spring Boot jar as it is', async () => {
    const project = built({ ...SHOP, 'target/shop-1-SNAPSHOT.jar': jar('L', 'Main-Class: L\nStart-Class: App') });
    expect(await composed(project)).toMatchObject({ ids: ['g:shop'], jar: { untouched: true } });
  });

  test('must be built, and should be newer than its sources', async () => {
    await expect(composed(built({ 'pom.xml': SHOP['pom.xml'] }))).rejects.toThrow(
      /shop-1-SNAPSHOT.jar is not built[^]*mvn package/,
    );
    const project = built({ ...SHOP, 'src/main/java/App.java': '' });
    utimesSync(join(project, 'src/main/java/App.java'), 2 ** 31, 2 ** 31);
    expect((await composed(project)).warnings).toEqual([
      expect.stringContaining('src/main/java/App.java is newer than'),
    ]);
  });
});

test('the bill of materials lists the jars inside a war', async () => {
  const war = jarOf({
    'META-INF/MANIFEST.MF': 'Main-Class: App\n',
    'WEB-INF/lib/log-2.jar': jarOf({ 'META-INF/maven/g/log/pom.xml': pom('log:2') }),
    'WEB-INF/lib/plain.jar': APP,
  });
  const staged = await stageIt(service({ paths: ['ci.war'] }, { 'ci.war': war }));
  const { dependencies } = JSON.parse(staged.text('ext/sbom.cdx.json'));
  expect(dependencies.find(({ ref }) => ref.startsWith('pkg:generic/ci?')).dependsOn).toEqual([
    `pkg:generic/plain?checksum=sha256:${sha256(APP)}`,
    'pkg:maven/g/log@2',
  ]);
});

test('an executable war from Maven ships as it is, without what its POM lists', async () => {
  const war = (content) =>
    service({
      repositories: [repository({ 'ci:1': { packaging: 'war', needs: ['absent:1'], files: ['.war'], jar: content } })],
      dependencies: [{ maven: 'g:ci:1', extension: 'war' }],
    });
  expect(await composed(war(APP))).toMatchObject({ ids: ['g:ci@war'], jar: { untouched: true }, warnings: [] });
  await expect(composed(war(jar('Servlet')))).rejects.toThrow('is a war with no Main-Class');
});
