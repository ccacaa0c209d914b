import { FormatError } from '../../support/errors.js';
import { readPieces, slicePiece, type Piece } from '../pieces.js';

/** What the header of a program or shared library says. */
export interface Binary {
  readonly format: 'elf' | 'pe';
  /** The CPU's number in that format. */
  readonly machine: number;
  readonly bits: 32 | 64;
  readonly bigEndian: boolean;
  /** The name by which others ask for this library. */
  readonly soname?: string;
  /** The shared libraries that it loads, each with the symbol versions that it asks for. */
  readonly needs: Readonly<Record<string, readonly string[]>>;
  readonly interpreter?: string;
  /** It names folders in which the loader is to look for libraries. */
  readonly hasRunPath?: boolean;
}

const MAX_NAME_BYTES = 1024;
/** Far above the size of any table that a linker writes. */
const MAX_TABLE_BYTES = 1 << 20;

export function bytesAt(file: Piece, at: number, length: number): Buffer {
  if (at + length > file.length || length > MAX_TABLE_BYTES) throw damaged();
  return readPieces([slicePiece(file, at, length)]);
}

/** Text that ends in a NUL. */
export function nameAt(file: Piece, at: number): string {
  const bytes = bytesAt(file, at, Math.max(1, Math.min(MAX_NAME_BYTES, file.length - at)));
  if (!bytes.includes(0)) throw damaged();
  return bytes.toString('utf8', 0, bytes.indexOf(0));
}

/** A part of the file that is mapped into memory. */
export interface Mapping {
  readonly address: number;
  readonly offset: number;
  readonly size: number;
}

export function offsetOf(mappings: readonly Mapping[], wanted: number): number {
  const mapping = mappings.find(({ address, size }) => wanted >= address && wanted < address + size);
  if (!mapping) throw damaged();
  return mapping.offset + wanted - mapping.address;
}

export function damaged(): FormatError {
  return new FormatError('this program is cut short, or its header is damaged', undefined, 'Build or fetch it again.');
}
