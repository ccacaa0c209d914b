import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { chunkedGzip } from '../../../src/formats/gzip.js';
import { readPieces } from '../../../src/formats/pieces.js';
import { noise } from '../../support/packages.js';
import { scratch } from '../../support/scratch.js';

const MIB = 1 << 20;
const content = noise(2 * MIB + 100);
const file = join(scratch({ large: content }), 'large');

test('zlib expands any mix of buffers and file ranges to the same bytes', async () => {
  const length = fc.oneof(fc.nat(600), fc.constantFrom(0, MIB - 1, MIB, MIB + 1, 2 * MIB));
  const piece = fc
    .tuple(fc.boolean(), fc.nat(2), length)
    .map(([inFile, start, length]) => (inFile ? { file, start, length } : Buffer.alloc(length, start)));
  const gzip = chunkedGzip(scratch());
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 4 }), async (pieces) => {
      expect(gunzipSync(readPieces(await gzip(pieces))).equals(readPieces(pieces))).toBe(true);
    }),
    { numRuns: 25, examples: [[[]]] },
  );
});

test('a large file is deflated once, wherever it stands in an archive', async () => {
  const folder = scratch();
  const gzip = chunkedGzip(folder);
  const large = { file, start: 0, length: content.length };
  await gzip([large]);
  expect(readdirSync(folder)).toHaveLength(3);
  await gzip([Buffer.from('a header'), large, Buffer.from('a trailer')]);
  expect(readdirSync(folder)).toHaveLength(5);
});

test('a later run takes over the chunks of a stamped file, unless they are damaged', async () => {
  const folder = scratch();
  const run = async (stamp) =>
    readPieces(await chunkedGzip(folder)([{ file, start: 0, length: content.length, stamp }]));
  const first = await run('stamp');
  const [damaged, ...others] = readdirSync(folder).map((name) => join(folder, name));
  const changed = () => others.map((chunk) => statSync(chunk).birthtimeMs);
  const before = changed();
  writeFileSync(damaged, readFileSync(damaged).fill(0, 5, 9));
  expect((await run('stamp')).equals(first)).toBe(true);
  expect([readdirSync(folder).length, changed()]).toEqual([3, before]);
  await run(undefined);
  await run(undefined);
  expect(readdirSync(folder)).toHaveLength(9);
});

test('compressed bytes and text expand as they were, wherever they meet', async () => {
  const packed = gzipSync(noise(3 * MIB));
  const pieces = [packed, ...[0, 1, 2, 3].flatMap((at) => [packed.subarray(at, 700_000), noise(700_000, String(at))])];
  expect(gunzipSync(readPieces(await chunkedGzip(scratch())(pieces))).equals(Buffer.concat(pieces))).toBe(true);
});

test('a file that has shrunk is an error', async () => {
  const gzip = chunkedGzip(scratch());
  await expect(gzip([{ file, start: 0, length: 3 * MIB }])).rejects.toThrow('became shorter');
});

test('an onlooker is shown each small file with its own bytes, and no part of a large one', async () => {
  const files = [0, 700_000, 5, 700_001, 2 * MIB + 100].map((length) => ({ file, start: 0, length }));
  const shown = [];
  await chunkedGzip(scratch())(
    files.flatMap((range) => [Buffer.from('a header'), range]),
    ({ length }, bytes) => shown.push([length, bytes.equals(content.subarray(0, length))]),
  );
  expect(shown).toEqual([700_000, 5, 700_001].map((length) => [length, true]));
});
