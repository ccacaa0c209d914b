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
export function* streamTar(entries: readonly TarInput[], time: number): Generator<Piece> {
  for (const entry of entries) yield* entryPieces(entry, time);
  yield Buffer.alloc(2 * TAR_BLOCK);
}

function entryPieces(entry: TarInput, time: number): Piece[] {
  const { path, type, mode, owner, group, uid, gid, content, target = '' } = entry;
  const name = type === 'directory' ? `${path}/` : path;
  const size = content?.length ?? 0;
  if (size > MAX_SIZE) throw new FormatError(`${path} is larger than the 8 GiB that tar can hold`);
  return [
    ...longName('K', target),
    ...longName('L', name),
    headerBlock({ name, flag: TYPE_FLAGS[type], size, mode, time, owner, group, uid, gid, target }),
    ...(content ? [content, padding(size, TAR_BLOCK)] : []),
  ];
}

function longName(flag: string, text: string): Buffer[] {
  if (Buffer.byteLength(text) <= NAME_LENGTH) return [];
  const bytes = Buffer.from(`${text}\0`);
  const size = bytes.length;
  const header = { name: '././@LongLink', flag, size, mode: 0o644, time: 0, owner: 'root', group: 'root', target: '' };
  return [headerBlock(header), bytes, padding(size, TAR_BLOCK)];
}

// A package may have a hundred thousand headers, so this takes its memory from Node's pool, and seldom calls `write`.
function headerBlock({ name, flag, size, mode, time, owner, group, uid = 0, gid = 0, target }: Header): Buffer {
  const block = Buffer.from(BLANK_HEADER);
  block.write(name, 0, NAME_LENGTH);
  writeNumber(block, mode, 100, 7);
  writeNumber(block, uid, 108, 7);
  writeNumber(block, gid, 116, 7);
  writeNumber(block, size, 124, 11);
  writeNumber(block, time, 136, 11);
  block[156] = flag.charCodeAt(0);
  if (target !== '') block.write(target, 157, NAME_LENGTH);
  if (owner !== 'root') block.fill(0, 265, 297).write(owner, 265, 32);
  if (group !== 'root') block.fill(0, 297, 329).write(group, 297, 32);
  writeNumber(block, tarChecksum(block), 148, 6);
  return block;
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
export function tarChecksum(block: Buffer): number {
  let sum = 0;
  for (let at = 0; at < TAR_BLOCK; at++) sum += block[at] ?? 0;
  for (let at = 148; at < 156; at++) sum += 0x20 - (block[at] ?? 0);
  return sum;
}
