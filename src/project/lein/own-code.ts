import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import type { Settings } from '../schema/settings.js';
import { asText, attempt, entryOf, field, isSequence, isTruthy, itemsOf } from './evaluator/value.js';
import type { Dict, Entry } from './evaluator/value.js';
import type { LeinProject } from './lein-project.js';
import type { SettingsWriter } from './settings-writer.js';
import { patternsOf } from './uberjar.js';

/** Its value is often code that reads files; being there is all that matters. */
function asksForAot(project: Dict): boolean {
  const namespaces = attempt(() => field(project, 'aot'));
  return namespaces === undefined || (isSequence(namespaces) ? namespaces.items.length > 0 : isTruthy(namespaces));
}

/** `jar` is the project as its uberjar sees it. False where it has none of its folders, and so no code of its own. */
export function writeOwnCode(lein: LeinProject, jar: Dict, folder: string, writer: SettingsWriter): boolean {
  const exists = (path: string): boolean => existsSync(resolve(folder, path));
  const pathsIn = (key: string, setting: string): string[] => {
    const entry = entryOf(jar, key);
    if (writer.isOverridden(setting)) return [];
    return writer.need(setting, entry, () => itemsOf(entry?.get()).map(asText), '[FOLDER]');
  };
  const sources = pathsIn('source-paths', 'own-code.source-paths');
  const java = pathsIn('java-source-paths', 'own-code.source-paths').filter(exists);
  const resources = pathsIn('resource-paths', 'own-code.resource-paths');
  if (![...sources, ...java, ...resources].some(exists) && !writer.hasOverrideWithin('own-code')) return false;

  const head: Entry = { key: null, place: entryOf(lein.view([]), 'name')?.place, get: () => lein.artifact };
  writer.record('own-code', head);
  writer.put('own-code.artifact', head);
  writer.set('own-code.source-paths', [...new Set([...sources, ...java])]);
  writer.set('own-code.resource-paths', [...new Set(resources)]);
  for (const key of ['source-paths', 'resource-paths']) writer.record(`own-code.${key}`, entryOf(jar, key) ?? head);
  writer.put('own-code.exclusions', entryOf(jar, 'jar-exclusions'), patternsOf);
  writer.put('own-code.inclusions', entryOf(jar, 'uberjar-inclusions') ?? entryOf(jar, 'jar-inclusions'), patternsOf);

  const turnOn = (setting: string, cause: string): void =>
    writer.put(setting, { ...head, place: entryOf(jar, cause)?.place }, () => true);
  if (asksForAot(jar)) turnOn('own-code.aot', 'aot');
  // `lein install` does not apply :uberjar, so an :aot there alone leaves no compiled jar to ask for.
  if (asksForAot(lein.view([])) && sources.some(exists)) turnOn('own-code.compiled', 'aot');
  if (java.length > 0) turnOn('own-code.compiled', 'java-source-paths');
  return true;
}

const CONTRIBUTIONS = ['ext/config', 'ext/cli', 'ext/cli_defaults', 'ext/bin', 'ext/docs', 'ext/ezbake.conf', 'puppet'];

/** As in lein-ezbake, only the dependencies that the project names contribute files, and that goes for itself too. */
export function excludeUnnamed(
  unnamed: readonly string[],
  lein: LeinProject,
  folder: string,
  writer: SettingsWriter,
): void {
  const { 'own-code': own, 'exclude-resources-from': given = [], resources } = writer.data as Partial<Settings>;
  const found = CONTRIBUTIONS.flatMap(
    (name) => own?.['resource-paths'].map((path) => posix.join(path, name)) ?? [],
  ).find((path) => existsSync(resolve(folder, path)));
  if (found && unnamed.includes(lein.artifact) && !resources?.['include-dir']) {
    const message = `${found} is not gathered, because :dependencies does not list ${lein.artifact.replace(':', '/')} itself`;
    writer.warn(entryOf(lein.view([]), 'name'), message);
  }
  const added = unnamed.filter((name) => found || name !== lein.artifact);
  if (added.length > 0) writer.set('exclude-resources-from', [...new Set([...given, ...added])]);
}
