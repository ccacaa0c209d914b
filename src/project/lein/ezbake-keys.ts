import * as z from 'zod';
import { EzbakeError } from '../../support/errors.js';
import { nearest } from '../../support/suggest.js';
import type { RawValue } from '../project.js';
import { settingsSchema } from '../schema/settings.js';
import { vars } from '../schema/vars.js';
import { DEPENDENCY_EXAMPLE, dependencyItem, exclusionsOf } from './dependencies.js';
import {
  asMap,
  at,
  attempt,
  entryOf,
  field,
  itemsOf,
  nameOf,
  type Dict,
  type Entry,
  type Value,
} from './evaluator/value.js';
import { artifactOf, dependencyRecord, recordsOf } from './layer.js';
import { historyOf } from './merge.js';
import type { Item, SettingsWriter } from './settings-writer.js';

type Shape = Readonly<Record<string, z.core.$ZodType>>;

/** Settings that have keys of their own in `defproject`. Any other can stand under `:lein-ezbake`. */
export const LEININGEN_KEYS =
  /^(name|version|(managed-)?dependencies|exclusions|repositories|mirrors|local-repo|offline|checksum|pedantic|uberjar-(name|exclusions|merge-with))$/;

function shapeOf(schema: z.core.$ZodType): Shape | undefined {
  if (schema instanceof z.ZodObject) return schema.shape;
  const isWrapper =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return isWrapper ? shapeOf(schema.unwrap()) : undefined;
}

/** Where the Clojure spelling differs from the setting's. */
const CONVERSIONS: Readonly<Record<string, (value: Value, writer: SettingsWriter) => RawValue | undefined>> = {
  'exclude-resources-from': exclusionsOf,
  'classpath-jars': (jars, writer) =>
    itemsOf(jars).map((jar) => ({
      ...(writer.plain(asMap(jar)) as object),
      artifact: artifactOf(field(jar, 'artifact')),
    })),
  'vars.java-versions': (value, writer) => {
    const versions = writer.plain(value);
    return typeof versions === 'string' ? versions.trim().split(/\s+/) : versions;
  },
};

export function writeEzbakeKeys(project: Dict, writer: SettingsWriter): void {
  const entry = entryOf(project, 'lein-ezbake');
  const shape = Object.fromEntries(Object.entries(settingsSchema.shape).filter(([key]) => !LEININGEN_KEYS.test(key)));
  const settings = at(entry?.place, () => asMap(entry?.get()));
  writeMap('', settings, shape, writer);
}

function writeMap(prefix: string, map: Dict, shape: Shape, writer: SettingsWriter): void {
  for (const entry of map.entries.values()) {
    const key = at(entry.place, () => nameOf(entry.key));
    const schema = Object.hasOwn(shape, key) ? shape[key] : undefined;
    if (schema) {
      writeSetting(prefix + key, entry, shapeOf(schema), writer);
    } else {
      const where = prefix === '' ? ':lein-ezbake' : `:${prefix.slice(0, -1)}`;
      writer.warn(entry, `:${key} is not known in ${where}, and is ignored${adviceOn(prefix, key, shape)}`);
    }
  }
}

function adviceOn(prefix: string, key: string, shape: Shape): string {
  // The fork's options for the service, which its administrators cannot edit. Ours have one list.
  if (prefix + key === 'vars.java-args-dist') return '; add its options to :java-args';
  if (prefix === '' && Object.hasOwn(vars.shape, key)) return '; it belongs under :vars';
  if (['', 'vars.'].includes(prefix) && Object.hasOwn(settingsSchema.shape, key)) {
    return `; it belongs directly under ${LEININGEN_KEYS.test(key) ? 'defproject' : ':lein-ezbake'}`;
  }
  const similar = nearest(key, Object.keys(shape));
  return similar === undefined ? '' : `; did you mean :${similar}?`;
}

function writeSetting(path: string, entry: Entry, shape: Shape | undefined, writer: SettingsWriter): void {
  if (path === 'prebuild' && historyOf(entry).some(({ place }) => place?.file?.includes('!'))) {
    const fix = "Do not inherit it; give it in the project's own file.";
    throw new EzbakeError("a parent project's jar may not supply :prebuild", { ...entry.place, fix });
  }
  if (path === 'additional-uberjars') {
    const items = (all: Value): Item[] => recordsOf(all, dependencyRecord, entry.place).map(dependencyItem);
    return writer.putItems(path, entry, items, DEPENDENCY_EXAMPLE);
  }
  if (!shape) {
    const convert = CONVERSIONS[path];
    return writer.put(path, entry, convert && ((value) => convert(value, writer)));
  }
  // A map from --set merges with this one, so it stands in only for one that cannot be evaluated.
  const read = (): Dict => writer.need(path, entry, () => asMap(entry.get()), '{key: value}');
  const map = writer.isOverridden(path) ? attempt(read) : read();
  writer.record(path, entry);
  if (map) writeMap(`${path}.`, map, shape, writer);
}
