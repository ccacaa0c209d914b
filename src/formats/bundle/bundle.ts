import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { remember, type Stamp } from '../../support/facts.js';
import { hashFile, sha256 } from '../../support/hash.js';
import { chunksOf } from '../pieces.js';
import { openZip, type ZipArchive } from '../zip/reader.js';
import { movedTo, type BundleEntry } from './entry.js';
import { folderEntries, type FolderOptions } from './folder-entries.js';
import { checkLinks } from './links.js';
import { isProgramFile, programEntries } from './program-entries.js';
import { tarEntries } from './tar-entries.js';
import { zipEntries } from './zip-entries.js';

export type { BundleEntry };

/** The files of a folder, jar, zip or tarball, or a program alone. No path and no link leaves it. */
export interface Bundle {
  readonly entries: readonly BundleEntry[];
  get(path: string): BundleEntry | undefined;
  close(): void;
}

const TARBALL = /\.(tgz|tar\.gz|tar)$/i;
const PLAIN_ARCHIVE = /\.(zip|tgz|tar\.gz|tar)$/i;

/** Folders are listed once for each array of roots, so that an artifact ships the very files that were hashed. */
const listings = new WeakMap<readonly string[], Bundle>();

/** Of several roots, the first that has a path wins. */
function openBundle(roots: readonly string[], options: FolderOptions): Bundle {
  const archives: ZipArchive[] = [];
  const close = (): void => archives.splice(0).forEach((archive) => archive.close());

  function list(root: string): BundleEntry[] {
    if (statSync(root).isDirectory()) return folderEntries(root, options);
    if (TARBALL.test(root)) return unwrap(tarEntries(root), root);
    if (isProgramFile(root)) return programEntries(root);
    const archive = openZip(root);
    archives.push(archive);
    return unwrap(zipEntries(archive), root);
  }

  try {
    const lists = roots.map(list);
    const entries = lists.length === 1 ? (lists[0] ?? []) : firstOfEachPath(lists.flat());
    checkLinks(entries);
    const bundle: Bundle = { entries, get: (path) => entries.find((entry) => entry.path === path), close };
    if (roots.every((root) => statSync(root).isDirectory())) listings.set(roots, bundle);
    return bundle;
  } catch (error) {
    close();
    throw error;
  }
}

/** Lends an open bundle to `use`. */
export function withBundle<T>(roots: readonly string[], use: (bundle: Bundle) => T, options: FolderOptions = {}): T {
  const bundle = listings.get(roots) ?? openBundle(roots, options);
  try {
    return use(bundle);
  } finally {
    bundle.close();
  }
}

/** The entries of folders that have been listed already; else none. */
export function listedEntries(roots: readonly string[]): readonly BundleEntry[] {
  return listings.get(roots)?.entries ?? [];
}

/** The SHA-256 of an archive, or of folders' names, kinds and contents. */
export function digestBundle(roots: readonly string[]): { sha256: string; size: number } {
  const [first] = roots;
  if (first !== undefined && roots.length === 1) {
    const stats = statSync(first);
    if (stats.isFile()) return { sha256: hashFile(first), size: stats.size };
  }
  return withBundle(roots, ({ entries }) => digestEntries(roots.join('\0'), entries));
}

/** The same for some entries of a folder, which `key` tells from all others. */
export function digestEntries(key: string, entries: readonly BundleEntry[]): { sha256: string; size: number } {
  return remember(key, stampOfAll(entries), 'digest', () => readAndDigest(entries));
}

function readAndDigest(entries: readonly BundleEntry[]): { sha256: string; size: number } {
  const hash = createHash('sha256');
  let size = 0;
  for (const entry of entries) {
    const content = entry.range ?? entry.read();
    hash.update(`${entry.kind} ${content.length} ${entry.path}\0`);
    for (const chunk of chunksOf([content])) hash.update(chunk);
    size += content.length;
  }
  return { sha256: hash.digest('hex'), size };
}

function stampOfAll(entries: readonly BundleEntry[]): Stamp {
  const stamps = entries.map((entry) => {
    if (entry.kind === 'directory') return '';
    return entry.kind === 'link' ? entry.read().toString() : entry.range?.stamp;
  });
  if (stamps.includes(undefined)) return undefined;
  return sha256(entries.map(({ kind, path }, index) => `${kind} ${path}\0${stamps[index]}\0`).join(''));
}

function firstOfEachPath(entries: readonly BundleEntry[]): BundleEntry[] {
  const seen = new Set<string>();
  return entries.filter(({ path }) => !seen.has(path) && seen.add(path));
}

/** Drops the one folder that an archive is wrapped in, where it is clearly no Java package or namespace. */
function unwrap(entries: BundleEntry[], file: string): BundleEntry[] {
  if (!PLAIN_ARCHIVE.test(file)) return entries;
  const own = entries.filter(({ path }) => !/^__MACOSX(\/|$)/.test(path));
  const top = own[0]?.path.split('/')[0];
  if (top === undefined || top === 'ext' || !own.every(({ path }) => `${path}/`.startsWith(`${top}/`))) return own;
  const inner = own.filter(({ path }) => path !== top).map((entry) => movedTo(entry, entry.path.slice(top.length + 1)));
  const namedForRelease = /-v?\d/.test(top) && basename(file).startsWith(top);
  const looksLikeRoot = inner.some(({ path }) =>
    /^(package\.json$|ext\/(config\/|system-config\/|cli\/|bin\/|ezbake\.conf$))/.test(path),
  );
  return inner.length > 0 && (namedForRelease || looksLikeRoot) ? inner : own;
}
