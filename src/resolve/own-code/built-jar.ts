import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withBundle, type Bundle } from '../../formats/bundle/bundle.js';
import { placeOf, type Project } from '../../project/project.js';
import type { OwnCode } from '../../project/schema/own-code.js';
import { attempt, EzbakeError, inFile } from '../../support/errors.js';
import type { Environment } from '../../support/reporter.js';
import { homeFolder } from '../repository/search-order.js';
import type { OwnFile } from './sources.js';

export interface BuiltJar {
  /** As the user knows it. */
  readonly name: string;
  /** Absolute. */
  readonly file: string;
  readonly paths: readonly string[];
  /** Signs that it is out of date, which are no proof. */
  readonly doubts: readonly string[];
}

interface Search {
  readonly jar?: BuiltJar;
  /** Why each of the other jars that exist is not used. */
  readonly refusals: readonly string[];
}

/** What a build adds to a jar by itself. */
const GENERATED = /\.class$|^META-INF\/|^project\.clj$/;

export const isCompiledClojure = (path: string): boolean => path.endsWith('__init.class');

/**
 * Of the jars that Leiningen has left, one that is made from today's sources: the first with compiled Clojure, or else
 * the first. Where the folders would do, only a jar beyond doubt is taken, and where they would not, there must be one.
 */
export function findBuiltJar(project: Project, own: OwnCode, sources: readonly OwnFile[], env: Environment): Search {
  const isNeeded = own.compiled || own.jar !== undefined;
  const fitting: BuiltJar[] = [];
  const [refusals, absent]: [string[], string[]] = [[], []];
  for (const name of candidates(project, own, env)) {
    const file = resolve(project.folder, name);
    if (!existsSync(file)) {
      absent.push(`${name}: not there`);
      continue;
    }
    const read = (): { fault?: string; paths: string[] } =>
      withBundle([file], (jar) => ({
        fault: faultOf(jar, statSync(file).mtimeMs, own, sources, project.folder),
        paths: jar.entries.filter(({ kind }) => kind !== 'directory').map(({ path }) => path),
      }));
    const { fault, paths } = isNeeded
      ? inFile(name, 'Build the jar again.', read)
      : (attempt(read) ?? { fault: 'it cannot be read', paths: [] });
    const doubts = doubtsAbout(paths, sources);
    const refusal = fault ?? (isNeeded ? undefined : doubts[0] && `it ${doubts[0]}`);
    if (refusal) refusals.push(`${name}: ${refusal}`);
    else fitting.push({ name, file, paths, doubts });
  }
  const jar = fitting.find(({ paths }) => paths.some(isCompiledClojure)) ?? fitting[0];
  if (jar || !isNeeded) return { jar, refusals };
  throw new EzbakeError(`${own.artifact} needs compiling, and there is no up-to-date jar of it`, {
    ...placeOf(project, 'own-code.compiled'),
    details: [...refusals, ...absent],
    fix: project.settings.prebuild
      ? 'Make prebuild build that jar, or name the one that it builds in own-code.jar.'
      : 'Run "lein install" first, or have it run each time with --set "prebuild=lein install".',
  });
}

function doubtsAbout(paths: readonly string[], sources: readonly OwnFile[]): string[] {
  const known = new Set(sources.map(({ path }) => path));
  const stray = known.size > 0 && paths.find((path) => !known.has(path) && !GENERATED.test(path));
  const lacking = leftOut(sources, new Set(paths));
  return [
    ...(stray ? [`holds ${stray}, which the project's folders do not`] : []),
    ...(lacking ? [`lacks ${lacking.file}, so that is not packaged`] : []),
  ];
}

/** A file that was moved or copied in keeps its old time, so `faultOf` passes it. Source may be there as a class. */
function leftOut(sources: readonly OwnFile[], packed: ReadonlySet<string>): OwnFile | undefined {
  return sources.find(({ path }) => {
    const compiled = path.replace(/\.java$/, '.class').replace(/\.cljc?$/, '__init.class');
    return !packed.has(path) && !packed.has(compiled) && !path.endsWith('package-info.java');
  });
}

function candidates({ settings }: Project, own: OwnCode, env: Environment): string[] {
  if (own.jar) return [own.jar];
  const [group = '', name = ''] = own.artifact.split(':');
  const file = `${name}-${settings.version}.jar`;
  const repository = (settings['local-repo'] ?? '~/.m2/repository').replace(/^~(?=\/|$)/, () => homeFolder(env));
  // The last is where `lein uberjar` leaves it under :target-path "target/%s".
  return [
    join(repository, ...group.split('.'), name, settings.version, file),
    join('target', file),
    join('target/uberjar', file),
  ];
}

/** Contents are compared, since a checkout changes every time; only a file that the jar lacks goes by its time. */
function faultOf(
  jar: Bundle,
  builtAt: number,
  own: OwnCode,
  sources: readonly OwnFile[],
  folder: string,
): string | undefined {
  if ((own.compiled || !own.jar) && !jar.entries.some(({ path }) => path.endsWith('.class')))
    return 'it holds no compiled class';
  const packed = new Map(jar.entries.map((entry) => [entry.path, entry]));
  for (const { path, file, entry } of sources) {
    if (entry.kind === 'link' || path === 'META-INF/MANIFEST.MF') continue;
    const copy = packed.get(path);
    if (copy && !copy.read().equals(entry.read())) return `${file} has changed since it was built`;
    if (!copy && statSync(resolve(folder, file)).mtimeMs > builtAt) return `${file} is newer than it`;
  }
  return undefined;
}
