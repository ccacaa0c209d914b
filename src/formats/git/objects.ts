// Git's objects, loose and in packs. They are stored without compression, since most of the bytes are jars.
import { createHash } from 'node:crypto';
import { closeSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Blocks } from '../blocks.js';
import { chunksOf, digestPieces, wholeFile, type Piece } from '../pieces.js';

const PACKED_TYPES = { commit: 1, tree: 2, blob: 3, tag: 4 } as const;
export type ObjectType = keyof typeof PACKED_TYPES;

export const ID_SIZE = 20;
const ZLIB_HEADER = Buffer.from([0x78, 0x01]);
const MAX_STORED_BLOCK = 0xffff;
const ADLER_BASE = 65521;
/** So many bytes cannot carry Adler's sums out of 31 bits. */
const ADLER_RUN = 3800;
const PACK_HEADER_SIZE = 12;
/** Further on, an index needs a second table of offsets. */
const MAX_PACK_OFFSET = 2 ** 31 - 1;

const EMPTY = Buffer.alloc(0);
let output: Buffer = EMPTY;

const headerOf = (type: ObjectType, content: Piece): Buffer => Buffer.from(`${type} ${content.length}\0`);

export function objectId(type: ObjectType, content: Piece): string {
  return digestPieces('sha1', [headerOf(type, content), content]);
}

/** Below the objects folder. */
function loosePath(id: string): string {
  return `${id.slice(0, 2)}/${id.slice(2)}`;
}

/** Gives the object's id. */
export function writeLoose(objects: string, type: ObjectType, content: Piece): string {
  const hash = createHash('sha1');
  const draft = join(objects, 'new');
  const descriptor = openSync(draft, 'w');
  try {
    const stream = new StoredStream();
    for (const chunk of chunksOf([headerOf(type, content), content])) {
      hash.update(chunk);
      writeFileSync(descriptor, stream.next(chunk));
    }
    writeFileSync(descriptor, stream.next(EMPTY, true));
  } finally {
    closeSync(descriptor);
  }
  const id = hash.digest('hex');
  mkdirSync(dirname(join(objects, loosePath(id))), { recursive: true });
  renameSync(draft, join(objects, loosePath(id)));
  return id;
}

export class PackWriter {
  private readonly members: { id: string; crc: number; offset: number }[] = [];
  private readonly draft: string;
  private readonly blocks: Blocks = new Blocks((block) => writeFileSync(this.draft, block, { flag: 'a' }));

  constructor(private readonly objects: string) {
    this.draft = join(objects, 'new.pack');
    this.blocks.append(Buffer.alloc(PACK_HEADER_SIZE));
  }

  get isFull(): boolean {
    return this.blocks.length > MAX_PACK_OFFSET;
  }

  /** Each object may be added once. */
  add(id: string, type: ObjectType, content: Buffer): void {
    // The type and the size, seven bits to a byte.
    const header = [(PACKED_TYPES[type] << 4) | (content.length & 15)];
    for (let rest = content.length >>> 4; rest > 0; rest >>>= 7) header.push(rest & 0x7f);
    const head = Buffer.from(header.map((byte, at) => (at < header.length - 1 ? byte | 0x80 : byte)));
    const body = new StoredStream().next(content, true);
    this.members.push({ id, crc: crc32(body, crc32(head)), offset: this.blocks.length });
    this.blocks.append(head);
    this.blocks.append(body);
  }

  /** Gives the pack's path below the objects folder, without an ending. */
  finish(): string {
    const { draft, members } = this;
    this.blocks.flush();
    writeFileSync(draft, Buffer.concat([Buffer.from('PACK'), numbers([2, members.length])]), { flag: 'r+' });
    const id = digestPieces('sha1', [wholeFile(draft)]);
    writeFileSync(draft, id, { encoding: 'hex', flag: 'a' });

    members.sort((a, b) => (a.id < b.id ? -1 : 1));
    const counts = new Array<number>(256).fill(0);
    members.forEach((member, at) => (counts[parseInt(member.id.slice(0, 2), 16)] = at + 1));
    let upTo = 0;
    const index = [
      numbers([0xff744f63, 2, ...counts.map((count) => (upTo = Math.max(upTo, count)))]),
      Buffer.from(members.map((member) => member.id).join(''), 'hex'),
      numbers(members.map(({ crc }) => crc)),
      numbers(members.map(({ offset }) => offset)),
      Buffer.from(id, 'hex'),
      Buffer.alloc(ID_SIZE),
    ];
    const name = `pack/pack-${id}`;
    writeFileSync(join(this.objects, `${name}.idx`), withChecksum(Buffer.concat(index)));
    renameSync(draft, join(this.objects, `${name}.pack`));
    return name;
  }
}

export function numbers(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, at) => bytes.writeUInt32BE(value, 4 * at));
  return bytes;
}

/** Fills the room at the end with the checksum of all before. */
export function withChecksum(bytes: Buffer): Buffer {
  return bytes.fill(createHash('sha1').update(bytes.subarray(0, -ID_SIZE)).digest(), bytes.length - ID_SIZE);
}

/** A zlib stream of stored blocks. Node's zlib takes several times as long over it, and cannot go on from call to call. */
class StoredStream {
  private header: Buffer = ZLIB_HEADER;
  private adler: number = 1;

  /** The result is valid until the next call on any stream. */
  next(plain: Buffer, isLast: boolean = false): Buffer {
    const blocks = Math.max(1, Math.ceil(plain.length / MAX_STORED_BLOCK));
    const most = ZLIB_HEADER.length + 5 * blocks + plain.length + 4;
    if (output.length < most) output = Buffer.allocUnsafe(2 * most);
    let at = this.header.copy(output);
    this.header = EMPTY;
    for (let block = 0; block < blocks; block++) {
      const part = plain.subarray(block * MAX_STORED_BLOCK, (block + 1) * MAX_STORED_BLOCK);
      at = output.writeUInt8(Number(isLast && block === blocks - 1), at);
      at = output.writeUInt16LE(part.length, at);
      at = output.writeUInt16LE(part.length ^ 0xffff, at);
      at += part.copy(output, at);
    }
    for (let start = 0; start < plain.length; start += ADLER_RUN) this.adler = adler32(plain, start, this.adler);
    return output.subarray(0, isLast ? output.writeUInt32BE(this.adler, at) : at);
  }
}

/** Takes in one run of bytes, four at a step. */
function adler32(bytes: Buffer, start: number, before: number): number {
  const end = Math.min(bytes.length, start + ADLER_RUN);
  let low = before & 0xffff;
  let high = before >>> 16;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const first = low + (bytes[at] as number);
    const second = first + (bytes[at + 1] as number);
    const third = second + (bytes[at + 2] as number);
    low = (third + (bytes[at + 3] as number)) | 0;
    high = (high + first + second + third + low) | 0;
  }
  for (; at < end; at++) high += low += bytes[at] as number;
  return (high % ADLER_BASE) * 0x10000 + (low % ADLER_BASE);
}
