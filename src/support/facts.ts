// Remembers what was worked out from files' contents, such as their digests, from one run to the next. As in git, a
// file counts as unchanged while its inode, size and times are. Forgetting a fact costs only time, so whoever reads
// files may use these functions, inside `withFacts` or not.
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync, renameSync, rmSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { crc32 } from 'node:zlib';
import { attempt } from './errors.js';
import { buildId } from './installation.js';

/** Changes whenever a file does. A file that could change without showing it has none. */
export type Stamp = string | undefined;

/** `age` counts the saves since the entry was last asked for. */
type Entry = Record<string, unknown> & { readonly path: string; readonly stamp: string; age: number };

interface Facts {
  readonly entries: Map<string, Entry>;
  /** A time that one device's clock had reached before any of the stamps in use was taken. */
  clock?: Stats;
  hasNews?: boolean;
}

const MAX_AGE = 4;
/** The coarsest tick of any file system's clock, which is FAT's. */
const LONGEST_TICK_MS = 2000;
const MAX_WAIT_MS = 20;
/** Read-only images give all their files one early time. */
const EARLIEST_REAL_TIME_MS = 1e12;
/** Longer lines would each take new memory from the system. */
const ENTRIES_A_LINE = 200;

const current = new AsyncLocalStorage<Facts>();

/** Take `stats` before reading the file. */
export function stampOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats): Stamp {
  const clock = current.getStore()?.clock;
  // A file that changed during the present tick could change again, and keep its times.
  const isSettled = ctimeMs < (clock?.dev === dev ? clock.ctimeMs : Date.now() - LONGEST_TICK_MS);
  return isSettled && ctimeMs > EARLIEST_REAL_TIME_MS ? [size, ino, mtimeMs, ctimeMs].join() : undefined;
}

export function sizeIn(stamp: string): number {
  return parseInt(stamp);
}

export function changeTimeIn(stamp: string): string {
  return stamp.slice(stamp.lastIndexOf(',') + 1);
}

export function recall<T>(path: string, stamp: Stamp, kind: string): T | undefined {
  const entry = current.getStore()?.entries.get(path);
  if (!entry || entry.stamp !== stamp) return undefined;
  entry.age = 0;
  return entry[kind] as T | undefined;
}

/** `value` must be fit for JSON, and hold for as long as the stamp does. A digest of inputs may serve as a stamp. */
export function note(path: string, stamp: Stamp, kind: string, value: unknown): void {
  const facts = current.getStore();
  if (stamp === undefined || !facts) return;
  let entry = facts.entries.get(path);
  if (entry?.stamp !== stamp) facts.entries.set(path, (entry = { path, stamp, age: 0 }));
  entry[kind] = value;
  facts.hasNews = true;
}

/** Calls `compute`, unless its result is known for the file as it is now. */
export function remember<T>(path: string, stamp: Stamp, kind: string, compute: () => T): T {
  const known = recall<T>(path, stamp, kind);
  if (known !== undefined) return known;
  const value = compute();
  note(path, stamp, kind, value);
  return value;
}

/** Writes the file `probe` until its file system's clock has ticked, so that what was written before gets stamps. */
export function settle(probe: string): void {
  const readClock = (): Stats => {
    writeFileSync(probe, '\n');
    return statSync(probe);
  };
  rmSync(probe, { force: true });
  const first = readClock();
  let clock = first;
  for (let waited = 0; waited < MAX_WAIT_MS && (clock = readClock()).ctimeMs === first.ctimeMs; waited++)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  Object.assign(current.getStore() ?? {}, { clock });
}

/** Starts each line, so that reading stops at one which is damaged, or another build's. */
function seal(body: Buffer | string): string {
  return `${buildId} ${crc32(body)} `;
}

function load(file: string, { entries }: Facts): void {
  const bytes = readFileSync(file);
  for (let start = 0, end; (end = bytes.indexOf('\n', start)) !== -1; start = end + 1) {
    const middle = bytes.indexOf('[', start);
    const body = bytes.subarray(middle, end);
    if (bytes.toString('utf8', start, middle) !== seal(body)) return;
    for (const entry of JSON.parse(body.toString()) as Entry[])
      if (entry.age++ < MAX_AGE) entries.set(entry.path, entry);
  }
}

function save(file: string, draft: string, { entries }: Facts): void {
  const all = [...entries.values()];
  for (let at = 0; at < all.length; at += ENTRIES_A_LINE) {
    const body = JSON.stringify(all.slice(at, at + ENTRIES_A_LINE));
    writeFileSync(draft, `${seal(body)}${body}\n`, { flag: at ? 'a' : 'w', encoding: 'utf8' });
  }
  renameSync(draft, file);
}

/** Runs `use` with the facts that `file` holds, and then saves them there. No other process may use `file` meanwhile. */
export function withFacts<T>(file: string, use: () => Promise<T>): Promise<T> {
  const facts: Facts = { entries: new Map() };
  const draft = `${file}.new`;
  return current.run(facts, () => {
    attempt(() => settle(draft));
    attempt(() => load(file, facts));
    return use().finally(() => facts.hasNews && attempt(() => save(file, draft, facts)));
  });
}
