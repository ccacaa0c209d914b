import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { checkEntrySize } from '../formats/archive-limits.js';
import { errorCode, FormatError, locate } from '../support/errors.js';
import type { PackageView } from './packager.js';
import { FORMATS } from './registry.js';

/** Reads a package from any maker, going by its content. Paths in a tar or zip are as stored. */
export async function readPackage(file: string): Promise<PackageView> {
  try {
    const bytes = load(file);
    for (const [format, { read }] of Object.entries(FORMATS)) {
      const contents = await read(file, bytes);
      if (contents) return { format, fileName: basename(file), ...contents };
    }
    throw new FormatError('it is not a package');
  } catch (error) {
    throw locate(error, file, 'Name a whole deb, rpm, tar or zip file.');
  }
}

export function isReadable(file: string): boolean {
  return Object.values(FORMATS).some(({ ending, isOpaque }) => ending && file.endsWith(ending) && !isOpaque);
}

function load(file: string): Buffer {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new FormatError('it is not a file');
    checkEntrySize('it', stats.size);
    return readFileSync(file);
  } catch (error) {
    const code = errorCode(error);
    if (code) throw new FormatError(code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`);
    throw error;
  }
}
