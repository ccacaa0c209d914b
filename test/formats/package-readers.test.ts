import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { MAX_AR_MEMBERS, readAr, writeAr } from '../../src/formats/ar.js';
import { FREE_EXPANSION } from '../../src/formats/archive-limits.js';
import { readCpio, writeCpio } from '../../src/formats/cpio.js';
import { readControl, writeControl } from '../../src/formats/deb/control.js';
import { decompressArchive } from '../../src/formats/decompress.js';
import { digestPieces, readPieces } from '../../src/formats/pieces.js';
import { readRpm } from '../../src/formats/rpm/reader.js';
import { writeRpm } from '../../src/formats/rpm/writer.js';
import { readTar } from '../../src/formats/tar/reader.js';
import { writeTar } from '../../src/formats/tar/writer.js';
import { FormatError } from '../../src/support/errors.js';
import { mutations } from '../support/fuzz.js';

const account = { mode: 0o644, owner: 'demo', group: 'demo' };
const entries = [
  { path: '/a', type: 'directory', ...account },
  { path: `/a/${'é'.repeat(80)}`, type: 'file', content: Buffer.from('text'), ...account },
  { path: '/a/link', type: 'link', target: 'x'.repeat(120), ...account },
];
const rpm = {
  about: { name: 'a', version: '1', release: '1', arch: 'noarch', summary: 'A' },
  time: 1,
  requires: [{ name: 'b', flags: 8, version: '2' }],
  recommends: [],
  suggests: [],
  provides: [],
  conflicts: [],
  obsoletes: [],
  scripts: { pre: 'true' },
  triggers: new Map([['c', 'true']]),
  files: entries,
};
// Left uncompressed, so that mutations reach the archive inside.
const payload = { name: 'gzip', level: 0, compress: async (pieces) => pieces };
const plainRpm = async () => readPieces(await writeRpm(rpm, { payload, digest: digestPieces }));

const TEXT = 'one two three one two three one two three four\n';
const XZ = Buffer.from(
  '/Td6WFoAAArh+wyhAgAhAQwAAACPmEGc4AAuABpdADebiM524vTjZd79IVR5NkKUcvs652S5gQAAAAAAFwQyl0WXCbfXsV9DRQxiNB+ov03nAKelL34X4kOqgjkAAU4v+eqt5RibS5oBAAAAAApZWg==',
  'base64',
);
const ZSTD = Buffer.from('KLUv/QRYzQAAmG9uZSB0d28gdGhyZWUgZm91cgoBAMFMJdlcf+s=', 'base64');

test.each([
  ['ar', readAr, () => readPieces(writeAr({ odd: [Buffer.from('odd')], even: [Buffer.from('even')] }, 1))],
  ['cpio', readCpio, () => readPieces(writeCpio(entries, 1))],
  ['tar', readTar, () => readPieces(writeTar(entries, 1))],
  ['rpm', readRpm, plainRpm],
  ['control', (bytes) => readControl(String(bytes)), () => Buffer.from(writeControl({ A: 'b', C: 'd\n\n.e' }))],
  ['gzip', decompressArchive, () => gzipSync(TEXT)],
  ['xz', decompressArchive, () => XZ],
  ['zstd', decompressArchive, () => ZSTD],
])('a damaged %s file gives a result or a FormatError', async (_, read, make) => {
  const sample = await make();
  await read(sample);
  const cuts = fc.nat(sample.length).map((end) => sample.subarray(0, end));
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof({ arbitrary: mutations(sample), weight: 9 }, cuts), async (bytes) => {
      try {
        await read(bytes);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        refused++;
      }
    }),
    { numRuns: read === decompressArchive ? 300 : 1500 },
  );
  expect(refused).toBeGreaterThan(0);
});

test.each([
  ['xz with SHA-256 checks, as rpm writes it', XZ],
  ['zstd', ZSTD],
])('%s is expanded', async (_, bytes) => {
  expect((await decompressArchive(bytes)).toString('utf8', 0, TEXT.length)).toBe(TEXT);
});

test('data that expands too far is refused', async () => {
  await expect(decompressArchive(gzipSync(Buffer.alloc(FREE_EXPANSION + 1)))).rejects.toThrow('limit of 64 MiB');
  const repeatedBlock = (last) => Buffer.from([0x02 | last, 0, 0x10, 0]);
  const zstd = Buffer.concat([
    Buffer.from('28b52ffd0058', 'hex'),
    ...Array(600).fill(repeatedBlock(0)),
    repeatedBlock(1),
  ]);
  await expect(decompressArchive(zstd)).rejects.toThrow('limit of 64 MiB');
});

test('too many ar members are refused', () => {
  const members = Object.fromEntries(Array.from({ length: MAX_AR_MEMBERS + 1 }, (_, index) => [`m${index}`, []]));
  expect(() => readAr(readPieces(writeAr(members, 1)))).toThrow('more than 1000 members');
});

test('an rpm header that claims to be huge is refused before anything is allocated', async () => {
  const bytes = await plainRpm();
  bytes.writeUInt32BE(0x7fffffff, 104);
  await expect(readRpm(bytes)).rejects.toThrow('the rpm header at byte 96 is larger than rpm allows');
});

test('a file too large for its format is refused', () => {
  const huge = (length) => [{ ...entries[1], path: 'huge', content: { file: 'unread', start: 0, length } }];
  expect(() => writeCpio(huge(2 ** 32), 1)).toThrow('huge is larger than the 4 GiB');
  expect(() => writeTar(huge(2 ** 33), 1)).toThrow('huge is larger than the 8 GiB');
});
