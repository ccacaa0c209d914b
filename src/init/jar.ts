import { basename, join, posix } from 'node:path';
import { withBundle } from '../formats/bundle/bundle.js';
import { classHoldsText } from '../formats/class-file.js';
import type { Recognised } from '../project/init/recognised.js';
import { manifestIn } from '../resolve/class-path.js';
import { inFile } from '../support/errors.js';
import { filesIn } from './files.js';

const JAR_FOLDERS = ['.', 'build/libs', 'target', 'dist'];
const LIBRARY_FOLDERS = ['lib', 'libs'];
const NOT_THE_SERVICE = /^original-|-(sources|javadoc|tests|plain)\.jar$/;

export function recogniseJar(folder: string): Recognised | undefined {
  const inEach = JAR_FOLDERS.map((below) =>
    filesIn(folder, below).filter((path) => /\.[jw]ar$/i.test(path) && !NOT_THE_SERVICE.test(basename(path))),
  );
  const jars = (inEach.find((paths) => paths.length > 0) ?? []).map((path) => ({
    path,
    manifest: inFile(path, 'Replace it with a whole, undamaged copy.', () => manifestIn(join(folder, path))),
  }));
  const executable = jars.filter(({ manifest }) => manifest.has('main-class'));
  const [jar, ...rivals] = executable.length > 0 ? executable : jars;
  if (!jar) return undefined;

  const { path, manifest } = jar;
  const holdsLibraries = manifest.has('start-class') || /\.war$/i.test(path);
  const libraries = LIBRARY_FOLDERS.flatMap((name) => {
    const below = posix.join(path, '..', name);
    return !holdsLibraries && filesIn(folder, below).some((file) => file.endsWith('.jar')) ? `${below}/*.jar` : [];
  });
  const start = mainClassOf(path, manifest.get('main-class'), () => mainClassesIn(join(folder, path)));
  const [, name, version] =
    /^(.+?)(?:-v?(\d.*?)(?:-(?:all|standalone|jar-with-dependencies))?)?\.[jw]ar$/i.exec(basename(path)) ?? [];
  return {
    name,
    version: manifest.get('implementation-version') ?? version,
    settings: () => ({
      runtime: 'jar',
      dependencies: [path, ...libraries].map((one) => ({ path: one })),
      ...start.settings,
    }),
    notes: [
      `${path} is the service${libraries.length > 0 ? `, and ${libraries.join(' and ')} are its libraries` : ''}.`,
      ...(rivals.length > 0
        ? [`If it is ${rivals.map((rival) => rival.path).join(' or ')} instead, change "dependencies".`]
        : []),
      start.note,
    ],
  };
}

/** The setting that names the main class, where the manifest does not. */
export function mainClassOf(
  source: string,
  inManifest: string | undefined,
  search: () => readonly string[],
): { settings: object; note: string } {
  if (inManifest !== undefined) return { settings: {}, note: `It starts ${inManifest}, as its manifest says.` };
  const [first, ...others] = search();
  if (first === undefined)
    return { settings: {}, note: `No main class was found in ${source}: set "vars.main-class".` };
  const choice = others.length > 0 ? ` To start ${others.slice(0, 3).join(' or ')}, change "vars.main-class".` : '';
  return { settings: { vars: { 'main-class': first } }, note: `It starts ${first}.${choice}` };
}

/** The classes that seem to have a main method. */
export function mainClassesIn(jar: string): string[] {
  return withBundle([jar], ({ entries }) =>
    entries
      .filter(({ path }) => /^[^$-]+\.class$/.test(path))
      .filter((entry) => {
        const bytes = entry.read();
        return classHoldsText(bytes, 'main') && classHoldsText(bytes, '([Ljava/lang/String;)V');
      })
      .map(({ path }) => path.slice(0, -'.class'.length).replaceAll('/', '.'))
      .sort(),
  );
}
