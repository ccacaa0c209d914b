// What a base image has in it, found by reading its layers, since nothing in it is ever run.
import { mkdirSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { dirname, posix } from 'node:path';
import { chunksOf, readPieces, slicePiece, type Piece } from '../../formats/pieces.js';
import type { TarInput } from '../../formats/tar/writer.js';
import { attempt, errorMessage, FormatError } from '../../support/errors.js';
import { tryReadJson } from '../../support/files.js';

const MAX_LINKS = 40;
const MAX_TEXT_BYTES = 1 << 20;
/** The accounts, and the file in which a JVM states its version. */
const WANTED_TEXTS = /^\/etc\/(passwd|group)$|\/release$/;
const WHITEOUT = '.wh.';
const OPAQUE = '.wh..wh..opq';
const ZSTD_MAGIC = '28b52ffd';

export interface ImageFile extends Pick<TarInput, 'path' | 'type' | 'mode' | 'uid' | 'gid' | 'target'> {
  /** One character a byte. */
  readonly text?: string;
}

/** The file system of an image, as its layers leave it. */
export class ImageFiles {
  private readonly files = new Map<string, ImageFile>();

  get(realPath: string): ImageFile | undefined {
    return this.files.get(realPath);
  }

  put(file: ImageFile): void {
    this.files.set(file.path, file);
  }

  hasFileNamed(name: string): boolean {
    return [...this.files.keys()].some((path) => path.endsWith(`/${name}`));
  }

  /** What is at a path, through any links. */
  find(path: string): ImageFile | undefined {
    return this.get(this.realPath(path));
  }

  /** The path need not exist. */
  realPath(path: string): string {
    const rest = path.split('/');
    let real = '/';
    for (let links = 0, name; (name = rest.shift()) !== undefined;) {
      const next = posix.join(real, name || '.');
      const target = this.files.get(next)?.target;
      if (target === undefined) real = next;
      else if (++links > MAX_LINKS) throw new FormatError(`its links at ${path} make a loop`);
      else {
        rest.unshift(...target.split('/'));
        if (target.startsWith('/')) real = '/';
      }
    }
    return real;
  }

  addLayer(layer: readonly ImageFile[]): void {
    const isMark = ({ path }: ImageFile): boolean => posix.basename(path).startsWith(WHITEOUT);
    const emptied = new Set<string>();
    for (const file of layer) {
      const [folder, name] = [posix.dirname(file.path), posix.basename(file.path)];
      const hidden = isMark(file) ? posix.join(folder, name.slice(WHITEOUT.length)) : file.path;
      if (name === OPAQUE) emptied.add(folder);
      else if (file.type !== 'directory' && (this.files.delete(hidden) || isMark(file))) emptied.add(hidden);
    }
    for (const path of emptied.size > 0 ? this.files.keys() : []) {
      if (foldersAbove(path).some((folder) => emptied.has(folder))) this.files.delete(path);
    }
    for (const file of layer) if (!isMark(file)) this.put(file);
  }
}

/** Outermost first, without the root. */
export function foldersAbove(path: string): string[] {
  return [...path.matchAll(/(?<=.)\//g)].map(({ index }) => path.slice(0, index));
}

/** `cacheFile` keeps the list, so that a layer is expanded only once. */
export async function listLayer(layer: Piece, cacheFile: string): Promise<ImageFile[]> {
  const known = tryReadJson<ImageFile[]>(cacheFile);
  if (Array.isArray(known)) return known;
  const files = await scan(layer).catch((error: unknown) => {
    throw new FormatError(`one of its layers cannot be read (${errorMessage(error)})`);
  });
  attempt(() => {
    mkdirSync(dirname(cacheFile), { recursive: true });
    writeFileSync(cacheFile, JSON.stringify(files));
  });
  return files;
}

async function scan(layer: Piece): Promise<ImageFile[]> {
  const { Parser } = await import('tar');
  const files: ImageFile[] = [];
  const parser = new Parser({
    strict: true,
    onReadEntry(entry) {
      const { mode = 0, uid, gid, linkpath } = entry;
      const path = posix.resolve('/', entry.path);
      const type = entry.type === 'Directory' ? 'directory' : entry.type === 'SymbolicLink' ? 'link' : 'file';
      const isWanted = entry.type === 'File' && entry.size <= MAX_TEXT_BYTES && WANTED_TEXTS.test(path);
      const file = { path, type, mode: mode & 0o7777, uid, gid, ...(type === 'link' && { target: linkpath }) } as const;
      const listed: ImageFile & { text?: string } = isWanted ? { ...file, text: '' } : file;
      files.push(listed);
      entry.on('data', (chunk: Buffer) => void (isWanted && (listed.text += chunk.toString('latin1'))));
    },
  });
  // An empty layer is only the mark that ends an archive.
  const ended = once(parser, 'end').catch((error: { tarCode?: string; message: string }) => {
    if (error.message !== 'TAR_BAD_ARCHIVE: Unrecognized archive format') throw error;
  });
  const write = (chunk: Uint8Array): unknown => parser.write(Buffer.from(chunk));
  const isZstd = readPieces([slicePiece(layer, 0, 4)]).toString('hex') === ZSTD_MAGIC;
  const zstd = isZstd ? new (await import('fzstd')).Decompress(write) : undefined;
  for (const chunk of chunksOf([layer])) {
    if (zstd) zstd.push(Buffer.from(chunk));
    else write(chunk);
  }
  zstd?.push(Buffer.alloc(0), true);
  parser.end();
  await ended;
  return files;
}
