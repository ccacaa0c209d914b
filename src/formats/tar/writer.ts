// GNU tar's dialect, because dpkg reads its long names and refuses pax headers.
import { FormatError } from '../../support/errors.js';
import type { ArchiveEntry } from '../archive-entry.js';
import { padding, type Piece } from '../pieces.js';

export const TAR_BLOCK = 512;
const NAME_LENGTH = 100;
const MAX_SIZE = 8 ** 11 - 1;
const TYPE_FLAGS = { file: '0', link: '2', directory: '5' } as const;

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
  return [...entries.flatMap((entry) => entryPieces(entry, time)), Buffer.alloc(2 * TAR_BLOCK)];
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
  const header = { name: '././@LongLink', mode: 0o644, time: 0, owner: 'root', group: 'root', target: '' };
  return [headerBlock({ ...header, flag, size: bytes.length }), bytes, padding(bytes.length, TAR_BLOCK)];
}

function headerBlock({ name, flag, size, mode, time, owner, group, uid = 0, gid = 0, target }: Header): Buffer {
  const block = Buffer.alloc(TAR_BLOCK);
  const octal = (value: number, at: number, digits: number): number =>
    block.write(`${value.toString(8).padStart(digits, '0')}\0`, at);
  // GNU tar marks a number that is too large for octal by its highest bit.
  const id = (value: number, at: number): number =>
    value < 8 ** 7 ? octal(value, at, 7) : block.fill(0x80, at, at + 1).writeUInt32BE(value, at + 4);
  block.write(name, 0, NAME_LENGTH);
  octal(mode, 100, 7);
  id(uid, 108);
  id(gid, 116);
  octal(size, 124, 11);
  octal(time, 136, 11);
  block.write(flag, 156);
  block.write(target, 157, NAME_LENGTH);
  block.write('ustar  ', 257);
  block.write(owner, 265, 32);
  block.write(group, 297, 32);
  block.fill(' ', 148, 156);
  octal(tarChecksum(block), 148, 6);
  return block;
}

/** The sum of a header's bytes, with spaces in the checksum's own place. */
export function tarChecksum(block: Buffer): number {
  let sum = 0;
  for (let at = 0; at < block.length; at++) sum += at >= 148 && at < 156 ? 0x20 : (block[at] as number);
  return sum;
}
