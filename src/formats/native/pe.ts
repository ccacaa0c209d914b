import type { Piece } from '../pieces.js';
import { bytesAt, damaged, nameAt, offsetOf, type Binary } from './binary.js';

const DOS_HEADER_BYTES = 64;
const HEADER_BYTES = 24;
const SECTION_BYTES = 40;
const IMPORT_BYTES = 20;
const MAGIC_64 = 0x20b;
const DIRECTORY = { imports: 1, dotNet: 14 };
const MAX_IMPORTS = 4096;

/** Nothing unless it is a Windows program or DLL. A .NET assembly is none, since it runs on any CPU. */
export function readPe(file: Piece): Binary | undefined {
  if (file.length < DOS_HEADER_BYTES) return undefined;
  const dos = bytesAt(file, 0, DOS_HEADER_BYTES);
  const start = dos.readUInt32LE(60);
  if (dos.toString('latin1', 0, 2) !== 'MZ' || start + HEADER_BYTES > file.length) return undefined;
  const header = bytesAt(file, start, HEADER_BYTES);
  if (header.toString('latin1', 0, 4) !== 'PE\0\0') return undefined;

  const optional = bytesAt(file, start + HEADER_BYTES, header.readUInt16LE(20));
  if (optional.length < 2) throw damaged();
  const bits = optional.readUInt16LE(0) === MAGIC_64 ? 64 : 32;
  const directory = (index: number): number => {
    const at = (bits === 64 ? 112 : 96) + 8 * index;
    return at + 4 <= optional.length ? optional.readUInt32LE(at) : 0;
  };
  if (directory(DIRECTORY.dotNet) !== 0) return undefined;

  const table = bytesAt(file, start + HEADER_BYTES + optional.length, header.readUInt16LE(6) * SECTION_BYTES);
  const sections = Array.from({ length: table.length / SECTION_BYTES }, (_, index) => {
    const field = (at: number): number => table.readUInt32LE(index * SECTION_BYTES + at);
    return { address: field(12), size: field(16), offset: field(20) };
  });
  if (sections.some(({ offset, size }) => offset + size > file.length)) throw damaged();

  const names: string[] = [];
  for (let at = directory(DIRECTORY.imports); at !== 0; at += IMPORT_BYTES) {
    const name = bytesAt(file, offsetOf(sections, at), IMPORT_BYTES).readUInt32LE(12);
    if (name === 0) break;
    if (names.push(nameAt(file, offsetOf(sections, name))) > MAX_IMPORTS) throw damaged();
  }
  const needs = Object.fromEntries(names.map((name) => [name, []]));
  return { format: 'pe', machine: header.readUInt16LE(4), bits, bigEndian: false, needs };
}
