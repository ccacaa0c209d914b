// Reads an ELF file as the loader does, by its segments, since a stripped one may have no sections.
import type { Piece } from '../pieces.js';
import { bytesAt, damaged, nameAt, offsetOf, type Binary, type Mapping } from './binary.js';

const MAGIC = '\x7fELF';
const HEADER_BYTES = 52;
const LINUX_ABIS = [0, 3];
/** A program, and a shared library or position-independent program. */
const LOADABLE_TYPES = [2, 3];
const SEGMENT = { load: 1, dynamic: 2, interpreter: 3 };
const TAG = { end: 0, needed: 1, strings: 5, soname: 14, oldRunPath: 15, runPath: 29, versionNeeds: 0x6ffffffe };
const WEAK_VERSION = 2;
const MAX_VERSIONS = 4096;

type NumberReader = (bytes: Buffer, at: number, size: number) => number;

/** Nothing unless it is a program or shared library that Linux loads. */
export function readElf(file: Piece): Binary | undefined {
  if (file.length < HEADER_BYTES) return undefined;
  const start = bytesAt(file, 0, HEADER_BYTES);
  if (start.toString('latin1', 0, 4) !== MAGIC || !LINUX_ABIS.includes(start.readUInt8(7))) return undefined;
  const [word, bigEndian] = [start[4] === 2 ? 8 : 4, start[5] === 2];
  const number: NumberReader = (bytes, at, size) => {
    if (size === 8) return Number(bigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at));
    return bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  };
  if (!LOADABLE_TYPES.includes(number(start, 16, 2))) return undefined;

  const header = bytesAt(file, 0, 40 + 3 * word);
  const [rowBytes, rows] = [8 + 6 * word, number(header, 32 + 3 * word, 2)];
  const table = bytesAt(file, number(header, 24 + word, word), rows * rowBytes);
  const segments = Array.from({ length: rows }, (_, index) => {
    const field = (place: number): number => number(table, index * rowBytes + place * word, word);
    return { type: number(table, index * rowBytes, 4), offset: field(1), address: field(2), size: field(4) };
  });
  const ofType = (wanted: number): Mapping[] => segments.filter(({ type, size }) => type === wanted && size > 0);
  const [loaded, [dynamic], [interpreter]] = [
    ofType(SEGMENT.load),
    ofType(SEGMENT.dynamic),
    ofType(SEGMENT.interpreter),
  ];
  if (loaded.some(({ offset, size }) => offset + size > file.length)) throw damaged();

  const tags = dynamic ? readTags(bytesAt(file, dynamic.offset, dynamic.size), word, number) : [];
  const values = (wanted: number): number[] => tags.flatMap(([tag, value]) => (tag === wanted ? value : []));
  const name = (index: number): string => nameAt(file, offsetOf(loaded, values(TAG.strings)[0] ?? -1) + index);
  const [versionsAt] = values(TAG.versionNeeds);
  const versions = versionsAt === undefined ? [] : readVersions(file, offsetOf(loaded, versionsAt), number, name);
  const versionsOf = (library: string): string[] =>
    versions.flatMap(([of, version]) => (of === library ? version : []));
  return {
    format: 'elf',
    machine: number(start, 18, 2),
    bits: word === 8 ? 64 : 32,
    bigEndian,
    soname: values(TAG.soname).map(name)[0],
    needs: Object.fromEntries(values(TAG.needed).map((index) => [name(index), versionsOf(name(index)).sort()])),
    hasRunPath: values(TAG.runPath).length + values(TAG.oldRunPath).length > 0,
    interpreter: interpreter && nameAt(file, interpreter.offset),
  };
}

function readTags(bytes: Buffer, word: number, number: NumberReader): [tag: number, value: number][] {
  const tags: [number, number][] = [];
  for (let at = 0; at + 2 * word <= bytes.length && number(bytes, at, word) !== TAG.end; at += 2 * word)
    tags.push([number(bytes, at, word), number(bytes, at + word, word)]);
  return tags;
}

/** A chain of libraries, each with a chain of versions. In both, a record's last field says how far off the next is. */
function readVersions(
  file: Piece,
  start: number,
  number: NumberReader,
  name: (index: number) => string,
): [library: string, version: string][] {
  let count = 0;
  function chain(at: number): { at: number; record: Buffer }[] {
    if (++count > MAX_VERSIONS) throw damaged();
    const record = bytesAt(file, at, 16);
    const next = number(record, 12, 4);
    return [{ at, record }, ...(next === 0 ? [] : chain(at + next))];
  }
  return chain(start).flatMap(({ at, record: library }) =>
    chain(at + number(library, 8, 4))
      .filter(({ record }) => !(number(record, 4, 2) & WEAK_VERSION))
      .map(({ record }): [string, string] => [name(number(library, 4, 4)), name(number(record, 8, 4))]),
  );
}
