// A program sees the same in the uberjar as with its jars side by side on the classpath.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { makeProject, stageIt } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { scratch } from '../../support/scratch.js';

const LIBRARIES = [
  'clojure',
  'spec.alpha',
  'core.specs.alpha',
  'typesafe-config',
  'spring3-core',
  'commons-logging',
].map((name) => `/usr/share/java/${name}.jar`);
const task = (name) => `package ${name}; public class Task implements Runnable { public void run() {} }`;
const java = (...args) => execa('java', ['-XX:TieredStopAtLevel=1', ...args], { reject: false });

let classes;
beforeAll(async () => {
  const work = scratch({
    'Observer.java': readFileSync(new URL('Observer.java', import.meta.url)),
    'one/Task.java': task('one'),
    'two/Task.java': task('two'),
    'Opener.java': `package app; public class Opener { public static void main(String[] a) throws Exception {
      String.class.getDeclaredField("value").setAccessible(true); System.out.println("open"); } }`,
  });
  const sources = ['Observer.java', 'Opener.java', 'one/Task.java', 'two/Task.java'];
  await execa('javac', ['-cp', LIBRARIES.join(':'), '-d', '.', ...sources], { cwd: work });
  classes = (name) => ({ [`${name}.class`]: readFileSync(join(work, `${name}.class`)) });
});

async function stageJars(jars, mainClass) {
  const project = makeProject({ runtime: 'jar', paths: Object.keys(jars), vars: { 'main-class': mainClass } }, jars);
  const { folder, warnings } = await stageIt(project);
  return {
    warnings,
    uberjar: join(folder, 'demo.jar'),
    classpath: Object.keys(jars).map((name) => join(project, name)),
  };
}

test('field fault, "files that a JVM reads from every jar are lost": Spring, Typesafe Config, Clojure and Java see them all', async () => {
  const manifest = (...lines) => ({ 'META-INF/MANIFEST.MF': `${lines.join('\r\n')}\r\n` });
  const jars = {
    'app.jar': rawZip({
      ...manifest('Implementation-Title: App', 'Implementation-Version: 3.0', 'Build-Id: abc'),
      ...classes('app/Observer'),
      'application.conf': 'demo.chosen: app',
      'data_readers.clj': '#:three{d clojure.core/str}',
      'shared.txt': 'app',
      'inactive.txt': 'plain',
      'META-INF/versions/11/inactive.txt': 'of a jar that is not multi-release',
    }),
    'one.jar': rawZip({
      ...manifest('Implementation-Title: One', 'Implementation-Version: 1.0'),
      ...classes('one/Task'),
      'META-INF/services/java.lang.Runnable': 'one.Task # no last newline',
      'META-INF/spring.factories': '# first\njava.lang.Runnable=\\\n  one.Task,\\\n  one.Other\njava.util.List=',
      'META-INF/spring.handlers': Buffer.from('http\\://one=caf\xe9\nboth=one\\', 'latin1'),
      'reference.conf': '// in braces\n{ demo { both: one, sign: "} #", list: [1], from: ${demo.two} } } # end }',
      'application.conf': 'demo { chosen: one, more: one }',
      'data_readers.clj': '{}',
      'data_readers.cljc': '{one/a #?(:cljs js/nothing :clj clojure.core/inc)}',
    }),
    'two.jar': rawZip({
      ...manifest('Multi-Release: true', 'Implementation-Title: Two', '', 'Name: two/', 'Implementation-Version: 2.0'),
      ...classes('two/Task'),
      'META-INF/services/java.lang.Runnable': 'two.Task\r\n',
      'META-INF/spring.factories':
        'java.lang.Runnable=replaced\njava.lang.Runnable : two.Task\njava.util.List two.List\n',
      'META-INF/spring.handlers': 'both=two\nhttp\\://two=Two\n',
      'reference.conf': 'demo.both: two\ndemo.two: 2\ndemo.list: [2]\ndemo.text: """{\n# kept"""',
      'data_readers.cljc': '#?(:clj {two/b clojure.core/dec #?@(:clj [two/c clojure.core/-])} :cljs {})',
      'META-INF/versions/11/shared.txt': 'of a later jar',
      'versioned.txt': 'old',
      'META-INF/versions/11/versioned.txt': 'new',
    }),
    ...Object.fromEntries(LIBRARIES.map((file) => [basename(file), readFileSync(file)])),
  };
  const { uberjar, classpath } = await stageJars(jars, 'app.Observer');
  const apart = await java('-cp', classpath.join(':'), 'app.Observer');
  expect(apart).toMatchObject({ stderr: '', stdout: expect.stringContaining('readers: [2 0 -1 "1"]') });
  expect(apart.stdout).toContain('factories: [one.Task, one.Other, two.Task]');
  expect(await java('-cp', uberjar, 'app.Observer')).toMatchObject({ stderr: '', stdout: apart.stdout });
});

test('field fault, "Add-Opens is lost": it stays in the manifest, and the option that the warning names works', async () => {
  const jars = {
    'lib.jar': rawZip(classes('one/Task')),
    'app.jar': rawZip({ 'META-INF/MANIFEST.MF': 'Add-Opens: java.base/java.lang\n', ...classes('app/Opener') }),
  };
  const { uberjar, warnings } = await stageJars(jars, 'app.Opener');
  expect((await java('-jar', uberjar)).stdout).toBe('open');
  expect((await java('-cp', uberjar, 'app.Opener')).stderr).toContain('InaccessibleObjectException');
  const [option] = /--add-opens\S+/.exec(warnings.join('\n'));
  expect((await java(option, '-cp', uberjar, 'app.Opener')).stdout).toBe('open');
});
