import { translateJavaRegex } from '../../formats/clojure/java-regex.js';
import type { RawMap } from '../project.js';
import {
  asMap,
  asText,
  attempt,
  entryOf,
  field,
  is,
  isSequence,
  isTruthy,
  itemsOf,
  nameOf,
} from './evaluator/value.js';
import type { Dict, Value } from './evaluator/value.js';
import { BUILT_IN, builtIn } from './layer.js';
import type { Item, SettingsWriter } from './settings-writer.js';

export function writeRepositories(project: Dict, auth: Dict, writer: SettingsWriter): void {
  const repositories = (all: Value): Item[] => itemsOf(all).map((one) => repositoryItem(withAuth(one, auth), writer));
  const mirrors = (all: Value): Item[] => itemsOf(all).map((one) => mirrorItem(withAuth(one, auth), writer));
  const entry = entryOf(project, 'repositories');
  // Our defaults are Leiningen's, but naming any repository turns them off, the local one included.
  if (entry?.place !== BUILT_IN) {
    writer.putItems('repositories', entry, repositories, { example: 'URL', keepEmpty: true });
    if (!writer.isOverridden('repositories')) writer.put('local-repo', builtIn('~/.m2/repository'));
  }
  writer.putItems('mirrors', entryOf(project, 'mirrors'), mirrors, { example: '{of: central, url: URL}' });
  writer.put('local-repo', entryOf(project, 'local-repo'));
  writer.put('checksum', entryOf(project, 'checksum'));
  const offline = writer.world.env.LEIN_OFFLINE === undefined ? undefined : builtIn(true);
  if (offline) writer.world.envReads.push('LEIN_OFFLINE');
  writer.put('offline', entryOf(project, 'offline?') ?? offline, (value) => isTruthy(value) || undefined);
}

/** As in Leiningen, the `:auth` profile's entry for a URL overrules the repository's own credentials. */
function withAuth(repository: Value, auth: Dict): Value {
  // Central and Clojars need none for reading; people keep theirs there for deploying.
  if (entryOf(repository, 'id')?.place === BUILT_IN) return repository;
  const url = asText(field(repository, 'url'));
  const entries = [...auth.entries.values()];
  const found =
    entries.find(({ key }) => key === url) ??
    entries.find(({ key }) => is(key, 'regex') && new RegExp(translateJavaRegex(key.source)).test(url));
  if (!found) return repository;
  return { kind: 'map', entries: new Map([...asMap(repository).entries, ...asMap(found.get()).entries]) };
}

function repositoryItem(repository: Value, writer: SettingsWriter): Item {
  const id = nameOf(field(repository, 'id'));
  const value: RawMap = { id, ...access(repository, id, writer) };
  for (const kind of ['releases', 'snapshots']) if (field(repository, kind) === false) value[kind] = false;
  return { value, origin: entryOf(repository, 'id') };
}

function mirrorItem(mirror: Value, writer: SettingsWriter): Item {
  const id = field(mirror, 'id');
  const of = is(id, 'regex') ? `/${translateJavaRegex(id.source)}/` : nameOf(id);
  const name = nameOf(field(mirror, 'name') ?? 'mirror');
  return { value: { of, ...access(mirror, name, writer) }, origin: entryOf(mirror, 'id') };
}

/** Settings are staged and shipped, so they name the variables that hold credentials and never the credentials. */
function access(repository: Value, name: string, writer: SettingsWriter): RawMap {
  const written = asText(field(repository, 'url'));
  const url = written.replace(/^(\w+:\/\/)[^/]*@/, '$1');
  const settings: RawMap = { url };
  const releases = field(repository, 'releases');
  const checksum = (is(releases, 'map') ? field(releases, 'checksum') : null) ?? field(repository, 'checksum');
  if (checksum !== null) settings.checksum = nameOf(checksum);
  const unset: string[] = [];
  for (const key of ['username', 'password']) {
    const isElsewhere = url !== written || entryOf(repository, 'creds') !== undefined;
    const source = credentialSource(repository, key, writer) ?? (isElsewhere ? 'other' : undefined);
    if (source === undefined) continue;
    const variable = source === 'other' ? `${name}_${key}`.replace(/\W/g, '_').toUpperCase() : source.variable;
    settings[`${key}-env`] = variable;
    if (source === 'other' && writer.world.env[variable] === undefined) unset.push(variable);
  }
  if (unset.length > 0) {
    const message = `credentials come only from the environment; for "${name}", set ${unset.join(' and ')}`;
    writer.warn(entryOf(repository, 'id'), message);
  }
  return settings;
}

/** `other` is a literal, `:gpg` or any source but a variable. */
function credentialSource(
  repository: Value,
  key: string,
  { world: { env, envReads } }: SettingsWriter,
): { variable: string } | 'other' | undefined {
  const before = envReads.length;
  const value = attempt(() => field(repository, key));
  const variables = (isSequence(value) ? value.items : [value]).flatMap((source) => {
    if (!is(source, 'keyword') || !/^env(\/|$)/.test(source.name)) return [];
    return (source.name === 'env' ? `LEIN_${key}` : source.name.slice('env/'.length)).toUpperCase();
  });
  const variable =
    variables.find((name) => env[name] !== undefined) ??
    variables[0] ??
    envReads.findLast((name) => typeof value === 'string' && env[name] === value) ??
    (value === null ? envReads[before] : undefined);
  if (variable !== undefined) return { variable };
  return value === null ? undefined : 'other';
}
