// Reads ustar, GNU and pax archives. The tar library will not do: it drops the owners' names from GNU ones, as debs are.
import { FormatError } from '../../support/errors.js';
import type { ArchiveEntry } from '../archive-entry.js';
import { checkEntryCount, overLimit } from '../archive-limits.js';
import { TAR_BLOCK, tarChecksum } from './writer.js';

const MAX_EXTENDED_HEADER = 1 << 20;

const SPECIAL_TYPES: Readonly<Record<string, string>> = { 3: 'CharacterDevice', 4: 'BlockDevice', 6: 'FIFO' };

const EMPTY_BLOCK = Buffer.alloc(TAR_BLOCK);

export interface TarEntry extends ArchiveEntry<Buffer> {
  /** For a device, a pipe or the like, which is given as a file: what it is. */
  readonly special?: string;
}

/** Paths are as stored. A hard link is given as a copy of its file. */
export function readTar(bytes: Buffer): TarEntry[] {
  const entries = new Map<string, TarEntry>();
  // What extended headers have said of the next entry, under pax's names.
  let extended = new Map<string, string>();
  for (let at = 0, count = 1; ; checkEntryCount(count++)) {
    const block = bytes.subarray(at, at + TAR_BLOCK);
    if (block.length < TAR_BLOCK) throw new FormatError(`its tar data is cut short at byte ${bytes.length}`);
    if (block.equals(EMPTY_BLOCK)) return [...entries.values()];
    const size = number(block, 124, 12);
    if (number(block, 148, 8) !== tarChecksum(block) || !(size >= 0)) {
      throw new FormatError(`the tar header at byte ${at} is damaged`);
    }
    const flag = text(block, 156, 1);
    const content = bytes.subarray(at + TAR_BLOCK, at + TAR_BLOCK + size);
    at += TAR_BLOCK + (flag === '5' ? 0 : Math.ceil(size / TAR_BLOCK) * TAR_BLOCK);

    if (/[LKx]/.test(flag) && size > MAX_EXTENDED_HEADER) throw overLimit('it has an extended header of over 1 MiB');
    if (flag === 'L' || flag === 'K') extended.set(flag === 'L' ? 'path' : 'linkpath', text(content, 0, size));
    else if (flag === 'x') readPaxRecords(content, extended);
    else if (flag !== 'g') {
      const entry = toEntry(block, content, extended, entries);
      entries.set(withoutDots(entry.path), entry);
      extended = new Map();
    }
  }
}

function toEntry(
  block: Buffer,
  content: Buffer,
  extended: ReadonlyMap<string, string>,
  earlier: ReadonlyMap<string, TarEntry>,
): TarEntry {
  const prefix = text(block, 257, 6) === 'ustar' ? text(block, 345, 155) : '';
  const name = extended.get('path') ?? `${prefix && `${prefix}/`}${text(block, 0, 100)}`;
  const target = extended.get('linkpath') ?? text(block, 157, 100);
  const common = {
    path: name.replace(/\/$/, ''),
    mode: number(block, 100, 8) & 0o7777,
    owner: extended.get('uname') ?? (text(block, 265, 32) || String(number(block, 108, 8))),
    group: extended.get('gname') ?? (text(block, 297, 32) || String(number(block, 116, 8))),
  };
  const flag = text(block, 156, 1);
  if (flag === '2') return { ...common, type: 'link', target };
  if (flag === '5' || name.endsWith('/')) return { ...common, type: 'directory' };
  if (/^[07]?$/.test(flag)) return { ...common, type: 'file', content };
  if (flag !== '1') return { ...common, type: 'file', content, special: SPECIAL_TYPES[flag] ?? `type ${flag} entry` };
  const original = earlier.get(withoutDots(target));
  if (original) return { ...original, path: common.path };
  throw new FormatError(`its entry ${name} is a hard link to ${target}, which is not in it`);
}

function withoutDots(path: string): string {
  return path.replace(/^(\.\/)+/, '');
}

/** Each record is `<length> <key>=<value>\n`. */
function readPaxRecords(bytes: Buffer, into: Map<string, string>): void {
  for (let at = 0; at < bytes.length;) {
    const length = parseInt(bytes.toString('latin1', at, at + 8), 10);
    const [, key, value] = /^\d+ ([^=]+)=(.*)\n$/s.exec(bytes.toString('utf8', at, at + length)) ?? [];
    if (key === undefined || value === undefined) throw new FormatError('a pax header in its tar data is damaged');
    if (/^(path|linkpath|uname|gname)$/.test(key)) into.set(key, value);
    at += length;
  }
}

function text(bytes: Buffer, at: number, length: number): string {
  const field = bytes.subarray(at, at + length);
  const end = field.indexOf(0);
  return field.toString('utf8', 0, end === -1 ? length : end);
}

/** In octal, or in binary where the first bit is set. */
function number(block: Buffer, at: number, length: number): number {
  return block[at] === 0x80 ? block.readUIntBE(at + length - 6, 6) : parseInt(text(block, at, length).trim() || '0', 8);
}
