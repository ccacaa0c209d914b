import { translateJavaRegex } from '../../formats/clojure/java-regex.js';
import { describePlace, EzbakeError, FormatError } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import type { Assignment, ProjectSource, RawMap, RawValue } from '../project.js';
import type { World } from './evaluator/scope.js';
import { at, attempt, is, isSequence, mismatch, nameOf, type Entry, type Value } from './evaluator/value.js';
import { historyOf } from './merge.js';

export interface Item {
  readonly value: RawValue;
  /** An entry whose history says where the item was written. */
  readonly origin?: Entry;
}

/** Turns entries of the merged project into settings and their origins. */
export class SettingsWriter implements ProjectSource {
  readonly data: RawMap = {};
  readonly origins: Record<string, readonly Assignment[]> = {};

  constructor(
    readonly world: World,
    private readonly overridden: readonly string[],
    private readonly reporter: Reporter,
  ) {}

  isOverridden(path: string): boolean {
    return this.overridden.includes(path);
  }

  hasOverrideWithin(path: string): boolean {
    return this.overridden.some((given) => `${given}.`.startsWith(`${path}.`));
  }

  /** Evaluates what the setting at `path` needs. A failure names the `--set` that would do instead. */
  need<T>(path: string, entry: Entry | undefined, compute: () => T, example: string = 'VALUE'): T {
    try {
      return at(entry?.place ?? { file: 'project.clj' }, compute);
    } catch (error) {
      if (!(error instanceof EzbakeError)) throw error;
      const { reason, file, line } = error;
      const setting = example === 'VALUE' ? `${path}=${example}` : `'${path}=${example}'`;
      const fix = `Give the value with --set ${setting}, or write it in a form that docs/clojure-and-erb.md lists.`;
      throw new EzbakeError(`${path} cannot be worked out: ${reason}`, { file, line, fix });
    }
  }

  put(path: string, entry: Entry | undefined, convert = (value: Value) => this.plain(value)): void {
    if (!entry) return;
    if (this.isOverridden(path)) return this.record(path, entry);
    const value = this.need(path, entry, () => convert(entry.get()));
    if (value === undefined) return;
    this.set(path, value);
    this.record(path, entry, (one) => attempt(() => convert(one.get())));
  }

  /** For a list whose items have places of their own. An empty one is left out, unless `keepEmpty`. */
  putItems(
    path: string,
    entry: Entry | undefined,
    convert: (value: Value) => readonly Item[],
    { example, keepEmpty = false }: { example: string; keepEmpty?: boolean },
  ): void {
    if (!entry) return;
    if (this.isOverridden(path)) return this.record(path, entry);
    const items = this.need(path, entry, () => convert(entry.get()), `[${example}]`);
    if (items.length === 0 && !keepEmpty) return;
    this.set(
      path,
      items.map(({ value }) => value),
    );
    this.record(path, entry);
    items.forEach(({ value, origin }, index) => {
      const winner = origin && historyOf(origin).at(-1);
      if (origin) this.record(`${path}.${index}`, origin, (one) => (one === winner ? value : undefined));
    });
  }

  set(path: string, value: RawValue): void {
    const keys = path.split('.');
    const parent = keys.slice(0, -1).reduce((map, key) => (map[key] ??= {}) as RawMap, this.data);
    parent[keys.at(-1) ?? ''] = value;
  }

  record(path: string, entry: Entry, valueOf?: (one: Entry) => RawValue | undefined): void {
    this.origins[path] = historyOf(entry).flatMap((one) => {
      const value = valueOf?.(one);
      return one.place ? { ...one.place, ...(value !== undefined && { value }) } : [];
    });
  }

  warn(entry: Entry | undefined, message: string): void {
    this.reporter.warn(entry?.place ? `${describePlace(entry.place)}: ${message}` : message);
  }

  /** A value as ezbake.yaml would have it; `nil` is nothing. */
  plain(value: Value): RawValue | undefined {
    const { budget } = this.world;
    return budget.nested(() => {
      if (typeof value === 'string') budget.spendText(value.length);
      if (typeof value !== 'object' || value === null) return value ?? undefined;
      if (is(value, 'number')) return /^[\d.]+$/.test(value.text) ? value.text : String(value.value);
      if (is(value, 'regex')) return translateJavaRegex(value.source);
      if (is(value, 'function')) throw mismatch('data', value);
      if (is(value, 'map')) {
        // In a map such as :env, true is text. A flag takes that too.
        const plain = (inner: Value): RawValue | undefined =>
          typeof inner === 'boolean' ? String(inner) : this.plain(inner);
        const fields = [...value.entries.values()].map(({ key, get }) => [nameOf(key), plain(get())] as const);
        return Object.fromEntries(fields.filter(([, inner]) => inner !== undefined)) as RawMap;
      }
      if (!isSequence(value)) return value.name;
      if (is(value.items[0], 'symbol') && value.kind === 'list') {
        throw new FormatError(`Leiningen reads (${value.items[0].name} ...) as data unless a ~ comes before it`);
      }
      return value.items.map((item) => this.plain(item)).filter((item) => item !== undefined);
    });
  }
}
