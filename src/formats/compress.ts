// xz and zstd run as WebAssembly on one thread, so they give the same bytes on every machine.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SevenZipModuleFactory } from '7z-wasm';
import { attempt, FormatError } from '../support/errors.js';
import { identify } from './digests.js';
import type { Gzip } from './gzip.js';
import { chunksOf, wholeFile, writePieces, type Piece } from './pieces.js';

export type Compression = 'gzip' | 'xz' | 'zstd';

export interface Compressor {
  readonly name: Compression;
  /** Of a file's name. */
  readonly ending: string;
  readonly level: number;
  readonly compress: Gzip;
}

const XZ_LEVEL = 5;
/** The window is that of xz itself, since 7-Zip's larger one more than doubles the memory that a build takes. */
const XZ_OPTIONS = ['-txz', `-mx=${XZ_LEVEL}`, '-md=8m', '-mmt=1'];
/** Level 19 takes four times as long on an npm tree, and saves an eighth. */
const ZSTD_LEVEL = 12;

/** It works in `folder`, and compresses the same pieces only once. */
export function compressorOf(name: Compression = 'gzip', gzip: Gzip, folder: string): Compressor {
  const known = new Map<string, Piece[]>();
  const once = (pack: (folder: string, from: string, to: string) => Promise<void>): Gzip =>
    async function compress(streamed) {
      const pieces = [...streamed];
      const key = identify(pieces, '');
      if (!known.has(key)) {
        writePieces(join(folder, 'plain'), pieces);
        await pack(folder, 'plain', `${key}.${name}`);
        known.set(key, [wholeFile(join(folder, `${key}.${name}`))]);
      }
      return known.get(key) as Piece[];
    };
  const compressors = {
    gzip: { ending: '.gz', level: 6, compress: gzip },
    xz: { ending: '.xz', level: XZ_LEVEL, compress: once(xz) },
    zstd: { ending: '.zst', level: ZSTD_LEVEL, compress: once(zstd) },
  };
  return { name, ...compressors[name] };
}

async function xz(folder: string, from: string, to: string): Promise<void> {
  const load = (await import('7z-wasm')).default as unknown as SevenZipModuleFactory;
  const { FS, NODEFS, callMain } = await load({ print: () => {}, printErr: () => {} });
  FS.mkdir('/work');
  FS.mount(NODEFS, { root: folder }, '/work');
  // It takes itself for the whole program: it sets the exit status, and may throw a bare number.
  const { exitCode } = process;
  const status: unknown = attempt(() => callMain(['a', ...XZ_OPTIONS, `/work/${to}`, `/work/${from}`]));
  process.exitCode = exitCode;
  if (status === 0) return;
  throw new FormatError(`xz could not write in ${folder}`, undefined, 'Check the free disk space.');
}

async function zstd(folder: string, from: string, to: string): Promise<void> {
  const encoder = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  encoder.reset();
  encoder.setCompressionLevel(ZSTD_LEVEL);
  writeFileSync(join(folder, to), '');
  for (const chunk of chunksOf([wholeFile(join(folder, from))]))
    appendFileSync(join(folder, to), encoder.compressChunk(chunk));
  appendFileSync(join(folder, to), encoder.compressEnd());
}
