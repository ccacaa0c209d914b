import { readFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { withBundle } from '../../formats/bundle/bundle.js';
import { errorCode, EzbakeError, FormatError, inFile } from '../../support/errors.js';
import { decodeExactly } from '../../support/text.js';
import { dependencyItem } from './dependencies.js';
import type { Budget } from './evaluator/budget.js';
import { identity } from './evaluator/print.js';
import { asMap, asText, at, EMPTY_MAP, field, is, isSequence, itemsOf, keyword } from './evaluator/value.js';
import { lazy, mapEntries, vector, type Dict, type Entry, type Value } from './evaluator/value.js';
import { artifactOf, BUILT_IN, dependencyRecord } from './layer.js';
import { mergeProjects } from './merge.js';
import type { ClojureFile } from './project-file.js';

/** The project.clj that `:parent-project` names. `fetch` gives the path of a jar. */
export async function findParent(
  entry: Entry,
  child: ClojureFile,
  fetch: (coordinates: string) => Promise<string>,
): Promise<ClojureFile> {
  const coords = at(entry.place, () => field(entry.get(), 'coords'));
  if (coords === null) return at(entry.place, () => parentOnDisk(field(entry.get(), 'path'), child));
  const coordinates = at(entry.place, () => {
    const { value } = dependencyItem(dependencyRecord(coords, entry.place));
    if (typeof value === 'string' && /^[\w.-]+:[\w.-]+:[^:/\\]+$/.test(value)) return value;
    throw new FormatError(':coords must be [group/artifact "version"]');
  });
  const jar = await fetch(coordinates).catch((error: unknown) => {
    if (!(error instanceof EzbakeError)) throw error;
    const { reason, details, fix } = error;
    throw new EzbakeError(`the parent project cannot be read: ${reason}`, { ...entry.place, details, fix });
  });
  const path = `META-INF/leiningen/${coordinates.split(':').slice(0, 2).join('/')}/project.clj`;
  const text = inFile(coordinates, 'Name a parent that Leiningen built.', () =>
    withBundle([jar], (bundle) => {
      const found = bundle.get(path) ?? bundle.get('project.clj');
      if (!found) throw new FormatError(`its jar has no ${path}`);
      return decodeExactly(found.read());
    }),
  );
  return { text, file: `${coordinates}!project.clj` };
}

function parentOnDisk(path: Value, child: ClojureFile): ClojureFile {
  if (typeof path !== 'string' || child.folder === undefined) {
    throw new FormatError(':parent-project needs :coords, or in a project on disk a :path');
  }
  const file = posix.isAbsolute(path) ? path : posix.join(posix.dirname(child.file), path);
  const location = resolve(child.folder, path);
  try {
    const text = inFile(file, 'Correct the file.', () => decodeExactly(readFileSync(location)));
    return { text, file, folder: dirname(location) };
  } catch (error) {
    if (error instanceof EzbakeError) throw error;
    const fix = "Make :path name the parent's project.clj.";
    throw new FormatError(`the parent project ${file} cannot be read (${errorCode(error)})`, undefined, fix);
  }
}

/** The parent's keys, or keys within keys, that `:inherit` lists. */
export function inheritedKeys(parent: Dict, options: Value, budget: Budget): Dict {
  const selected = itemsOf(field(options, 'inherit')).reduce<Value>((all, keys) => {
    const isAll = is(keys, 'keyword') && keys.name === 'leiningen.parent/all';
    const part = isAll ? parent : select(parent, isSequence(keys) ? keys.items : [keys], budget);
    return mergeProjects(all, part, budget);
  }, EMPTY_MAP);
  const only = field(options, 'only-deps');
  const names = (isSequence(only) ? only.items : only === null ? undefined : [only])?.map(artifactOf);
  const isWanted = (dependency: Value): boolean => names?.includes(asText(field(dependency, 'artifact'))) ?? true;
  return mapEntries(asMap(selected), (entry, key) =>
    key === ':dependencies' ? { ...entry, get: () => vector(itemsOf(entry.get()).filter(isWanted)) } : entry,
  );
}

function select(map: Value, [key = keyword(''), ...inner]: readonly Value[], budget: Budget): Dict {
  const printed = identity(key, budget);
  const entry = is(map, 'map') ? map.entries.get(printed) : undefined;
  if (!entry) return EMPTY_MAP;
  const get = inner.length === 0 ? entry.get : lazy(() => select(entry.get(), inner, budget));
  return { kind: 'map', entries: new Map([[printed, { ...entry, get }]]) };
}

/** The child has the last word. */
export function inherit(inherited: Dict, child: Dict, budget: Budget): Dict {
  const isMereDefault = (key: string, { place }: Entry): boolean => place === BUILT_IN && inherited.entries.has(key);
  const own = new Map([...child.entries].filter(([key, entry]) => !isMereDefault(key, entry)));
  const merged = asMap(mergeProjects(inherited, { kind: 'map', entries: own }, budget));
  return mapEntries(merged, (entry, key) => {
    const [first, second] = [own.get(key), inherited.entries.get(key)];
    if (key !== ':managed-dependencies' || !first || !second) return entry;
    // Among managed versions it is the first that counts.
    return { ...entry, get: () => vector([...itemsOf(first.get()), ...itemsOf(second.get())]) };
  });
}
