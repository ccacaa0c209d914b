// Deflates in chunks that end on a byte boundary, so that they can be made in parallel, kept, and strung together in
// any archive that holds the same bytes.
import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, gzipSync } from 'node:zlib';
import { discard } from '../support/discard.js';
import { attempt } from '../support/errors.js';
import { buildId } from '../support/installation.js';
import { inLanes } from '../support/lanes.js';
import { identify } from './digests.js';
import { MAX_CHUNK_SIZE, splitIntoChunks, WINDOW_SIZE, type Chunk } from './gzip-chunks.js';
import { lengthOf, readPieces, writePieces, type FileRange, type Piece } from './pieces.js';

/** Without `flush`, the output would come in two parts, which Node copies into one. */
const SETTINGS = { level: 6, flush: constants.Z_SYNC_FLUSH, finishFlush: constants.Z_SYNC_FLUSH };
/** In what is compressed already, a short window and long blocks find nearly as much, in three fifths of the time. */
const ONCE_MORE = { windowBits: 13, memLevel: 9 };
const deflate = promisify(deflateRaw);
const SAMPLES = 1024;
/** All else that decides a chunk's bytes. */
const MAKER = Buffer.from(JSON.stringify([buildId, process.versions.zlib, process.version, process.arch]));

/** No name and no time; made on Unix. */
export const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const LAST_BLOCK = Buffer.from([3, 0]);
/** A kept chunk ends in the CRC of its plain bytes, and then in that of its key and all before. */
const SEAL_SIZE = 8;

interface Plain {
  readonly dictionary: Buffer;
  readonly plain: Buffer;
}

interface Deflated {
  readonly range: FileRange;
  readonly crc: number;
}

/** Is shown those small files that had to be read, which spares it reading them again. */
type Onlooker = (file: FileRange, bytes: Buffer) => void;

/** Gives the pieces of a gzip file. One call must end before the next starts. */
export type Gzip = (pieces: Iterable<Piece>, onRead?: Onlooker) => Promise<Piece[]>;

/**
 * A gzip that keeps its chunks in `folder`, and deflates each only once. Those of stamped files serve later runs too.
 * Files must not change while it is in use.
 */
export function chunkedGzip(folder: string): Gzip {
  const known = new Map<string, Promise<Deflated>>();
  const thisRun = randomUUID();
  const buffers: Buffer[] = [];

  function deflateOnce(chunk: Chunk, buffer: Buffer, onRead?: Onlooker): Promise<Deflated> {
    const key = identify([MAKER, Buffer.from(String(chunk.before.length)), ...chunk.before, ...chunk.pieces], thisRun);
    const file = join(folder, key);
    if (!known.has(key))
      known.set(
        key,
        Promise.resolve(
          attempt(() => takeKept(file, key, buffer)) ?? deflateTo(file, key, read(chunk, buffer, onRead)),
        ),
      );
    return known.get(key) as Promise<Deflated>;
  }

  return async (pieces, onRead) => {
    mkdirSync(folder, { recursive: true });
    const chunks: { length: number; deflated: Promise<Deflated> }[] = [];
    await inLanes(splitIntoChunks(pieces), async (chunk, lane) => {
      const buffer = (buffers[lane] ??= Buffer.allocUnsafe(WINDOW_SIZE + MAX_CHUNK_SIZE));
      const deflated = deflateOnce(chunk, buffer, onRead);
      chunks.push({ length: lengthOf(chunk.pieces), deflated });
      await deflated;
    });

    const ranges: FileRange[] = [];
    const trailer = Buffer.alloc(8);
    for (const { length, deflated } of chunks) {
      const { range, crc } = await deflated;
      ranges.push(range);
      trailer.writeUInt32LE(appendCrc(trailer.readUInt32LE(), crc, length));
      trailer.writeUInt32LE((trailer.readUInt32LE(4) + length) % 2 ** 32, 4);
    }
    return [GZIP_HEADER, ...ranges, LAST_BLOCK, trailer];
  };
}

/** For small things, at the best level, and the same on every operating system. */
export function gzipSmall(plain: Buffer): Buffer {
  return gzipSync(plain, { level: 9 }).fill(GZIP_HEADER.subarray(9), 9, 10);
}

/** Its time shows that it is in use. */
function takeKept(file: string, key: string, buffer: Buffer): Deflated | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const bytes = readPieces([{ file, start: 0, length: stats.size }], buffer);
  const length = stats.size - SEAL_SIZE;
  if (bytes.readUInt32LE(length + 4) !== crc32(bytes.subarray(0, length + 4), crc32(key))) return undefined;
  utimesSync(file, new Date(), new Date());
  return { range: { file, start: 0, length }, crc: bytes.readUInt32LE(length) };
}

function read({ before, pieces }: Chunk, buffer: Buffer, onRead?: Onlooker): Plain {
  const dictionary = readPieces(before, buffer);
  const plain = readPieces(pieces, buffer.subarray(dictionary.length));
  let at = 0;
  for (const piece of pieces) {
    if (!Buffer.isBuffer(piece) && piece.start === 0 && piece.length < MAX_CHUNK_SIZE)
      onRead?.(piece, plain.subarray(at, at + piece.length));
    at += piece.length;
  }
  return { dictionary, plain };
}

async function deflateTo(file: string, key: string, { dictionary, plain }: Plain): Promise<Deflated> {
  // With room for all of the output, the chunk needs only one trip to the thread pool.
  const options = { ...SETTINGS, dictionary, chunkSize: plain.length + 1024 };
  const bytes = await deflate(plain, looksCompressed(plain) ? { ...options, ...ONCE_MORE } : options);
  const crc = crc32(plain);
  const seal = Buffer.alloc(SEAL_SIZE);
  seal.writeUInt32LE(crc);
  seal.writeUInt32LE(crc32(seal.subarray(0, 4), crc32(bytes, crc32(key))), 4);
  rmSync(file, { recursive: true, force: true });
  writePieces(file, [bytes, seal]);
  const range = { file, start: 0, length: bytes.length };
  discard(bytes);
  return { range, crc };
}

/** Two of its bytes are equal once in 256 times, where those of text and programs are in 50 or fewer. */
function looksCompressed(bytes: Buffer): boolean {
  const counts = new Uint16Array(256);
  let equalPairs = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const byte = bytes[Math.floor((sample * bytes.length) / SAMPLES)] ?? 0;
    equalPairs += 2 * (counts[byte] as number)++;
  }
  return equalPairs < SAMPLES ** 2 / 100;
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
