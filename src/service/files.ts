import type { Installation } from '../project/schema/settings.js';

/** A file of the staged tree, as far as installing it is concerned. */
export interface StagedEntry {
  /** Relative to the tree, with forward slashes. */
  readonly path: string;
  /** As in git, these three are all that a staged file can be. */
  readonly kind: 'file' | 'executable' | 'link';
  /** For a link: where it points, relative to its folder. */
  readonly target?: string;
}

/** Git keeps no empty folder, so a staged file of this name stands for one. Only the folder is installed. */
export const FOLDER_MARKER = '.gitkeep';

/** Whether a staged path is such a file, in a part of the tree whose empty folders ship. */
export function marksFolder(path: string): boolean {
  return path.endsWith(`/${FOLDER_MARKER}`) && /^(lib|ext\/(system-)?config)\//.test(path);
}

/** One thing that a package puts on a host. */
export interface InstalledFile {
  /** Absolute. */
  readonly path: string;
  readonly type: 'file' | 'directory' | 'link';
  readonly mode: number;
  readonly owner: string;
  readonly group: string;
  /** For a file: the staged path that holds its content. */
  readonly source?: string;
  /** For a link: where it points. */
  readonly target?: string;
  /** An upgrade keeps the administrator's edits. */
  readonly config?: boolean;
  readonly doc?: boolean;
  /** A parent folder that is not ours alone: made if it is missing, and never owned. */
  readonly shared?: boolean;
}

/** A staged file whose place on the host the project chooses. */
export interface Extra {
  /** Under `ext/classpath-jars/` or `ext/project-files/`. */
  readonly path: string;
  readonly install?: Installation;
}
