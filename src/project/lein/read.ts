import { LEIN_PROJECT_FILE, type ProjectSource, type RawValue } from '../project.js';
import { writeDependencies } from './dependencies.js';
import { asText, at, EMPTY_MAP, entryOf, field, is, isSequence, isTruthy, nameOf } from './evaluator/value.js';
import type { Dict, Value } from './evaluator/value.js';
import { writeEzbakeKeys } from './ezbake-keys.js';
import { BUILT_IN, builtIn } from './layer.js';
import { openLeinProject, type LeinOptions, type LeinProject } from './lein-project.js';
import { excludeUnnamed, writeOwnCode } from './own-code.js';
import { writeRepositories } from './repositories.js';
import { SettingsWriter } from './settings-writer.js';
import { writeUberjarRules } from './uberjar.js';
import { warnOfUnreadKeys } from './unread-keys.js';

export type { FetchArtifact, LeinOptions } from './lein-project.js';

/** What project.clj says with these profiles, in ezbake.yaml's shape. No JVM is started, and no code is run. */
export async function readLeinProject(options: LeinOptions): Promise<ProjectSource> {
  return leinSettings(await openLeinProject(options), options);
}

export function leinSettings(
  lein: LeinProject,
  { folder, profiles, overridden, reporter }: Pick<LeinOptions, 'folder' | 'profiles' | 'overridden' | 'reporter'>,
): ProjectSource {
  return at({ file: LEIN_PROJECT_FILE }, () => {
    // As in `lein uberjar`: :uberjar applies before the named profiles, and the default ones add nothing to the jar.
    const { defaults } = lein.profiles;
    const active = lein.profiles.select(profiles);
    const uberjar = lein.profiles.select(['uberjar']).filter((name) => !active.includes(name));
    const project = lein.view(active);
    const early = profiles.length === 0 ? [] : active.filter((name) => defaults.includes(name));
    const build = lein.view([...early, ...uberjar, ...active.filter((name) => !early.includes(name))]);
    const jar = lein.view([...uberjar, ...active], defaults);

    const writer = new SettingsWriter(lein.world, overridden, reporter);
    writeIdentity(project, writer);
    if (hasPePrefix(lein, active)) prefixName(writer);
    writeRepositories(build, lein.repositoryAuth(), writer);
    writer.put('pedantic', entryOf(jar, 'pedantic?'), pedanticOf);
    const self = { artifact: lein.artifact, installed: lein.view([]) };
    const unnamed = writeDependencies(jar, writeOwnCode(lein, jar, folder, writer) ? self : undefined, writer);
    writer.put('uberjar-name', entryOf(build, 'uberjar-name'), (name) => jarName(name, project, writer));
    writeUberjarRules(jar, writer);
    writer.put('bootstrap-merge', builtIn('replace'));
    writer.put('hook-tools', builtIn(true));
    writeEzbakeKeys(project, writer);
    warnOfUnreadKeys(jar, self.installed, writer);
    excludeUnnamed(unnamed, lein, folder, writer);
    return { data: writer.data, origins: writer.origins };
  });
}

function writeIdentity(project: Dict, writer: SettingsWriter): void {
  const unlessEmpty = (value: Value): RawValue | undefined => writer.plain(value) || undefined;
  for (const key of ['name', 'version', 'description', 'url']) writer.put(key, entryOf(project, key), unlessEmpty);
  writer.put('license', entryOf(project, 'license') ?? entryOf(project, 'licenses'), (given) => {
    const licenses = isSequence(given) ? given.items : [given];
    const names = licenses.map((license) => (is(license, 'map') ? field(license, 'name') : license));
    return names.flatMap((name) => (name ? asText(name) : [])).join(', ') || undefined;
  });
}

/** Leiningen's default, `:ranges`, warns of what the lock file settles for us. */
function pedanticOf(value: Value): string | undefined {
  if (!isTruthy(value)) return undefined;
  const name = value === true ? 'warn' : nameOf(value);
  return name === 'ranges' ? undefined : name === 'abort' ? name : 'warn';
}

/** The built-in profile prefixes the name that it finds, and a later profile may give another. */
function hasPePrefix({ profiles }: LeinProject, active: readonly string[]): boolean {
  if (!active.includes('pe') || !profiles.isBuiltIn('pe')) return false;
  return !entryOf(profiles.apply(EMPTY_MAP, active.slice(active.indexOf('pe'))), 'name');
}

function prefixName({ data, origins }: SettingsWriter): void {
  if (typeof data.name !== 'string' || data.name.startsWith('pe-')) return;
  data.name = `pe-${data.name}`;
  origins.name = [...(origins.name ?? []), { ...BUILT_IN, profile: 'pe', value: data.name }];
}

/** Leiningen puts the version in place of `%s`. */
function jarName(name: Value, project: Dict, writer: SettingsWriter): string | undefined {
  if (name === null) return undefined;
  return asText(name).replace('%s', () => String(writer.plain(field(project, 'version'))));
}
