// Checks every entry's CRC. Strung together as the members of one gzip file, many entries take zlib one call, which
// runs off the main thread and checks each member's CRC and size by itself.
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32, createInflateRaw, gunzip } from 'node:zlib';
import { discard } from '../../support/discard.js';
import { inLanes } from '../../support/lanes.js';
import { GZIP_HEADER } from '../gzip.js';
import { DEFLATED, STORED, type ZipEntry } from './entry.js';
import type { ZipArchive } from './reader.js';

const BATCH_SIZE = 1 << 20;
const GZIP_TRAILER_SIZE = 8;

/** The first entry whose bytes do not match its CRC or size. Those in a method that Java cannot read are passed over. */
export async function findDamage(archive: ZipArchive): Promise<ZipEntry | undefined> {
  const damaged = new Set<ZipEntry>();
  const check = async (entries: readonly ZipEntry[]): Promise<boolean> =>
    (entries.length === 1 ? isWhole(archive, entries[0] as ZipEntry) : areWhole(archive, entries)).catch(() => false);
  await inLanes(batchesOf(archive.entries), async (batch) => {
    if (await check(batch)) return;
    for (const entry of batch) if (!(await check([entry]))) return void damaged.add(entry);
  });
  return archive.entries.find((entry) => damaged.has(entry));
}

function* batchesOf(entries: readonly ZipEntry[]): Generator<ZipEntry[]> {
  let batch: ZipEntry[] = [];
  let size = 0;
  for (const entry of entries.filter(({ method }) => method === STORED || method === DEFLATED)) {
    const weight = Math.max(entry.size, entry.compressedSize);
    if (size + weight > BATCH_SIZE && batch.length > 0) {
      yield batch;
      [batch, size] = [[], 0];
    }
    batch.push(entry);
    size += weight;
  }
  if (batch.length > 0) yield batch;
}

/** An entry of any size, in constant memory. */
async function isWhole(archive: ZipArchive, entry: ZipEntry): Promise<boolean> {
  let [crc, size] = [0, 0];
  async function sum(parts: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    for await (const part of parts) {
      crc = crc32(part, crc);
      if ((size += part.length) > entry.size) return;
    }
  }
  const parts = archive.compressedParts(entry);
  // Some writers mark an entry without bytes as deflated.
  if (entry.method === STORED || entry.compressedSize === 0) await sum(parts);
  else await pipeline(parts, createInflateRaw({ chunkSize: 256 << 10 }), sum);
  return crc === entry.crc && size === entry.size;
}

async function areWhole(archive: ZipArchive, entries: readonly ZipEntry[]): Promise<boolean> {
  const overhead = GZIP_HEADER.length + GZIP_TRAILER_SIZE;
  const members = Buffer.allocUnsafe(entries.reduce((sum, entry) => sum + overhead + entry.compressedSize, 0));
  let [at, size] = [0, 0];
  for (const entry of entries) {
    const bytes = archive.compressed(entry);
    if (entry.method === STORED) {
      if (bytes.length !== entry.size || crc32(bytes) !== entry.crc) return false;
      continue;
    }
    members.set(GZIP_HEADER, at);
    members.set(bytes, at + GZIP_HEADER.length);
    at = members.writeUInt32LE(entry.crc, at + GZIP_HEADER.length + bytes.length);
    at = members.writeUInt32LE(entry.size, at);
    size += entry.size;
  }
  if (at === 0) return true;
  const plain = await promisify(gunzip)(members.subarray(0, at), { chunkSize: size + 64, maxOutputLength: size + 1 });
  const hasItsSize = plain.length === size;
  [members, plain].forEach(discard);
  return hasItsSize;
}
