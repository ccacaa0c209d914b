import { pairs } from '../../formats/clojure/form.js';
import { FormatError } from '../../support/errors.js';
import { DEFAULT_REPOSITORIES } from '../schema/repositories.js';
import type { Budget } from './evaluator/budget.js';
import { asMap, at, entryOf, is, isSequence, isTruthy, field, itemsOf, lazy, mapEntries } from './evaluator/value.js';
import { mismatch, nameOf, record, vector, type Dict, type Entry, type Value } from './evaluator/value.js';
import { LIST_RULES, merge, tagged, tagsOn } from './merge.js';

export const BUILT_IN = { file: 'built-in' };

export const builtIn = (value: Value): Entry => ({ key: null, place: BUILT_IN, get: () => value });

/** `group:artifact`, from `group/artifact` or a lone name. */
export function artifactOf(id: Value | undefined): string {
  const [group = '', artifact = group] = nameOf(id).split(/[/:]/);
  return `${group}:${artifact}`;
}

/** `[group/artifact "1.0" :option value]` as a map, whose `:version` entry has the vector's place. */
export function dependencyRecord(spec: Value, place: Entry['place']): Value {
  if (!isSequence(spec)) throw mismatch('a dependency such as [group/artifact "1.0"]', spec);
  const [id, ...rest] = spec.items;
  const [version = null, ...options] = rest.length % 2 === 0 ? [null, ...rest] : rest;
  const named = pairs(options).map(([key, value]) => [nameOf(key), tagged(value, { replace: false, displace: false })]);
  return tagged(record({ ...Object.fromEntries(named), artifact: artifactOf(id), version }, place), tagsOn(spec));
}

/** `[id url]` or `[id {:url url}]` as a map, whose `:id` entry has the vector's place. */
function repositoryRecord(spec: Value, place: Entry['place']): Value {
  const [id = null, options = null] = itemsOf(spec);
  const given = typeof options === 'string' ? record({ url: options }, place) : asMap(options);
  const entries = new Map([...given.entries, ...record({ id }, place).entries]);
  const { replace, displace } = tagsOn(spec);
  return { ...given, entries, replace: replace || given.replace, displace: displace || given.displace };
}

const ITEM_RECORDS = new Map([
  [':dependencies', dependencyRecord],
  [':managed-dependencies', dependencyRecord],
  [':repositories', repositoryRecord],
  [':mirrors', repositoryRecord],
]);

/** A list's items as maps that merge key by key, each placed on its own line. */
export function recordsOf(items: Value, toRecord: typeof dependencyRecord, outer: Entry['place']): Value[] {
  return itemsOf(items)
    .filter((item) => item !== null)
    .map((item) => {
      const place = { ...outer, ...(isSequence(item) ? item.place : undefined) };
      return at(place, () => toRecord(item, place));
    });
}

function inProfile(map: Dict, profile: string, outer?: Entry['place']): Dict {
  return mapEntries(map, (entry) => {
    const place = { ...(entry.place ?? outer), profile };
    const get = lazy(() => {
      const value = entry.get();
      return is(value, 'map') ? inProfile(value, profile, place) : value;
    });
    return { ...entry, place, get };
  });
}

function normalize(map: Dict, budget: Budget, startOf: (key: string) => Value): Dict {
  return mapEntries(map, (entry, key) => {
    const toRecord = ITEM_RECORDS.get(key);
    const rule = LIST_RULES.get(key);
    if (!toRecord && !rule) return entry;
    const compute = (): Value => {
      const given = entry.get();
      const items =
        toRecord && given !== null ? tagged(vector(recordsOf(given, toRecord, entry.place)), tagsOn(given)) : given;
      return rule ? tagged(merge(startOf(key), items, budget, rule).value, tagsOn(given)) : items;
    };
    return { ...entry, get: lazy(() => at(entry.place, compute)) };
  });
}

/** A profile's map, ready to merge. */
export function profileLayer(content: Value, profile: string, budget: Budget, place: Entry['place']): Dict {
  if (content !== null && !is(content, 'map'))
    throw new FormatError(`the profile :${profile} is not a map or a vector`);
  return normalize(inProfile(asMap(content), profile, place), budget, () => vector([]));
}

/** The keys of `defproject` with Leiningen's defaults, ready for profiles to merge into. */
export function projectLayer(keys: Dict, budget: Budget): Dict {
  const repositories = vector(
    isTruthy(field(keys, 'omit-default-repositories'))
      ? []
      : DEFAULT_REPOSITORIES.map((repository) => record(repository, BUILT_IN)),
  );
  const defaults = record(
    {
      dependencies: vector([]),
      repositories,
      'source-paths': vector(['src']),
      'resource-paths': vector(['resources']),
      'uberjar-exclusions': vector([]),
      'uberjar-merge-with': record({}),
    },
    BUILT_IN,
  );
  const normalized = normalize(keys, budget, (key) => (key === ':repositories' ? repositories : vector([])));
  const own = mapEntries(normalized, (entry, key) => {
    const fallback = defaults.entries.get(key);
    if (!fallback) return entry;
    // The defaults use up a tag, except on the lists that have rules of their own.
    const tags = LIST_RULES.has(key) ? {} : { replace: false, displace: false };
    return {
      ...entry,
      get: () => (keys.entries.get(key)?.get() === null ? fallback.get() : tagged(entry.get(), tags)),
    };
  });
  const omission = entryOf(keys, 'omit-default-repositories');
  const placed = mapEntries(defaults, (entry, key) =>
    key === ':repositories' && omission ? { ...entry, place: omission.place } : entry,
  );
  return { kind: 'map', entries: new Map([...placed.entries, ...own.entries]) };
}
