// Git's objects, loose and in packs. They are stored without compression, since most of the bytes are jars.
import { createHash } from 'node:crypto';
import { closeSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Blocks } from '../blocks.js';
import { chunksOf, digestPieces, wholeFile, type Piece } from '../pieces.js';

const PACKED_TYPES = { commit: 1, tree: 2, blob: 3, tag: 4 } as const;
export type ObjectType = keyof typeof PACKED_TYPES;

const ZLIB_HEADER = Buffer.from([0x78, 0x01]);
const MAX_STORED_BLOCK = 0xffff;
const ADLER_BASE = 65521;
/** So many bytes cannot carry Adler's sums out of 31 bits. */
const ADLER_RUN = 3800;
const PACK_HEADER_SIZE = 12;
/** Further on, an index needs a second table of offsets. */
const MAX_PACK_OFFSET = 2 ** 31 - 1;

const headerOf = (type: ObjectType, content: Piece): Buffer => Buffer.from(`${type} ${content.length}\0`);

export function objectId(type: ObjectType, content: Piece): string {
  return digestPieces('sha1', [headerOf(type, content), content]);
}

/** Below the objects folder. */
export function loosePath(id: string): string {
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
    writeFileSync(descriptor, stream.next(Buffer.alloc(0), true));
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

export function withChecksum(bytes: Buffer): Buffer {
  return Buffer.concat([bytes, createHash('sha1').update(bytes).digest()]);
}

/** A zlib stream of stored blocks. Node's zlib takes several times as long over it, and cannot go on from call to call. */
class StoredStream {
  private header: Buffer = ZLIB_HEADER;
  private low: number = 1;
  private high: number = 0;

  next(plain: Buffer, isLast: boolean = false): Buffer {
    const blocks = Math.max(1, Math.ceil(plain.length / MAX_STORED_BLOCK));
    const bytes = Buffer.allocUnsafe(this.header.length + 5 * blocks + plain.length + (isLast ? 4 : 0));
    let at = this.header.copy(bytes);
    this.header = Buffer.alloc(0);
    for (let block = 0; block < blocks; block++) {
      const start = block * MAX_STORED_BLOCK;
      const length = Math.min(MAX_STORED_BLOCK, plain.length - start);
      at = bytes.writeUInt8(Number(isLast && block === blocks - 1), at);
      at = bytes.writeUInt16LE(length, at);
      at = bytes.writeUInt16LE(length ^ 0xffff, at);
      at += plain.copy(bytes, at, start, start + length);
    }
    this.sum(plain);
    if (isLast) bytes.writeUInt32BE(this.high * 0x10000 + this.low, at);
    return bytes;
  }

  /** Adler-32. */
  private sum(plain: Buffer): void {
    let { low, high } = this;
    for (let at = 0; at < plain.length; low %= ADLER_BASE, high %= ADLER_BASE) {
      for (const end = Math.min(plain.length, at + ADLER_RUN); at < end; at++) {
        low = (low + (plain[at] as number)) | 0;
        high = (high + low) | 0;
      }
    }
    [this.low, this.high] = [low, high];
  }
}
