import { runInNewContext } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import { errorCode, errorMessage, FormatError } from '../support/errors.js';
import { expandsTooFar, expansionLimit, overLimit } from './archive-limits.js';
import { withoutSha256 } from './xz-checks.js';

interface Compression {
  readonly name: string;
  readonly magic: RegExp;
  readonly expand?: (bytes: Buffer) => Buffer | Promise<Buffer>;
}

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', magic: /^1f8b/, expand: gunzip },
  { name: 'xz', magic: /^fd377a585a00/, expand: unxz },
  { name: 'zstd', magic: /^28b52ffd/, expand: unzstd },
  { name: 'bzip2', magic: /^425a683.314159/ },
  { name: 'lzma', magic: /^5d0000/ },
];

const ZSTD_BLOCK_SIZE = 128 << 10;
/** The zstd decoder has no limit on steps, so it gets one on time: this, and a millisecond more for every 4 KiB. */
const ZSTD_BASE_MILLISECONDS = 10_000;

/** Expands a tar or cpio archive, going by its first bytes. Spare bytes may follow the archive's own end mark. */
export async function decompressArchive(bytes: Buffer): Promise<Buffer> {
  const start = bytes.toString('hex', 0, 8);
  const compression = COMPRESSIONS.find(({ magic }) => magic.test(start));
  if (!compression) return bytes;
  const { name, expand } = compression;
  if (!expand) throw new FormatError(`it is compressed with ${name}`, undefined, 'Pack it with gzip, xz or zstd.');
  try {
    return await expand(bytes);
  } catch (error) {
    throw explain(error, name, bytes);
  }
}

function explain(error: unknown, name: string, bytes: Buffer): FormatError {
  if (error instanceof FormatError) return error;
  if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') return expandsTooFar(bytes.length);
  if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
    return overLimit(`its ${name} data takes too long to expand`);
  return new FormatError(`its ${name} data is damaged (${errorMessage(error)})`);
}

/** For callers that cannot wait. Bytes that are not gzipped are given back as they are. */
export function gunzip(bytes: Buffer): Buffer {
  if (bytes.toString('hex', 0, 2) !== '1f8b') return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: expansionLimit(bytes.length), chunkSize: 1 << 20 });
  } catch (error) {
    throw explain(error, 'gzip', bytes);
  }
}

async function unxz(bytes: Buffer): Promise<Buffer> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of new XzReadableStream(new Blob([withoutSha256(bytes)]).stream())) {
    if ((size += chunk.length) > expansionLimit(bytes.length)) throw expandsTooFar(bytes.length);
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

async function unzstd(bytes: Buffer): Promise<Buffer> {
  const { decompress } = await import('fzstd');
  const size = zstdSizeAtMost(bytes);
  if (size > expansionLimit(bytes.length)) throw expandsTooFar(bytes.length);
  // Given room for everything, the decoder keeps no window, which it would size as the file says and copy at every block.
  const output = Buffer.alloc(size);
  const timeout = ZSTD_BASE_MILLISECONDS + Math.ceil(size / 4096);
  runInNewContext('run()', { run: () => decompress(bytes, output) }, { timeout });
  return output;
}

/** Walks the blocks of a frame, as RFC 8878 lays them out. */
function zstdSizeAtMost(bytes: Buffer): number {
  const flags = bytes.readUInt8(4);
  const singleSegment = (flags >> 5) & 1;
  const dictionaryIdLength = (1 << (flags & 3)) >> 1;
  const contentSizeLength = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  let at = 6 - singleSegment + dictionaryIdLength + contentSizeLength;
  let size = 0;
  for (let last = 0; !last;) {
    const header = bytes.readUIntLE(at, 3);
    const [type, length] = [['raw', 'repeated', 'compressed'][(header >> 1) & 3], header >> 3];
    last = header & 1;
    size += type === 'compressed' ? ZSTD_BLOCK_SIZE : length;
    at += 3 + (type === 'repeated' ? 1 : length);
  }
  const checksumLength = flags & 4;
  if (at + checksumLength !== bytes.length) throw new FormatError('its zstd data is not one whole frame');
  return size;
}
