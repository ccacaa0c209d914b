// `check` must give an error just where the real JVM, Node or loader fails.
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { checkTree } from '../../../src/check/check.js';
import { stage } from '../../../src/index.js';
import { openStagedTree } from '../../../src/stage/staged-tree.js';
import { NODE_PROGRAMS, SCRIPTS } from '../../check/programs.js';
import { treeOf } from '../../check/trees.js';
import { root } from '../../support/cli.js';
import { makeProject } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const errorsIn = (tree) => checkTree(tree).flatMap(({ severity, rule }) => (severity === 'error' ? rule : []));
const staged = async (project) => openStagedTree((await stage({ project, offline: true })).folder);
const java = (tree, ...args) =>
  execa('java', ['-XX:TieredStopAtLevel=1', ...args], { cwd: tree.folder, reject: false, all: true });

test.each([...NODE_PROGRAMS, ...SCRIPTS].map(([title, command, files]) => ({ title, command, files })))(
  '$title',
  async ({ command, files }) => {
    const tree = treeOf({ settings: { runtime: 'exec' }, vars: { command }, files });
    const [program, ...args] = command.split(' ');
    const { failed, all = '', code = '' } = await execa(program, args, { cwd: tree.folder, reject: false, all: true });
    expect(failed ? all + code : 'starts').toMatch(
      errorsIn(tree).length > 0 ? /MODULE_NOT_FOUND|ENOENT|No such file/ : /^starts$/,
    );
  },
);

test('a Windows program as the command', async () => {
  const project = makeProject({ runtime: 'exec', paths: ['a'], vars: { command: 'lib/a/keeper.exe' } });
  cpSync(join(root, 'native/keeper.exe'), join(project, 'a/keeper.exe'));
  chmodSync(join(project, 'a/keeper.exe'), 0o755);
  const tree = await staged(project);
  expect(errorsIn(tree)).toEqual(['command']);
  const { stderr } = await execa('bash', ['-c', 'lib/a/keeper.exe'], { cwd: tree.folder, reject: false });
  expect(stderr).toContain('Exec format error');
});

describe('classes from javac', () => {
  const built = scratch({
    'app/Main.java': `package app; public class Main extends lib.Base {
      static final long WIDE = 1L << 40; static final double REAL = 0.5;
      public static void main(String[] args) { Runnable later = () -> new lib.Optional(); } }`,
    'lib/Base.java': 'package lib; public class Base implements java.io.Serializable, Face {}',
    'lib/Face.java': 'package lib; public interface Face {}',
    'lib/Optional.java': 'package lib; public class Optional {}',
    'app/Bound.java': 'package app; public class Bound extends javax.xml.bind.Binder {}',
    'javax/xml/bind/Binder.java': 'package javax.xml.bind; public class Binder {}',
  });
  beforeAll(() => execa('javac', ['-sourcepath', '.', 'app/Main.java', 'app/Bound.java'], { cwd: built }));

  async function treeWith(mainClass, change) {
    const vars = { 'main-class': mainClass, 'java-versions': [17] };
    const project = makeProject({ runtime: 'jar', paths: ['classes'], vars });
    cpSync(built, join(project, 'classes'), { recursive: true });
    change(join(project, 'classes'));
    return staged(project);
  }

  test.each([
    ['app.Main', 'lib/Optional', []],
    ['app.Main', 'lib/Base', ['missing-class']],
    ['app.Main', 'lib/Face', ['missing-class']],
    ['app.Bound', 'javax/xml/bind/Binder', ['missing-class']],
  ])('%s without %s', async (mainClass, absent, errors) => {
    const tree = await treeWith(mainClass, (classes) => rmSync(join(classes, `${absent}.class`)));
    expect(errorsIn(tree)).toEqual(errors);
    const { all } = await java(tree, '-cp', 'demo.jar', mainClass);
    expect(all).toEqual(errors.length > 0 ? expect.stringContaining(`NoClassDefFoundError: ${absent}`) : '');
  });

  test('an interface for a newer Java', async () => {
    const tree = await treeWith('app.Main', (classes) =>
      writeFileSync(join(classes, 'lib/Face.class'), readFileSync(join(classes, 'lib/Face.class')).fill(44 + 21, 7, 8)),
    );
    expect(errorsIn(tree)).toEqual(['class-version']);
    expect((await java(tree, '-cp', 'demo.jar', 'app.Main')).all).toContain('UnsupportedClassVersionError: lib/Face');
  });
});

const DEBIAN_JARS = `ant ant-launcher batik-rasterizer batik-svgpp batik-ttf2svg bsh clojure commons-compress
  eclipse-jdt-core fop itext1 janino jansi jetty9-start jtidy junit-platform-console maven3-artifact plexus-classworlds
  postgresql serializer xalan2 xml-resolver`.split(/\s+/);

test.each(DEBIAN_JARS)("Debian's %s.jar has an error just if Java cannot load its main class", async (name) => {
  const tree = await staged(makeProject({ runtime: 'jar', paths: [`/usr/share/java/${name}.jar`] }));
  const { failed, all } = await java(tree, '--dry-run', '-jar', 'demo.jar');
  expect(failed ? all : 'loads').toMatch(errorsIn(tree).length > 0 ? /Could not find or load main class/ : /^loads$/);
});
