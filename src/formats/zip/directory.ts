import { FormatError } from '../../support/errors.js';
import { checkEntryCount, checkEntrySize, expandsTooFar, expansionLimit } from '../archive-limits.js';
import type { ByteSource } from './byte-source.js';
import {
  CENTRAL_HEADER,
  END_RECORD,
  SEE_ZIP64,
  UNIX_TIME_FIELD,
  ZIP64_END_RECORD,
  ZIP64_FIELD,
  ZIP64_LOCATOR,
  type ZipEntry,
} from './entry.js';

const END_SIZE = 22;
const LOCATOR_SIZE = 20;
const ZIP64_END_SIZE = 56;
const HEADER_SIZE = 46;
const MAX_COMMENT = 0xffff;
const ENCRYPTED = 1;
const UNIX_HOSTS = [3, 19];
// What Windows writes when a name is not marked as UTF-8.
const CP437_FROM_0X80 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0';

const damaged = (): FormatError => new FormatError('its table of entries is damaged');

/** The entries of a zip's central directory. */
export function readDirectory(source: ByteSource): ZipEntry[] {
  const { start, length, shift } = locateDirectory(source);
  const bytes = source.view(start, length);
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries: ZipEntry[] = [];
  let stored = 0;
  let expanded = 0;
  // The recorded count is no guide: some writers let it wrap at 65,536.
  for (let at = 0; at < length;) {
    if (at + HEADER_SIZE > length || data.getUint32(at, true) !== CENTRAL_HEADER) throw damaged();
    const nameEnd = at + HEADER_SIZE + data.getUint16(at + 28, true);
    const extraEnd = nameEnd + data.getUint16(at + 30, true);
    if (extraEnd > length) throw damaged();
    const name = decodeName(bytes, at + HEADER_SIZE, nameEnd);
    if (data.getUint16(at + 8, true) & ENCRYPTED) throw new FormatError(`${name} is encrypted`);
    const entry: Mutable<ZipEntry> = {
      name,
      isDirectory: name.endsWith('/'),
      mode: (UNIX_HOSTS.includes(data.getUint8(at + 5)) && data.getUint16(at + 40, true)) || undefined,
      method: data.getUint16(at + 10, true),
      time: data.getUint32(at + 12, true),
      unixTime: undefined,
      crc: data.getUint32(at + 16, true),
      compressedSize: data.getUint32(at + 20, true),
      size: data.getUint32(at + 24, true),
      offset: data.getUint32(at + 42, true),
    };
    applyExtraFields(entry, data, nameEnd, extraEnd);
    entry.offset += shift;
    checkEntrySize(name, Math.max(entry.size, entry.compressedSize));
    checkEntryCount(entries.push(entry));
    stored += entry.compressedSize;
    expanded += entry.size;
    at = extraEnd + data.getUint16(at + 32, true);
  }
  if (stored > source.size) throw new FormatError('its entries overlap');
  if (expanded > expansionLimit(source.size)) throw expandsTooFar(source.size);
  return entries;
}

/** Whether any entry's name may match. Far quicker than reading the entries. */
export function directoryMentions(source: ByteSource, pattern: RegExp): boolean {
  const { start, length } = locateDirectory(source);
  return pattern.test(source.view(start, length).toString('latin1'));
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** `shift` is the length of whatever precedes the zip, such as a launch script, where the offsets ignore it. */
function locateDirectory(source: ByteSource, maxComment: number = 0): { start: number; length: number; shift: number } {
  const tailStart = Math.max(0, source.size - END_SIZE - maxComment);
  const tail = Buffer.from(source.view(tailStart, source.size - tailStart));
  for (let at = tail.length - END_SIZE; at >= 0; at--) {
    if (tail.readUInt32LE(at) !== END_RECORD) continue;
    const { end, length, offset } = readZip64End(source, tailStart + at) ?? {
      end: tailStart + at,
      length: tail.readUInt32LE(at + 12),
      offset: tail.readUInt32LE(at + 16),
    };
    const start = end - length;
    // A comment or a nested zip can hold the signature too.
    const plausible =
      length === 0 ? start === 0 : start >= offset && source.view(start, 4).readUInt32LE() === CENTRAL_HEADER;
    if (plausible) return { start, length, shift: start - offset };
  }
  // Few zips have a comment, so the first try reads no more than the end record.
  if (maxComment === 0) return locateDirectory(source, MAX_COMMENT);
  throw new FormatError('it is not a zip or jar file, or it is cut short');
}

function readZip64End(
  source: ByteSource,
  endRecord: number,
): { end: number; length: number; offset: number } | undefined {
  const end = endRecord - LOCATOR_SIZE - ZIP64_END_SIZE;
  if (end < 0) return undefined;
  const record = source.view(end, ZIP64_END_SIZE + LOCATOR_SIZE);
  if (record.readUInt32LE(ZIP64_END_SIZE) !== ZIP64_LOCATOR || record.readUInt32LE() !== ZIP64_END_RECORD)
    return undefined;
  checkEntryCount(Number(record.readBigUInt64LE(32)));
  return { end, length: Number(record.readBigUInt64LE(40)), offset: Number(record.readBigUInt64LE(48)) };
}

function decodeName(bytes: Buffer, start: number, end: number): string {
  let name = bytes.toString('utf8', start, end);
  if (name.includes('\uFFFD')) {
    name = bytes
      .toString('latin1', start, end)
      .replace(/[\x80-\xff]/g, (c) => CP437_FROM_0X80.charAt(c.charCodeAt(0) - 0x80));
  }
  return name.includes('\\') ? name.replaceAll('\\', '/') : name;
}

function applyExtraFields(entry: Mutable<ZipEntry>, data: DataView, start: number, end: number): void {
  for (let at = start; at + 4 <= end;) {
    const id = data.getUint16(at, true);
    const next = Math.min(end, at + 4 + data.getUint16(at + 2, true));
    at += 4;
    if (id === UNIX_TIME_FIELD && at + 5 <= next && data.getUint8(at) & 1)
      entry.unixTime = data.getUint32(at + 1, true);
    if (id === ZIP64_FIELD) {
      for (const field of ['size', 'compressedSize', 'offset'] as const) {
        if (entry[field] !== SEE_ZIP64) continue;
        if (at + 8 > next) throw damaged();
        entry[field] = Number(data.getBigUint64(at, true));
        at += 8;
      }
    }
    at = next;
  }
}
