// Remembers what was worked out from files' contents, such as their digests, from one run to the next. As in git, a
// file counts as unchanged while its inode, size and times are. Forgetting a fact costs only time, so whoever reads
// files may use these functions, inside `withFacts` or not.
import { readFileSync, renameSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { crc32 } from 'node:zlib';
import { attempt } from './errors.js';
import { buildId } from './installation.js';

/** Changes whenever a file does. A file that could change without showing it has none. */
export type Stamp = string | undefined;

/** `age` counts the saves since the entry was last asked for. */
type Entry = Record<string, unknown> & { stamp: string; age: number };

const MAX_AGE = 4;
/** The coarsest tick of any file system's clock, which is FAT's. */
const LONGEST_TICK_MS = 2000;
const MAX_WAIT_MS = 20;
/** Read-only images give all their files one early time. */
const EARLIEST_REAL_TIME_MS = 1e12;

const entries = new Map<string, Entry>();
/** By device: a time that its clock had reached before any of the stamps in use was taken. */
const clocks = new Map<number, number>();
let users = 0;
let lessons = 0;

/** Take `stats` before reading the file. */
export function stampOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats): Stamp {
  // A file that changed during the present tick could change again, and keep its times.
  const isSettled = ctimeMs < (clocks.get(dev) ?? Date.now() - LONGEST_TICK_MS);
  return isSettled && ctimeMs > EARLIEST_REAL_TIME_MS ? `${ino} ${size} ${mtimeMs} ${ctimeMs}` : undefined;
}

export function recall<T>(path: string, stamp: Stamp, kind: string): T | undefined {
  const entry = entries.get(path);
  if (!entry || entry.stamp !== stamp) return undefined;
  entry.age = 0;
  return entry[kind] as T | undefined;
}

/** `value` must be fit for JSON, and follow from the file's content alone. */
export function note(path: string, stamp: Stamp, kind: string, value: unknown): void {
  if (stamp === undefined || users === 0) return;
  const entry = entries.get(path);
  if (entry?.stamp === stamp) entry[kind] = value;
  else entries.set(path, { stamp, age: 0, [kind]: value });
  lessons++;
}

/** Calls `compute`, unless its result is known for the file as it is now. */
export function remember<T>(path: string, stamp: Stamp, kind: string, compute: () => T): T {
  const known = recall<T>(path, stamp, kind);
  if (known !== undefined) return known;
  const value = compute();
  note(path, stamp, kind, value);
  return value;
}

/** Writes the file `probe` to read its file system's clock. */
function readClock(probe: string): number {
  writeFileSync(probe, '\n');
  const { dev, ctimeMs } = statSync(probe);
  clocks.set(dev, ctimeMs);
  return ctimeMs;
}

/** Waits a moment for the clock to tick, so that the files just written beside `probe` get stamps. */
export function settle(probe: string): void {
  const written = readClock(probe);
  for (let waited = 0; waited < MAX_WAIT_MS && readClock(probe) === written; waited++)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/** The first line of the saved facts, which a damaged file or another build's does not have. */
function seal(body: Buffer): string {
  return `${buildId} ${crc32(body)}\n`;
}

function load(file: string): void {
  const bytes = readFileSync(file);
  const start = bytes.indexOf('\n') + 1;
  const body = bytes.subarray(start);
  if (bytes.toString('utf8', 0, start) !== seal(body)) return;
  for (const [path, entry] of JSON.parse(body.toString()) as [string, Entry][]) {
    entry.age++;
    if (!entries.has(path)) entries.set(path, entry);
  }
}

function save(file: string, draft: string): void {
  const body = Buffer.from(JSON.stringify([...entries].filter(([, { age }]) => age <= MAX_AGE)));
  writeFileSync(draft, seal(body));
  writeFileSync(draft, body, { flag: 'a' });
  renameSync(draft, file);
}

/** Runs `use` with the facts that `file` holds, and then saves them there. No other process may use `file` meanwhile. */
export async function withFacts<T>(file: string, use: () => Promise<T>): Promise<T> {
  const draft = `${file}.new`;
  const lessonsBefore = lessons;
  attempt(() => readClock(draft));
  attempt(() => load(file));
  users++;
  try {
    return await use();
  } finally {
    if (lessons > lessonsBefore) attempt(() => save(file, draft));
    if (--users === 0) entries.clear();
  }
}
