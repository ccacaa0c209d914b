// An rpm header: a count, a size, an index of 16-byte entries (tag, type, offset, count) and the values.
import { FormatError } from '../../support/errors.js';
import { padding } from '../pieces.js';
import { TYPE, type HeaderLayout, type HeaderValues, type TagType, type TagValue } from './tags.js';

const MAGIC = Buffer.from([0x8e, 0xad, 0xe8, 1, 0, 0, 0, 0]);
const ENTRY_LENGTH = 16;
/** rpm's own limits. */
const MAX_HEADER_TAGS = 0xffff;
const MAX_HEADER_BYTES = 256 << 20;
const MAX_TAG_VALUES = 1 << 20;

const WIDTH: Partial<Record<TagType, number>> = { int16: 2, int32: 4, int64: 8 };
/** The most bytes that Buffer takes for a number. The size of any real file fits in them. */
const EXACT = 6;

/** Missing values and empty lists are left out, as rpm demands. */
export function writeHeader<Layout extends HeaderLayout>(layout: Layout, values: HeaderValues<Layout>): Buffer {
  const index: Buffer[] = [];
  const store: Buffer[] = [];
  let size = 0;
  for (const [name, [tag, type]] of Object.entries(layout.tags).sort(([, [a]], [, [b]]) => a - b)) {
    const value: TagValue | undefined = values[name];
    const count = typeof value === 'string' ? 1 : value?.length;
    if (value === undefined || !count) continue;
    const gap = padding(size, WIDTH[type] ?? 1);
    const bytes = encode(name, type, value);
    index.push(integers([tag, TYPE[type], size + gap.length, count]));
    store.push(gap, bytes);
    size += gap.length + bytes.length;
  }
  // The region's entry comes first, and its value, which comes last, points back over the whole index.
  const entries = index.length + 1;
  return Buffer.concat([
    MAGIC,
    integers([entries, size + ENTRY_LENGTH]),
    integers([layout.region, TYPE.binary, size, ENTRY_LENGTH]),
    ...index,
    ...store,
    integers([layout.region, TYPE.binary, 2 ** 32 - entries * ENTRY_LENGTH, ENTRY_LENGTH]),
  ]);
}

function encode(name: string, type: TagType, value: TagValue): Buffer {
  if (Buffer.isBuffer(value)) return value;
  const width = WIDTH[type];
  if (width) {
    const numbers = value as readonly number[];
    if (numbers.some((number) => number >= 256 ** width)) throw new FormatError(`its ${name} is too large for rpm`);
    return integers(numbers, width);
  }
  const texts = [value].flat() as string[];
  if (texts.some((text) => text.includes('\0'))) throw new FormatError(`its ${name} holds a NUL character`);
  return Buffer.from(`${texts.join('\0')}\0`);
}

function integers(values: readonly number[], width: number = 4): Buffer {
  const bytes = Buffer.alloc(values.length * width);
  values.forEach((value, index) => bytes.writeUIntBE(value, ...place(index, width)));
  return bytes;
}

function place(index: number, width: number): [offset: number, length: number] {
  const length = Math.min(width, EXACT);
  return [(index + 1) * width - length, length];
}

/** Reads the header at `start`. Tags that the layout lacks, or gives another type, are skipped. */
export function readHeader<Layout extends HeaderLayout>(
  layout: Layout,
  bytes: Buffer,
  start: number,
): { values: HeaderValues<Layout>; end: number } {
  const damaged = (what: string): FormatError => new FormatError(`the rpm header at byte ${start} ${what}`);
  const indexStart = start + MAGIC.length + 8;
  if (indexStart > bytes.length) throw damaged('is cut short');
  if (MAGIC.compare(bytes, start, start + 4, 0, 4) !== 0) throw damaged('is damaged');
  const [entries, size] = [bytes.readUInt32BE(indexStart - 8), bytes.readUInt32BE(indexStart - 4)];
  if (entries > MAX_HEADER_TAGS || size > MAX_HEADER_BYTES) throw damaged('is larger than rpm allows');
  const storeStart = indexStart + entries * ENTRY_LENGTH;
  if (storeStart + size > bytes.length) throw damaged('is cut short');
  const store = bytes.subarray(storeStart, storeStart + size);

  const positions = new Map<number, number>();
  for (let at = indexStart; at < storeStart; at += ENTRY_LENGTH) positions.set(bytes.readUInt32BE(at), at);
  const values: Record<string, TagValue> = {};
  for (const [name, [tag, type]] of Object.entries(layout.tags)) {
    const at = positions.get(tag);
    if (at === undefined) continue;
    const stored = bytes.readUInt32BE(at + 4);
    // Some packagers write a plain string where rpmbuild writes a localised one.
    if (stored !== TYPE[type] && !(type === 'localised' && stored === TYPE.string)) continue;
    const value = decode(type, store.subarray(bytes.readUInt32BE(at + 8)), bytes.readUInt32BE(at + 12));
    if (value === undefined) throw damaged(`has a damaged tag ${tag}`);
    values[name] = value;
  }
  return { values: values as HeaderValues<Layout>, end: storeStart + size };
}

function decode(type: TagType, bytes: Buffer, count: number): TagValue | undefined {
  const width = WIDTH[type];
  if (count > MAX_TAG_VALUES || count * (width ?? 1) > bytes.length) return undefined;
  if (type === 'binary') return bytes.subarray(0, count);
  if (width) return Array.from({ length: count }, (_, index) => bytes.readUIntBE(...place(index, width)));
  const texts: string[] = [];
  for (let at = 0; texts.length < count;) {
    const end = bytes.indexOf(0, at);
    if (end === -1) return undefined;
    texts.push(bytes.toString('utf8', at, end));
    at = end + 1;
  }
  return type === 'strings' ? texts : texts[0];
}
