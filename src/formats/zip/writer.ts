import { crc32, deflateRawSync } from 'node:zlib';
import { Blocks } from '../blocks.js';
import {
  CENTRAL_HEADER,
  DEFLATED,
  END_RECORD,
  LOCAL_HEADER,
  SEE_ZIP64,
  STORED,
  UNIX_TIME_FIELD,
  ZIP64_END_RECORD,
  ZIP64_FIELD,
  ZIP64_LOCATOR,
  type ZipHeader,
  type ZipTime,
} from './entry.js';

const UTF8_NAMES = 0x0800;
const UNIX_TIME_SIZE = 9;
const ZIP64_OFFSET_SIZE = 12;

/** Writes a zip front to back, with Zip64 where it is needed. `write` must use its block before it returns. */
export class ZipWriter {
  count: number = 0;
  private readonly body: Blocks;
  private readonly directoryBlocks: Buffer[] = [];
  private readonly directory: Blocks = new Blocks((block) => this.directoryBlocks.push(Buffer.from(block)));

  constructor(write: (block: Buffer) => void) {
    this.body = new Blocks(write);
  }

  add(name: string, content: Buffer, { time, unixTime }: ZipTime): void {
    const deflated = content.length > 0 ? deflateRawSync(content) : content;
    const method = deflated.length < content.length ? DEFLATED : STORED;
    this.addCompressed(
      name,
      { method, time, unixTime, crc: crc32(content), size: content.length },
      method === STORED ? content : deflated,
    );
  }

  /** Adds bytes that are compressed already. An entry is under 4 GiB, so only offsets and the count can need Zip64. */
  addCompressed(name: string, header: ZipHeader, compressed: Buffer): void {
    const { body, directory } = this;
    const offset = body.length;
    const nameSize = Buffer.byteLength(name);
    const timeSize = header.unixTime === undefined ? 0 : UNIX_TIME_SIZE;
    const far = offset >= SEE_ZIP64;

    const local = body.reserve(30 + nameSize + timeSize);
    body.data.setUint32(local, LOCAL_HEADER, true);
    writeSharedFields(body.data, local + 4, header, compressed.length, nameSize, timeSize);
    writeNameAndTime(body, local + 30, name, header);
    body.append(compressed);

    const extraSize = timeSize + (far ? ZIP64_OFFSET_SIZE : 0);
    const central = directory.reserve(46 + nameSize + extraSize);
    const { data } = directory;
    data.setUint32(central, CENTRAL_HEADER, true);
    data.setUint16(central + 4, 45, true);
    writeSharedFields(data, central + 6, header, compressed.length, nameSize, extraSize);
    // No comment, disk number or attributes.
    data.setUint16(central + 32, 0);
    data.setFloat64(central + 34, 0);
    data.setUint32(central + 42, Math.min(offset, SEE_ZIP64), true);
    writeNameAndTime(directory, central + 46, name, header);
    if (far) {
      const field = central + 46 + nameSize + timeSize;
      data.setUint16(field, ZIP64_FIELD, true);
      data.setUint16(field + 2, 8, true);
      data.setBigUint64(field + 4, BigInt(offset), true);
    }
    this.count++;
  }

  finish(): void {
    const { body, directory, count } = this;
    const start = body.length;
    directory.flush();
    for (const block of this.directoryBlocks) body.append(block);
    if (count >= 0xffff || start >= SEE_ZIP64) body.append(zip64End(count, start, directory.length));
    const end = Buffer.alloc(22);
    end.writeUInt32LE(END_RECORD);
    end.writeUInt16LE(Math.min(count, 0xffff), 8);
    end.writeUInt16LE(Math.min(count, 0xffff), 10);
    end.writeUInt32LE(directory.length, 12);
    end.writeUInt32LE(Math.min(start, SEE_ZIP64), 16);
    body.append(end);
    body.flush();
  }
}

function writeSharedFields(
  data: DataView,
  at: number,
  header: ZipHeader,
  compressedSize: number,
  nameSize: number,
  extraSize: number,
): void {
  data.setUint16(at, 20, true);
  data.setUint16(at + 2, UTF8_NAMES, true);
  data.setUint16(at + 4, header.method, true);
  data.setUint32(at + 6, header.time, true);
  data.setUint32(at + 10, header.crc, true);
  data.setUint32(at + 14, compressedSize, true);
  data.setUint32(at + 18, header.size, true);
  data.setUint16(at + 22, nameSize, true);
  data.setUint16(at + 24, extraSize, true);
}

function writeNameAndTime({ bytes, data }: Blocks, start: number, name: string, { unixTime }: ZipTime): void {
  const at = start + bytes.write(name, start);
  if (unixTime === undefined) return;
  data.setUint16(at, UNIX_TIME_FIELD, true);
  data.setUint16(at + 2, 5, true);
  data.setUint8(at + 4, 1);
  data.setUint32(at + 5, unixTime, true);
}

/** The Zip64 end record and its locator. */
function zip64End(count: number, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(76);
  bytes.writeUInt32LE(ZIP64_END_RECORD);
  bytes.writeBigUInt64LE(44n, 4);
  bytes.writeUInt16LE(45, 12);
  bytes.writeUInt16LE(45, 14);
  bytes.writeBigUInt64LE(BigInt(count), 24);
  bytes.writeBigUInt64LE(BigInt(count), 32);
  bytes.writeBigUInt64LE(BigInt(length), 40);
  bytes.writeBigUInt64LE(BigInt(start), 48);
  bytes.writeUInt32LE(ZIP64_LOCATOR, 56);
  bytes.writeBigUInt64LE(BigInt(start + length), 64);
  bytes.writeUInt32LE(1, 72);
  return bytes;
}
