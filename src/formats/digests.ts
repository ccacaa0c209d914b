// Tells lists of pieces apart, and hashes each only once.
import { remember, sizeIn } from '../support/facts.js';
import { digestPieces, type FileRange, type Piece } from './pieces.js';

/** `bytes` are those of the pieces, where the caller has them at hand. */
export type Digester = (algorithm: string, pieces: readonly Piece[], bytes?: Buffer) => string;

/** `digestPieces` that reads the same ranges only once. The files must not change while it is in use. */
export function rememberingDigester(): Digester {
  const known = new Map<string, string>();
  return (algorithm, pieces, bytes) => {
    const [only] = pieces;
    const digest = (): string => digestPieces(algorithm, bytes ? [bytes] : pieces);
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
  let layout = '';
  for (const piece of pieces) {
    if (!Buffer.isBuffer(piece)) layout += `${piece.file}\0${piece.stamp ?? unstamped} ${piece.start}+`;
    layout += `${piece.length}\0`;
  }
  return digestPieces('sha256', [Buffer.from(`${pieces.length}\0${layout}`), ...pieces.filter(Buffer.isBuffer)]);
}
