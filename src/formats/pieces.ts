// Archives are described as lists of pieces, so that a large file is never held in memory.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { FormatError } from '../support/errors.js';
import { remember, sizeIn, stampOf, type Stamp } from '../support/facts.js';
import { sha256 } from '../support/hash.js';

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
    if (Buffer.isBuffer(piece)) piece.copy(target, at);
    else readRange(piece, target.subarray(at));
    at += piece.length;
  }
  return target.subarray(0, at);
}

function readRange({ file, start, length }: FileRange, target: Buffer): void {
  const descriptor = openSync(file, 'r');
  try {
    for (let done = 0, count; done < length; done += count) {
      count = readSync(descriptor, target, done, length - done, start + done);
      if (count === 0) throw new FormatError(`${file} became shorter while it was being read`);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The pieces' bytes in order. Each chunk is valid only until the next is asked for. */
export function* chunksOf(pieces: readonly Piece[]): Generator<Buffer> {
  let buffer: Buffer | undefined;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += COPY_SIZE) {
      const slice = piece.length > COPY_SIZE ? slicePiece(piece, at, COPY_SIZE) : piece;
      if (Buffer.isBuffer(slice)) yield slice;
      else yield readPieces([slice], (buffer ??= Buffer.allocUnsafe(Math.min(COPY_SIZE, lengthOf(pieces)))));
    }
  }
}

export function digestPieces(algorithm: string, pieces: readonly Piece[]): string {
  const hash = createHash(algorithm);
  for (const chunk of chunksOf(pieces)) hash.update(chunk);
  return hash.digest('hex');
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

export type Digester = (algorithm: string, pieces: readonly Piece[]) => string;

/** `digestPieces` that reads the same ranges only once. The files must not change while it is in use. */
export function rememberingDigester(): Digester {
  const known = new Map<string, string>();
  return (algorithm, pieces) => {
    const [only] = pieces;
    const digest = (): string => digestPieces(algorithm, pieces);
    if (only && pieces.length === 1 && isWholeAndStamped(only))
      return remember(only.file, only.stamp, algorithm, digest);
    const key = `${algorithm} ${identify(pieces, '')}`;
    if (!known.has(key)) known.set(key, digest());
    return known.get(key) as string;
  };
}

function isWholeAndStamped(piece: Piece): piece is FileRange {
  return !Buffer.isBuffer(piece) && piece.stamp !== undefined && piece.length === sizeIn(piece.stamp);
}

/** A key that is equal for equal lists of pieces, made without reading any file. `unstamped` stands in for stamps. */
export function identify(pieces: readonly Piece[], unstamped: string): string {
  const hash = createHash('sha256');
  let layout = '';
  for (const piece of pieces) {
    if (Buffer.isBuffer(piece)) hash.update(piece);
    else layout += `${piece.file}\0${piece.stamp ?? unstamped} ${piece.start}+`;
    layout += `${piece.length}\0`;
  }
  return sha256(hash.digest('hex') + layout);
}
