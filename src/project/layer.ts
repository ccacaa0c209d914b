import type { Assignment, ProjectSource, RawMap, RawValue } from './project.js';

/** A value as one place wrote it. `null` is a key without a value. */
export interface Written {
  readonly value: string | null | readonly Written[] | ReadonlyMap<string, Written>;
  readonly line?: number;
  /** Tagged `!replace`. */
  readonly replace?: boolean;
  /** How a `null` was spelt, where it was. */
  readonly spelling?: string;
}

export const EMPTY_SOURCE: ProjectSource = { data: {}, origins: {} };

/** The settings that are a program's arguments. */
const ARGUMENTS = /(^prebuild|command|-args(-cli)?)$/;

export function isWrittenMap(value: Written['value']): value is ReadonlyMap<string, Written> {
  return value instanceof Map;
}

export function isRawMap(value: RawValue | undefined): value is RawMap {
  return typeof value === 'object' && !Array.isArray(value);
}

/** A layer that sets one dotted path. */
export function writtenAt(path: string, value: Written): Written {
  return path.split('.').reduceRight((inner, key): Written => ({ value: new Map([[key, inner]]) }), value);
}

function toRaw({ value }: Written): RawValue | undefined {
  if (value === null || typeof value === 'string') return value ?? undefined;
  if (!isWrittenMap(value)) return value.flatMap((item) => (item.value === null ? [] : [toRaw(item) ?? '']));
  return Object.fromEntries(
    [...value].flatMap(([key, item]) => (item.value === null ? [] : [[key, toRaw(item) ?? '']])),
  );
}

/** To a program, `null` and `~` are words like any other. */
function withNullsAsText(written: Written): Written {
  if (!Array.isArray(written.value)) return written;
  const items = written.value as Written[];
  return { ...written, value: items.map((item) => (item.spelling ? { ...item, value: item.spelling } : item)) };
}

/** Lays `layer` over `source`: maps merge, lists append, anything else replaces, and a key without a value does nothing. */
export function applyLayer(
  source: ProjectSource,
  layer: Written,
  by: Omit<Assignment, 'line' | 'value'>,
): ProjectSource {
  const origins = new Map(Object.entries(source.origins));

  function merge(before: RawValue | undefined, given: Written, path: string): RawValue | undefined {
    const written = ARGUMENTS.test(path) ? withNullsAsText(given) : given;
    const { value, line, replace } = written;
    if (value === null && !replace) return before;
    if (replace) for (const key of origins.keys()) if (key.startsWith(`${path}.`)) origins.delete(key);
    const kept = replace ? undefined : before;
    if (path !== '') {
      const assignment = { ...by, line, value: isWrittenMap(value) ? undefined : toRaw(written) };
      origins.set(path, [...(origins.get(path) ?? []), assignment]);
    }
    if (value === null || typeof value === 'string') return value ?? undefined;
    const below = (key: string | number): string => (path === '' ? `${key}` : `${path}.${key}`);

    if (isWrittenMap(value)) {
      const indexed =
        Array.isArray(kept) &&
        value.size > 0 &&
        [...value.keys()].every((key) => /^\d+$/.test(key) && +key < kept.length);
      const entries = new Map(indexed || isRawMap(kept) ? Object.entries(kept) : []);
      for (const [key, item] of value) {
        const merged = merge(entries.get(key), item, below(key));
        if (merged === undefined) entries.delete(key);
        else entries.set(key, merged);
      }
      return indexed ? [...entries.values()] : Object.fromEntries(entries);
    }

    const items = Array.isArray(kept) ? [...kept] : [];
    for (const item of value) {
      const added = merge(undefined, item, below(items.length));
      if (added !== undefined) items.push(added);
    }
    return items;
  }

  const data = merge(source.data, layer, '') as RawMap;
  return { data, origins: Object.fromEntries(origins) };
}
