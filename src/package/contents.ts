import { posix } from 'node:path';
import type { ArchiveEntry } from '../formats/archive-entry.js';
import { readPieces, type FileRange } from '../formats/pieces.js';
import type { InstalledFile } from '../service/files.js';
import type { Service } from '../service/service.js';
import type { StagedFile, StagedTree } from '../stage/staged-tree.js';
import { EzbakeError } from '../support/errors.js';
import { compareText } from '../support/text.js';
import type { ViewedFile } from './packager.js';

export type PackagedFile = InstalledFile & ArchiveEntry;

/** Something that a package holds beyond the staged files. Its path is absolute, and its folder decides its owner. */
export type Addition = Omit<PackagedFile, 'owner' | 'group'>;

export const ROOT = { owner: 'root', group: 'root' } as const;

/** Folders that distributions own, with modes that differ between them. */
const SYSTEM_FOLDER = /^(\/usr(\/local)?|\/var)?\/[^/]+$/;

export function stagedContent({ location, size, stamp }: StagedFile): FileRange {
  return { file: location, start: 0, length: size, stamp };
}

export function withContent(tree: StagedTree, files: readonly InstalledFile[]): PackagedFile[] {
  const staged = new Map(tree.files.map((file) => [file.path, file]));
  return files.map((file) => {
    const source = file.type === 'file' ? staged.get(file.source ?? '') : undefined;
    // A spread that adds a key would give each file a hidden class of its own, at twice the memory.
    return source ? Object.assign({}, file, { content: stagedContent(source) }) : file;
  });
}

/** `additions` lists every folder before what is in it. `origin` names them, should they collide. */
export function withAdditions(
  service: Service,
  files: readonly PackagedFile[],
  additions: readonly Addition[],
  origin: string,
): readonly PackagedFile[] {
  if (additions.length === 0) return files;
  const byPath = new Map(files.map((file) => [file.path, file]));
  const parents = new Set(additions.map(({ path }) => posix.dirname(path)));
  for (const addition of additions) {
    const { path, type } = addition;
    const other = byPath.get(path);
    if (other?.type === 'directory' && type === 'directory') continue;
    if (other) {
      throw new EzbakeError(
        `${origin} and ${other.source ?? `the package's own ${other.type}`} both need the path ${path}`,
        {
          fix: 'Rename one of them, or install it elsewhere.',
        },
      );
    }
    const { owner, group, shared = false } = byPath.get(posix.dirname(path)) ?? { ...ROOT, shared: true };
    // Outside our folders, one is ours if it bears our name, or if rpm would otherwise not make it.
    const claimed = posix.basename(path) === service.realName || (!parents.has(path) && !SYSTEM_FOLDER.test(path));
    byPath.set(path, {
      ...addition,
      ...(type === 'link' ? ROOT : { owner, group }),
      ...(type === 'directory' && shared && !claimed && { mode: 0o755, shared }),
      ...(type === 'file' && path.startsWith('/etc/') && { config: true }),
    });
  }
  return [...byPath.values()].sort((a, b) => compareText(a.path, b.path));
}

/** dpkg keeps its lists of files one a line, and trims those of its conffiles. */
export function checkPaths(files: readonly PackagedFile[]): void {
  const unfit = files.find(({ path, config }) => /[\x00-\x1f\x7f]/.test(path) || (config && path.endsWith(' ')));
  if (!unfit) return;
  throw new EzbakeError(`a package cannot hold the path ${JSON.stringify(unfit.path)}`, {
    file: unfit.source,
    fix: 'Rename it, without control characters or a last space.',
  });
}

export function viewFiles(files: readonly PackagedFile[]): ViewedFile[] {
  return files
    .map(({ content, ...file }) => ({
      ...file,
      size: content?.length ?? 0,
      ...(content && { read: () => (Buffer.isBuffer(content) ? content : readPieces([content])) }),
    }))
    .sort((a, b) => compareText(a.path, b.path));
}
