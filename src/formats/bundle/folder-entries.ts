import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { skippedNames } from '../../support/own-names.js';
import { isInside } from '../../support/paths.js';
import { compareText } from '../../support/text.js';
import { checkEntryCount, checkEntrySize } from '../archive-limits.js';
import { wholeFile, type FileRange } from '../pieces.js';
import { refusal, requireUtf8Name, type BundleEntry } from './entry.js';

/** Whether a file or folder, by its path in the bundle, is part of it. A folder that is not is never opened. */
export type Keep = (path: string) => boolean;

export interface FolderOptions {
  /** A link that leaves the folder but stays within this one is followed; other links are listed as links. */
  readonly boundary?: string;
  readonly keep?: Keep;
}

/** A class, since a function of its own for each of many files would keep much else in memory. */
class FileEntry implements BundleEntry {
  constructor(
    readonly path: string,
    readonly kind: BundleEntry['kind'],
    readonly range: FileRange,
  ) {}

  get size(): number {
    return this.range.length;
  }

  read(): Buffer {
    return readFileSync(this.range.file);
  }
}

export function folderEntries(folder: string, { boundary, keep }: FolderOptions = {}): BundleEntry[] {
  const root = realpathSync(folder);
  const limit = boundary === undefined ? root : realpathSync(boundary);
  const entries: BundleEntry[] = [];

  function addFolder(location: string, prefix: string, ancestors: readonly string[]): void {
    if (ancestors.includes(location)) throw refusal(`its link ${prefix.slice(0, -1)} makes a loop`);
    const names = readdirSync(location).sort(compareText);
    if (prefix !== '') {
      const listing = { location, names };
      entries.push({ path: prefix.slice(0, -1), kind: 'directory', size: 0, listing, read: () => Buffer.alloc(0) });
    }
    const skipped = skippedNames(names);
    const above = [...ancestors, location];
    const wanted = names.filter((name) => !skipped.includes(name));
    const before = entries.length;
    const inside = location + sep;
    for (const name of wanted) {
      const path = prefix + name;
      if (keep?.(path) ?? true) add(inside + name, path, above);
    }
    // A folder of which nothing is kept goes too.
    if (wanted.length > 0 && entries.length === before && prefix !== '') entries.pop();
  }

  function add(location: string, path: string, ancestors: readonly string[]): void {
    checkEntryCount(entries.length + 1);
    requireUtf8Name(path);
    const stats = lstatSync(location);
    if (stats.isSymbolicLink()) {
      const real = existsSync(location) ? realpathSync(location) : undefined;
      const staysInRoot = real !== undefined && isInside(root, real) && isInside(root, location);
      if (real !== undefined && !staysInRoot && isInside(limit, real)) return add(real, path, ancestors);
      const written = readlinkSync(location);
      const target =
        staysInRoot && (isAbsolute(written) || written.startsWith('..'))
          ? relative(dirname(location), real) || '.'
          : written;
      entries.push({ path, kind: 'link', size: 0, read: () => Buffer.from(target.replaceAll(sep, '/')) });
      return;
    }
    if (stats.isDirectory()) return addFolder(location, `${path}/`, ancestors);
    if (!stats.isFile()) throw refusal(`${path} is a device, socket or pipe, not a file`);
    checkEntrySize(path, stats.size);
    entries.push(new FileEntry(path, stats.mode & 0o100 ? 'executable' : 'file', wholeFile(location, stats)));
  }

  addFolder(root, '', []);
  return entries;
}
