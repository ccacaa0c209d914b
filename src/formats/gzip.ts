// Deflates in chunks that do not refer to each other and end on a byte boundary, so that they can be made in
// parallel and strung together in any archive that holds the same bytes. Where a chunk starts depends on the
// input alone, never on the number of cores.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, gzipSync } from 'node:zlib';
import { identify, lengthOf, readPieces, slicePiece, writePieces, type FileRange, type Piece } from './pieces.js';

const CHUNK_SIZE = 1 << 20;
/** On a jar, the highest `memLevel` is both faster and smaller than the default. */
const SETTINGS = { level: 6, memLevel: 9, finishFlush: constants.Z_SYNC_FLUSH };
/** The size of Node's thread pool; it also bounds the memory in use. */
const LANES = 4;

/** No name and no time; made on Unix. */
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const LAST_BLOCK = Buffer.from([3, 0]);

interface Deflated {
  readonly range: FileRange;
  readonly crc: number;
  readonly plainLength: number;
}

/** Gives the pieces of a gzip file. One call must end before the next starts. */
export type Gzip = (pieces: readonly Piece[]) => Promise<Piece[]>;

/** A gzip that keeps its chunks in `folder`, and deflates each only once. Files must not change while it is in use. */
export function chunkedGzip(folder: string): Gzip {
  mkdirSync(folder, { recursive: true });
  const known = new Map<string, Deflated>();
  const buffers = Array.from({ length: LANES }, () => Buffer.allocUnsafe(CHUNK_SIZE));

  return async (pieces) => {
    const chunks = splitIntoChunks(pieces).map((chunk) => ({ chunk, key: identify(chunk) }));
    const missing = new Map(chunks.filter(({ key }) => !known.has(key)).map(({ key, chunk }) => [key, chunk]));
    const queue = missing.entries();
    const lanes = await Promise.allSettled(
      buffers.map(async (buffer) => {
        for (const [key, chunk] of queue) known.set(key, await deflateTo(join(folder, key), readPieces(chunk, buffer)));
      }),
    );
    for (const lane of lanes) if (lane.status === 'rejected') throw lane.reason;

    const deflated = chunks.map(({ key }) => known.get(key) as Deflated);
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(deflated.reduce((crc, next) => appendCrc(crc, next.crc, next.plainLength), 0));
    trailer.writeUInt32LE(lengthOf(pieces) % 2 ** 32, 4);
    return [HEADER, ...deflated.map(({ range }) => range), LAST_BLOCK, trailer];
  };
}

/** For small things, at the best level, and the same on every operating system. */
export function gzipSmall(plain: Buffer): Buffer {
  return gzipSync(plain, { level: 9 }).fill(HEADER.subarray(9), 9, 10);
}

/** Small pieces share chunks. A large one has chunks of its own, which are therefore the same in every archive. */
function splitIntoChunks(pieces: readonly Piece[]): Piece[][] {
  const chunks: Piece[][] = [];
  let room = 0;
  for (const piece of pieces) {
    const large = piece.length >= CHUNK_SIZE;
    if (large) room = 0;
    for (let at = 0; at < piece.length;) {
      if (room === 0) {
        chunks.push([]);
        room = CHUNK_SIZE;
      }
      const slice = slicePiece(piece, at, room);
      chunks.at(-1)?.push(slice);
      at += slice.length;
      room -= slice.length;
    }
    if (large) room = 0;
  }
  return chunks;
}

async function deflateTo(file: string, plain: Buffer): Promise<Deflated> {
  // With room for all of the output, the chunk needs only one trip to the thread pool.
  const bytes = await promisify(deflateRaw)(plain, { ...SETTINGS, chunkSize: plain.length + 1024 });
  writePieces(file, [bytes]);
  return { range: { file, start: 0, length: bytes.length }, crc: crc32(plain), plainLength: plain.length };
}

const CRC_POLYNOMIAL = 0xedb88320;
/** A CRC holds the coefficient of x^0 in its highest bit. */
const X_TO_THE_8 = 1 << 23;

/** The CRC-32 of two runs of bytes, from each one's: the first times x^(8 * length), plus the second. */
function appendCrc(first: number, second: number, secondLength: number): number {
  let shifted = first;
  for (let power = X_TO_THE_8, rest = secondLength; rest > 0; rest >>>= 1, power = multiply(power, power)) {
    if (rest & 1) shifted = multiply(shifted, power);
  }
  return (shifted ^ second) >>> 0;
}

function multiply(a: number, b: number): number {
  let product = 0;
  for (let bit = 31, term = b; bit >= 0; bit--, term = (term >>> 1) ^ (term & 1 ? CRC_POLYNOMIAL : 0)) {
    if ((a >>> bit) & 1) product ^= term;
  }
  return product;
}
