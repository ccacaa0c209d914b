// Archives are described as lists of pieces, so that a large file is never held in memory.
import { createHash, hash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { FormatError } from '../support/errors.js';
import { stampOf, type Stamp } from '../support/facts.js';

export interface FileRange {
  readonly file: string;
  readonly start: number;
  readonly length: number;
  /** With one, what is worked out from these bytes can be kept for later runs. */
  readonly stamp?: Stamp;
}

export type Piece = Buffer | FileRange;

const COPY_SIZE = 256 << 10;
const paddings: Buffer[] = [];
/** Buffers of `COPY_SIZE` that nobody is using. */
const spares: Buffer[] = [];

export function wholeFile(file: string, stats: Stats = statSync(file)): FileRange {
  return { file, start: 0, length: stats.size, stamp: stampOf(stats) };
}

export function lengthOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The zero bytes that bring `length` to a multiple of `boundary`. They are shared. */
export function padding(length: number, boundary: number): Buffer {
  const count = (boundary - (length % boundary)) % boundary;
  return (paddings[count] ??= Buffer.alloc(count));
}

export function slicePiece(piece: Piece, start: number, most: number): Piece {
  const length = Math.min(most, piece.length - start);
  if (Buffer.isBuffer(piece)) return piece.subarray(start, start + length);
  return { file: piece.file, start: piece.start + start, length, stamp: piece.stamp };
}

/** Joins the pieces at the start of `target`, and returns that part of it. */
export function readPieces(pieces: readonly Piece[], target: Buffer = Buffer.allocUnsafe(lengthOf(pieces))): Buffer {
  let at = 0;
  for (const piece of pieces) {
    if (Buffer.isBuffer(piece)) target.set(piece, at);
    else readRange(piece, target, at);
    at += piece.length;
  }
  return target.subarray(0, at);
}

function readRange({ file, start, length }: FileRange, target: Buffer, at: number): void {
  const descriptor = openSync(file, 'r');
  try {
    for (let done = 0, count; done < length; done += count) {
      count = readSync(descriptor, target, at + done, length - done, start + done);
      if (count === 0) throw new FormatError(`${file} became shorter while it was being read`);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The pieces' bytes in order. Each chunk is valid only until the next is asked for. */
export function* chunksOf(pieces: readonly Piece[]): Generator<Buffer> {
  const buffer = spares.pop() ?? Buffer.allocUnsafe(COPY_SIZE);
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += COPY_SIZE) {
      const slice = piece.length > COPY_SIZE ? slicePiece(piece, at, COPY_SIZE) : piece;
      yield Buffer.isBuffer(slice) ? slice : readPieces([slice], buffer);
    }
  }
  spares.push(buffer);
}

export function digestPieces(algorithm: string, pieces: readonly Piece[]): string {
  // Many small things are hashed, and making a Hash for each would take longer than hashing it.
  if (lengthOf(pieces) <= COPY_SIZE) return withJoined(pieces, (bytes) => hash(algorithm, bytes));
  const running = createHash(algorithm);
  for (const chunk of chunksOf(pieces)) running.update(chunk);
  return running.digest('hex');
}

function withJoined<T>(pieces: readonly Piece[], use: (bytes: Buffer) => T): T {
  const buffer = spares.pop() ?? Buffer.allocUnsafe(COPY_SIZE);
  const result = use(readPieces(pieces, buffer));
  spares.push(buffer);
  return result;
}

export function writePieces(file: string, pieces: readonly Piece[]): void {
  const descriptor = openSync(file, 'w');
  try {
    for (const chunk of chunksOf(pieces)) writeFileSync(descriptor, chunk);
  } catch (error) {
    // A failed write, as on a full disk, names no file.
    (error as NodeJS.ErrnoException).path ??= file;
    throw error;
  } finally {
    closeSync(descriptor);
  }
}
