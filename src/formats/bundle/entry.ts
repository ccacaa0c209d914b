import { FormatError } from '../../support/errors.js';
import type { FileRange } from '../pieces.js';
import type { ZipArchive, ZipEntry } from '../zip/reader.js';

export interface BundleEntry {
  /** Relative, with forward slashes and no last one. It never leaves the bundle. */
  readonly path: string;
  readonly kind: 'file' | 'executable' | 'link' | 'directory';
  readonly size: number;
  /** For an entry of a zip, so that it can be copied without inflating. */
  readonly zipped?: { readonly archive: ZipArchive; readonly entry: ZipEntry };
  /** For a file in a folder, so that it can be copied without being held in memory. */
  readonly range?: FileRange;
  /** For a folder on the disk: where it is, and all the names in it, wanted or not. */
  readonly listing?: { readonly location: string; readonly names: readonly string[] };
  /** For a link: its target. */
  read(): Buffer;
}

export function movedTo(entry: BundleEntry, path: string): BundleEntry {
  const { kind, size, zipped, range } = entry;
  return { path, kind, size, zipped, range, read: () => entry.read() };
}

const UNUSUAL = /(^|\/)\.{0,2}(\/|$)|^[A-Za-z]:\/|\0/;
const LEAVES = /(^|\/)\.\.(\/|$)|^\/.|^[A-Za-z]:\/|\0/;

/** An archive entry's name as a path inside the bundle; empty for the root. */
export function safePath(name: string): string {
  const path = name.endsWith('/') ? name.slice(0, -1) : name;
  if (!UNUSUAL.test(path)) return path;
  if (LEAVES.test(path)) throw refusal(`its entry ${JSON.stringify(name)} lies outside it`);
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

/** Bytes that are not UTF-8 are read as U+FFFD, so the file could only ship under another name. */
export function requireUtf8Name(path: string): void {
  if (path.includes('\uFFFD')) throw new FormatError(`the name ${path} is not UTF-8`, undefined, 'Rename that file.');
}

export function refusal(cause: string): FormatError {
  return new FormatError(cause, undefined, 'Remove that entry, or put a plain file in its place.');
}
