import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { readPieces, slicePiece, wholeFile } from '../pieces.js';
import type { BundleEntry } from './entry.js';

/** Whether it is a native program, and no archive that starts with one. */
export function isProgramFile(file: string): boolean {
  if (/\.([jw]ar|zip)$/i.test(file) || !statSync(file).isFile()) return false;
  return /^(\x7fELF|MZ)/.test(readPieces([slicePiece(wholeFile(file), 0, 4)]).toString('latin1'));
}

export function programEntries(file: string): BundleEntry[] {
  const range = wholeFile(file);
  return [{ path: basename(file), kind: 'executable', size: range.length, range, read: () => readFileSync(file) }];
}
