import type { TreeFile } from '../compose/composition.js';
import { EzbakeError } from '../support/errors.js';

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
    if (isTooLong(path))
      refuse(source.file, `its name is over ${MAX_NAME_BYTES} bytes, or its path over ${MAX_PATH_BYTES}`);
    if (byPath.has(path)) refuse(source.file, `it and ${byPath.get(path)} would both be staged as ${path}`);
    byPath.set(path, source.file);
  }
  for (const folder of foldersOf(byPath.keys())) {
    const inside = byPath.has(folder) && files.find(({ path }) => path.startsWith(`${folder}/`));
    if (inside)
      refuse(inside.source.file, `it needs the folder ${folder}, where ${byPath.get(folder)} puts a file or a link`);
  }
}

function isTooLong(path: string): boolean {
  const bytes = Buffer.byteLength(path);
  if (bytes <= MAX_NAME_BYTES) return false;
  return bytes > MAX_PATH_BYTES || path.split('/').some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES);
}

/** Every folder that the paths need. */
export function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      if (folders.has(path.slice(0, end))) break;
      folders.add(path.slice(0, end));
    }
  }
  return folders;
}
