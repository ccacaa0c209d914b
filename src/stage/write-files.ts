import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { TreeFile } from '../compose/composition.js';
import { readPieces, writePieces, type Piece } from '../formats/pieces.js';
import { EzbakeError } from '../support/errors.js';

export type WrittenFile = Omit<TreeFile, 'content'> & { readonly content: Piece };

// Git takes these for its own folder, on one file system or another.
const GIT_FOLDER = /(^|\/)(\.git|git~1)[. ]*(\/|$)/i;
const MAX_NAME_BYTES = 255;
const MAX_PATH_BYTES = 2048;

/** Refuses paths that cannot be staged, or not side by side. */
export function checkPaths(files: readonly Pick<TreeFile, 'path' | 'source'>[]): void {
  const byPath = new Map<string, string>();
  const refuse = (file: string, reason: string): never => {
    throw new EzbakeError(reason, { file, fix: 'Rename it, or remove it.' });
  };
  for (const { path, source } of files) {
    if (/[\x00-\x1f\x7f\\]/.test(path))
      refuse(JSON.stringify(source.file), 'packages cannot hold a name with a control character or a backslash');
    if (GIT_FOLDER.test(path)) refuse(source.file, 'a staged tree cannot hold a .git folder');
    if (
      Buffer.byteLength(path) > MAX_PATH_BYTES ||
      path.split('/').some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES)
    ) {
      refuse(source.file, `its name is over ${MAX_NAME_BYTES} bytes, or its path over ${MAX_PATH_BYTES}`);
    }
    if (byPath.has(path)) refuse(source.file, `it and ${byPath.get(path)} would both be staged as ${path}`);
    byPath.set(path, source.file);
  }
  for (const { path, source } of files) {
    for (let parent = posix.dirname(path); parent !== '.'; parent = posix.dirname(parent)) {
      if (byPath.has(parent))
        refuse(source.file, `it needs the folder ${parent}, where ${byPath.get(parent)} puts a file or a link`);
    }
  }
}

export function writeFiles(folder: string, files: readonly WrittenFile[]): void {
  const places = files.map((file) => ({ ...file, location: join(folder, file.path) }));
  for (const parent of new Set(places.map(({ location }) => dirname(location)))) mkdirSync(parent, { recursive: true });
  // Every folder exists before any link does, and nothing is overwritten, so no write can pass through a link.
  for (const { location, kind, content } of places) {
    if (kind === 'link') symlinkSync(readPieces([content]).toString(), location);
    else {
      writeFileSync(location, '', { flag: 'wx' });
      writePieces(location, [content]);
      chmodSync(location, kind === 'executable' ? 0o755 : 0o644);
    }
  }
}
