import { crc32, inflateRawSync } from 'node:zlib';
import { FormatError } from '../../support/errors.js';
import { bufferSource, fileSource, type ByteSource } from './byte-source.js';
import { directoryMentions, readDirectory } from './directory.js';
import { DEFLATED, LOCAL_HEADER, STORED, type ZipEntry } from './entry.js';

export type { ZipEntry };

const LOCAL_HEADER_SIZE = 30;
const PART_SIZE = 128 << 10;

export class ZipArchive {
  private byName?: Map<string, ZipEntry>;

  constructor(
    private readonly source: ByteSource,
    readonly entries: readonly ZipEntry[],
  ) {}

  /** The first entry of that name. */
  get(name: string): ZipEntry | undefined {
    if (!this.byName) {
      this.byName = new Map();
      for (const entry of this.entries.toReversed()) this.byName.set(entry.name, entry);
    }
    return this.byName.get(name);
  }

  /** An entry's bytes as they are stored, valid until the next read. */
  compressed(entry: ZipEntry): Buffer {
    return this.source.view(this.startOf(entry), entry.compressedSize);
  }

  /** The same in parts, which stay valid. */
  *compressedParts(entry: ZipEntry): Generator<Buffer> {
    const start = this.startOf(entry);
    for (let at = 0; at < entry.compressedSize; at += PART_SIZE)
      yield Buffer.from(this.source.view(start + at, Math.min(PART_SIZE, entry.compressedSize - at)));
  }

  private startOf(entry: ZipEntry): number {
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw new FormatError(
        `${entry.name} uses compression method ${entry.method}, which Java cannot read`,
        undefined,
        'Pack it again with deflate.',
      );
    }
    const header = this.source.view(entry.offset, LOCAL_HEADER_SIZE);
    if (header.readUInt32LE() !== LOCAL_HEADER) throw damaged(entry);
    return entry.offset + LOCAL_HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28);
  }

  read(entry: ZipEntry): Buffer {
    const compressed = this.compressed(entry);
    let content: Buffer;
    try {
      content =
        entry.method === STORED
          ? Buffer.from(compressed)
          : inflateRawSync(compressed, { maxOutputLength: entry.size + 1, chunkSize: Math.max(64, entry.size + 1) });
    } catch {
      throw damaged(entry);
    }
    if (content.length !== entry.size || crc32(content) !== entry.crc) throw damaged(entry);
    return content;
  }

  close(): void {
    this.source.close();
  }
}

function damaged(entry: ZipEntry): FormatError {
  return new FormatError(`its entry ${entry.name} is damaged`);
}

/** Opens a zip, by its path or its bytes. A file is never read whole. `entries` are those that it is known to have. */
export function openZip(file: string | Buffer, entries?: readonly ZipEntry[]): ZipArchive {
  const source = typeof file === 'string' ? fileSource(file) : bufferSource(file);
  try {
    return new ZipArchive(source, entries ?? readDirectory(source));
  } catch (error) {
    source.close();
    throw error;
  }
}

export function zipMentions(file: string, pattern: RegExp): boolean {
  const source = fileSource(file);
  try {
    return directoryMentions(source, pattern);
  } finally {
    source.close();
  }
}
