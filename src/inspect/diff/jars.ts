import { openZip, type ZipArchive } from '../../formats/zip/reader.js';
import { attempt, FormatError } from '../../support/errors.js';
import type { SideFile } from './side.js';

export interface JarChange {
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly changed: readonly string[];
}

/** Undefined for a file that is not a readable jar. */
export function openJar(path: string, file?: SideFile): ZipArchive | undefined {
  try {
    return path.endsWith('.jar') && file?.read ? openZip(file.read()) : undefined;
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

export function compareJars(before: ZipArchive, after: ZipArchive): JarChange {
  const names = (jar: ZipArchive): string[] =>
    jar.entries.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name);
  return {
    added: names(after).filter((name) => !before.get(name)),
    removed: names(before).filter((name) => !after.get(name)),
    changed: names(after).filter((name) => before.get(name) && before.get(name)?.crc !== after.get(name)?.crc),
  };
}

/** Undefined for an entry that is absent or damaged. */
export function readEntry(jar: ZipArchive, name: string): Buffer | undefined {
  const entry = jar.get(name);
  return entry && attempt(() => jar.read(entry));
}
