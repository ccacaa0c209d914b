// Where an archive is cut for deflating. That follows from its content alone, never from the number of cores or from
// what is kept, and an edit moves only the cuts near it.
import { crc32 } from 'node:zlib';
import { slicePiece, type Piece } from './pieces.js';

export const MAX_CHUNK_SIZE = 1 << 20;
/** How far back deflate can refer. */
export const WINDOW_SIZE = 32 << 10;
const MIN_CHUNK_SIZE = 512 << 10;
/** Past the least size, about one header in so many starts a chunk. */
const CUT_ODDS = 32;

export interface Chunk {
  /** The bytes that precede it, as far as it may refer to them. */
  readonly before: readonly Piece[];
  readonly pieces: readonly Piece[];
}

/** Small pieces share chunks. A large one has chunks of its own, which are therefore the same in every archive. */
export function* splitIntoChunks(pieces: Iterable<Piece>): Generator<Chunk> {
  let before: Piece[] = [];
  let open: Piece[] = [];
  let size = 0;
  function* close(): Generator<Chunk> {
    if (size > 0) yield { before, pieces: open };
    [before, open, size] = [lastBytes(open, WINDOW_SIZE), [], 0];
  }

  for (const piece of pieces) {
    if (piece.length >= MAX_CHUNK_SIZE) {
      yield* close();
      for (let at = 0; at < piece.length; at += MAX_CHUNK_SIZE) {
        const lead = at === 0 ? [] : [slicePiece(piece, at - WINDOW_SIZE, WINDOW_SIZE)];
        yield { before: lead, pieces: [slicePiece(piece, at, MAX_CHUNK_SIZE)] };
      }
      before = [];
    } else if (piece.length > 0) {
      const isCut = size >= MIN_CHUNK_SIZE && Buffer.isBuffer(piece) && crc32(piece) % CUT_ODDS === 0;
      if (isCut || size + piece.length > MAX_CHUNK_SIZE) yield* close();
      open.push(piece);
      size += piece.length;
    }
  }
  yield* close();
}

function lastBytes(pieces: readonly Piece[], count: number): Piece[] {
  const last: Piece[] = [];
  for (let at = pieces.length - 1, wanted = count; at >= 0 && wanted > 0; at--) {
    const piece = pieces[at] as Piece;
    last.unshift(slicePiece(piece, Math.max(0, piece.length - wanted), wanted));
    wanted -= piece.length;
  }
  return last;
}
