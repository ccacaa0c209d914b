import { readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { childOf, textOf, type XmlElement } from '../formats/xml.js';
import type { Recognised } from '../project/init/recognised.js';
import { manifestIn } from '../resolve/class-path.js';
import { builtFile, inheritedText, reactorOf, readModule, type Module } from '../resolve/maven-project/module.js';
import { attempt, EzbakeError, inFile } from '../support/errors.js';
import { filesIn, isFile } from './files.js';
import { mainClassesIn, mainClassOf } from './jar.js';

const MAIN_PROPERTIES = ['exec.mainClass', 'mainClass', 'main.class', 'start-class'];
const MAX_PACKAGE_DEPTH = 16;

export function recogniseMaven(folder: string): Recognised | undefined {
  if (!isFile(join(folder, 'pom.xml'))) return undefined;
  const top = inFile('pom.xml', 'Correct it, so that Maven can build it.', () => readModule(folder));
  const modules = top.pom.packaging === 'pom' ? reactorOf(top).filter(({ pom }) => pom.packaging !== 'pom') : [top];
  const pathOf = (file: string): string => relative(folder, file).replaceAll(sep, '/');
  const startable = modules.filter((one) => bringsLauncher(one) || mainClasses(one).length > 0);
  const [module, ...rivals] = startable.length > 0 ? startable : modules;
  if (!module) {
    throw new EzbakeError('it builds no jar, and has no module that does', {
      file: 'pom.xml',
      fix: "Name the service's own folder with -C.",
    });
  }

  const [pom, jar] = [pathOf(module.file), builtFile(module)];
  const start = bringsLauncher(module)
    ? { settings: {}, note: 'That holds its libraries, and ships as it is.' }
    : mainClassOf(
        pom,
        attempt(() => manifestIn(jar.path).get('main-class')),
        () => mainClasses(module),
      );
  const [license] = module.pom.licenses;
  return {
    name: module.release.artifact,
    version: module.release.version,
    about: {
      description: inheritedText(module, 'description'),
      license: license?.name ?? top.pom.licenses[0]?.name,
      url: inheritedText(module, 'url'),
    },
    settings: () => ({ runtime: 'jar', dependencies: [{ pom }], ...start.settings }),
    notes: [
      `${pom} is a Maven project, which builds ${pathOf(jar.path)}.`,
      ...(rivals.length > 0
        ? [`If the service is ${rivals.map(({ file }) => pathOf(file)).join(' or ')} instead, change "dependencies".`]
        : []),
      start.note,
      ...(jar.exists ? [] : ['It is not built yet: run "mvn package".']),
    ],
  };
}

/** The texts of all the elements of that name in the build's plugins. */
function pluginTexts({ xml }: Module, wanted: string): string[] {
  const search = ({ name, text, children }: XmlElement): string[] =>
    name === wanted ? [text] : children.flatMap(search);
  return childOf(xml, 'build', 'plugins')?.children.flatMap(search) ?? [];
}

function bringsLauncher(module: Module): boolean {
  const { path, exists } = builtFile(module);
  if (module.pom.packaging === 'war') return true;
  if (exists) return attempt(() => manifestIn(path).has('start-class')) ?? false;
  return pluginTexts(module, 'artifactId').includes('spring-boot-maven-plugin');
}

/** The one that the POM names, or else those of the jar or the sources that have a main method. */
function mainClasses(module: Module): string[] {
  const properties = MAIN_PROPERTIES.flatMap((name) => textOf(module.xml, 'properties', name) ?? []);
  const [named] = [...pluginTexts(module, 'mainClass'), ...properties]
    .map(module.fill)
    .filter((name) => /^[\w.$]+$/.test(name));
  if (named !== undefined) return [named];
  const sources = join(dirname(module.file), 'src/main/java');
  return (
    attempt(() => mainClassesIn(builtFile(module).path)) ??
    filesIn(sources, '.', MAX_PACKAGE_DEPTH)
      .filter(
        (path) =>
          path.endsWith('.java') && /\bstatic\s+void\s+main\s*\(/.test(readFileSync(join(sources, path), 'utf8')),
      )
      .map((path) => path.slice(0, -'.java'.length).replaceAll('/', '.'))
  );
}
