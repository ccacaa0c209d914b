// The "new ASCII" cpio format, which is an rpm's payload.
import { FormatError } from '../support/errors.js';
import { statMode, type ArchiveEntry } from './archive-entry.js';
import { checkEntryCount } from './archive-limits.js';
import { padding, type Piece } from './pieces.js';

const MAGIC = '070701';
const HEADER_LENGTH = 110;
const SHORT_HEADER = /^07070X([\da-fA-F]{8})/;
/** With its padding. */
const SHORT_HEADER_LENGTH = 16;
const TRAILER = 'TRAILER!!!';
const ALIGNMENT = 4;

/** A link's content is its target. */
export function cpioContent({ content, target = '' }: ArchiveEntry): Piece {
  return content ?? Buffer.from(target);
}

/** Inodes count from 1, in the entries' order. The format has no place for owners' names. */
export function writeCpio(entries: readonly ArchiveEntry[], time: number): Piece[] {
  return [
    ...entries.flatMap((entry, index) => member(entry.path, index + 1, statMode(entry), time, cpioContent(entry))),
    ...member(TRAILER, 0, 0, 0, Buffer.alloc(0)),
  ];
}

function member(name: string, inode: number, mode: number, time: number, content: Piece): Piece[] {
  if (content.length >= 2 ** 32) throw new FormatError(`${name} is larger than the 4 GiB that cpio can hold`);
  const fields = [inode, mode, 0, 0, 1, time, content.length, 0, 0, 0, 0, Buffer.byteLength(name) + 1, 0];
  const header = Buffer.from(`${MAGIC}${fields.map((field) => field.toString(16).padStart(8, '0')).join('')}${name}\0`);
  return [header, padding(header.length, ALIGNMENT), content, padding(content.length, ALIGNMENT)];
}

export interface MemberHeader {
  readonly name: string;
  readonly size: number;
  /** For one of a set of hard links. */
  readonly inode?: number;
}

/** Each member's content, by name. rpm's short headers hold only a number, their place in `described`. */
export function readCpio(bytes: Buffer, described: readonly MemberHeader[] = []): Map<string, Buffer> {
  const members: { name: string; inode?: number; content: Buffer }[] = [];
  // Only one of a set of hard links carries the content.
  const linked = new Map<number | undefined, Buffer>();
  for (let at = 0; ;) {
    const { name, size, inode, start } = readHeader(bytes, at, described);
    if (start + size > bytes.length) throw new FormatError(`the cpio member at byte ${at} is cut short`);
    if (name === TRAILER) return new Map(members.map((each) => [each.name, linked.get(each.inode) ?? each.content]));
    const content = bytes.subarray(start, start + size);
    if (inode !== undefined && size > 0) linked.set(inode, content);
    checkEntryCount(members.push({ name, inode, content }));
    at = align(start + size);
  }
}

function readHeader(bytes: Buffer, at: number, described: readonly MemberHeader[]): MemberHeader & { start: number } {
  const header = bytes.toString('latin1', at, at + HEADER_LENGTH);
  const short = described[parseInt(SHORT_HEADER.exec(header)?.[1] ?? '', 16)];
  if (short) return { ...short, start: at + SHORT_HEADER_LENGTH };
  if (!/^07070[12][\da-f]{104}$/i.test(header)) throw new FormatError(`the cpio header at byte ${at} is damaged`);
  const field = (index: number): number => parseInt(header.slice(6 + 8 * index, 14 + 8 * index), 16);
  if (field(11) > 0xffff) throw new FormatError(`the name of the cpio member at byte ${at} is too long`);
  const nameEnd = at + HEADER_LENGTH + field(11);
  const name = bytes.toString('utf8', at + HEADER_LENGTH, nameEnd - 1);
  return { name, size: field(6), inode: field(4) > 1 ? field(0) : undefined, start: align(nameEnd) };
}

function align(offset: number): number {
  return Math.ceil(offset / ALIGNMENT) * ALIGNMENT;
}
