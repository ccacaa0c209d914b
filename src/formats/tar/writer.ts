// GNU tar's dialect, because dpkg reads its long names and refuses pax headers.
import { FormatError } from '../../support/errors.js';
import type { ArchiveEntry } from '../archive-entry.js';
import { padding, type Piece } from '../pieces.js';

export const TAR_BLOCK = 512;
const NAME_LENGTH = 100;
const MAX_SIZE = 8 ** 11 - 1;
const TYPE_FLAGS = { file: '0', link: '2', directory: '5' } as const;
/** The last space of the checksum, the dialect's mark, and root as owner and group. */
const BLANK_HEADER = Buffer.alloc(TAR_BLOCK)
  .fill(' ', 155, 156)
  .fill('ustar  ', 257, 264)
  .fill('root', 265, 269)
  .fill('root', 297, 301);
const SLAB_SIZE = 96 << 10;

let unused = Buffer.alloc(0);

export interface TarInput extends ArchiveEntry {
  /** Default: 0, so that the owner need not exist before the archive is unpacked. */
  readonly uid?: number;
  readonly gid?: number;
}

interface Header extends Pick<TarInput, 'uid' | 'gid'> {
  readonly name: string;
  readonly flag: string;
  readonly size: number;
  readonly mode: number;
  readonly time: number;
  readonly owner: string;
  readonly group: string;
  readonly target: string;
}

export function writeTar(entries: readonly TarInput[], time: number): Piece[] {
  return [...streamTar(entries, time)];
}

/** Makes each header only when it is needed, which for many files halves the memory in use. */
export function* streamTar(entries: Iterable<TarInput>, time: number): Generator<Piece> {
  for (const entry of entries) {
    yield headersOf(entry, time);
    if (!entry.content) continue;
    yield entry.content;
    yield padding(entry.content.length, TAR_BLOCK);
  }
  yield Buffer.alloc(2 * TAR_BLOCK);
}

/** A package may have a hundred thousand headers, and cutting them from larger buffers is far quicker. */
function zeroes(length: number): Buffer {
  if (unused.length < length) unused = Buffer.alloc(Math.max(length, SLAB_SIZE));
  const bytes = unused.subarray(0, length);
  unused = unused.subarray(length);
  return bytes;
}

function headersOf(entry: TarInput, time: number): Buffer {
  const { path, type, mode, owner, group, uid, gid, content, target = '' } = entry;
  const name = type === 'directory' ? `${path}/` : path;
  const size = content?.length ?? 0;
  if (size > MAX_SIZE) throw new FormatError(`${path} is larger than the 8 GiB that tar can hold`);
  const nameAt = longNameSize(target);
  const headerAt = nameAt + longNameSize(name);
  const bytes = zeroes(headerAt + TAR_BLOCK);
  if (nameAt > 0) writeLongName(bytes, 0, 'K', target);
  if (headerAt > nameAt) writeLongName(bytes, nameAt, 'L', name);
  writeHeader(bytes, headerAt, { name, flag: TYPE_FLAGS[type], size, mode, time, owner, group, uid, gid, target });
  return bytes;
}

/** A name that does not fit in the header goes before it, as a member of its own. */
function longNameSize(text: string): number {
  const length = text === '' ? 0 : Buffer.byteLength(text);
  return length > NAME_LENGTH ? TAR_BLOCK * (2 + Math.floor(length / TAR_BLOCK)) : 0;
}

function writeLongName(bytes: Buffer, at: number, flag: string, text: string): void {
  const size = bytes.write(text, at + TAR_BLOCK) + 1;
  const name = '././@LongLink';
  writeHeader(bytes, at, {
    name,
    flag,
    size,
    mode: 0o644,
    time: 0,
    owner: 'root',
    group: 'root',
    uid: 0,
    gid: 0,
    target: '',
  });
}

function writeHeader(bytes: Buffer, at: number, header: Header): void {
  const { name, flag, size, mode, time, owner, group, uid = 0, gid = 0, target } = header;
  bytes.set(BLANK_HEADER, at);
  bytes.write(name, at, NAME_LENGTH);
  writeNumber(bytes, mode, at + 100, 7);
  writeNumber(bytes, uid, at + 108, 7);
  writeNumber(bytes, gid, at + 116, 7);
  writeNumber(bytes, size, at + 124, 11);
  writeNumber(bytes, time, at + 136, 11);
  bytes[at + 156] = flag.charCodeAt(0);
  if (target !== '') bytes.write(target, at + 157, NAME_LENGTH);
  if (owner !== 'root') bytes.fill(0, at + 265, at + 297).write(owner, at + 265, 32);
  if (group !== 'root') bytes.fill(0, at + 297, at + 329).write(group, at + 297, 32);
  writeNumber(bytes, tarChecksum(bytes, at), at + 148, 6);
}

/** In octal, and a NUL. GNU tar marks a number that is too large for that by its highest bit. */
function writeNumber(block: Buffer, value: number, at: number, digits: number): void {
  let rest = value;
  for (let digit = at + digits - 1; digit >= at; digit--, rest = Math.floor(rest / 8)) block[digit] = 0x30 + (rest % 8);
  if (rest > 0)
    block
      .fill(0, at, at + digits)
      .fill(0x80, at, at + 1)
      .writeUInt32BE(value, at + digits - 3);
}

/** The sum of a header's bytes, with spaces in the checksum's own place. */
export function tarChecksum(bytes: Buffer, start: number = 0): number {
  let sum = 0;
  for (let at = start; at < start + TAR_BLOCK; at++) sum += bytes[at] as number;
  for (let at = start + 148; at < start + 156; at++) sum += 0x20 - (bytes[at] as number);
  return sum;
}
