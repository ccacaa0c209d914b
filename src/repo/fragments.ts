// A yum index lists every file of every release, so compressing it anew would take longer with each release.
// Instead each package's part is deflated once, to a byte boundary, and an index is those parts strung together.
import { constants, crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { GZIP_HEADER } from '../formats/gzip.js';

const TRAILER_LENGTH = 8;

/** In base64, for the catalogue. */
export function toFragment(text: string): string {
  return deflateRawSync(text, { finishFlush: constants.Z_SYNC_FLUSH }).toString('base64');
}

/** A gzip file of the fragments between `head` and `foot`, and what it expands to. */
export function joinFragments(
  head: string,
  fragments: readonly string[],
  foot: string,
): { packed: Buffer; plain: Buffer } {
  const parts = [toFragment(head), ...fragments].map((each) => Buffer.from(each, 'base64'));
  const deflated = Buffer.concat([...parts, deflateRawSync(foot)]);
  const plain = inflateRawSync(deflated, { chunkSize: 1 << 20 });
  const trailer = Buffer.alloc(TRAILER_LENGTH);
  trailer.writeUInt32LE(crc32(plain));
  trailer.writeUInt32LE(plain.length % 2 ** 32, 4);
  return { packed: Buffer.concat([GZIP_HEADER, deflated, trailer]), plain };
}
