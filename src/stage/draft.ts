// Finds which of a stage's files the last tree holds already, and writes the others.
import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  mkdirSync,
  openSync,
  readSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import type { JarSummary, TreeFile } from '../compose/composition.js';
import { objectId } from '../formats/git/objects.js';
import { wholeFile, type FileRange, type Piece } from '../formats/pieces.js';
import { attempt } from '../support/errors.js';
import { note, recall } from '../support/facts.js';
import type { SnapshotFile } from './git/commit.js';
import { foldersOf } from './paths.js';
import { listTree, locationIn, stagedFile, type StagedFile } from './staged-tree.js';

/** What we know of a staged file while it stays as we left it. */
export interface Making {
  /** Its git object id. */
  readonly id: string;
  /** Stands for all that it was made from: a source's stamp, or the digest of a jar's inputs. */
  readonly from?: string;
  readonly summary?: JarSummary;
}

export interface DraftFile extends SnapshotFile, Omit<Making, 'id'> {
  /** The last tree's, where that stays. */
  readonly kept?: StagedFile;
}

/** A tree in the making. Its folder holds only what differs from the tree in `last`. */
export class Draft {
  private readonly earlier: ReadonlyMap<string, StagedFile>;
  private readonly earlierFolders?: readonly string[];
  private readonly madeFolders = new Set<string>();
  private readonly buffer = Buffer.allocUnsafe(1 << 20);

  constructor(
    private readonly folder: string,
    private readonly last: string = '',
  ) {
    const listing = last === '' ? undefined : attempt(() => listTree(last));
    this.earlier = new Map(listing?.files.map((file) => [file.path, file]));
    this.earlierFolders = listing?.folders;
  }

  /** False where the last tree could not be listed, and must go whole. */
  get buildsOnLast(): boolean {
    return this.earlierFolders !== undefined;
  }

  /** The last tree's file, if it was made from the same, or if `isSame` agrees. */
  keep(
    path: string,
    kind: StagedFile['kind'],
    from: string | undefined,
    isSame: (making: Making, size: number) => boolean = () => false,
  ): DraftFile | undefined {
    const kept = this.earlier.get(path);
    if (kept?.kind !== kind) return undefined;
    const { location } = kept;
    const making = recall<Making>(location, kept.stamp, 'making');
    if (!making || !((from !== undefined && making.from === from) || isSame(making, kept.size))) return undefined;
    if (making.from !== from) note(location, kept.stamp, 'making', { ...making, from });
    const content = (): Piece => (kind === 'link' ? Buffer.from(kept.target ?? '') : wholeFile(location));
    return { path, kind, id: making.id, summary: making.summary, kept, content };
  }

  /** Where to write a new file. Paths have been checked, so none of its folders is a link. */
  place(path: string): string {
    const parent = path.slice(0, path.lastIndexOf('/') + 1);
    if (!this.madeFolders.has(parent)) mkdirSync(locationIn(this.folder, parent), { recursive: true });
    this.madeFolders.add(parent);
    return locationIn(this.folder, path);
  }

  /** A file that is not kept is written when its `content` is asked for, so that it is read only once. */
  add(path: string, { kind, content }: Pick<TreeFile<Piece>, 'kind' | 'content'>): DraftFile {
    const from = Buffer.isBuffer(content) ? undefined : content.stamp;
    const isSame = ({ id }: Making, size: number): boolean =>
      (kind === 'link' || size === content.length) && id === objectId('blob', content);
    return this.keep(path, kind, from, isSame) ?? { path, kind, from, content: () => this.write(path, kind, content) };
  }

  /** Gives what was written, until the next call. It is not what was listed if the source has changed since. */
  private write(path: string, kind: StagedFile['kind'], content: Piece): Piece {
    const location = this.place(path);
    const mode = kind === 'executable' ? 0o755 : 0o644;
    const bytes = Buffer.isBuffer(content) ? content : this.readIfSmall(content);
    if (!bytes) {
      copyFileSync((content as FileRange).file, location, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      chmodSync(location, mode);
      return wholeFile(location);
    }
    if (kind === 'link') symlinkSync(bytes, location);
    else writeFileSync(location, bytes, { flag: 'wx', mode });
    return bytes;
  }

  /** Gives nothing, too, for a file that no longer has the length with which it was listed. */
  private readIfSmall({ file, length }: FileRange): Buffer | undefined {
    const { buffer } = this;
    if (length >= buffer.length) return undefined;
    const descriptor = openSync(file, 'r');
    try {
      return readSync(descriptor, buffer, 0, buffer.length, 0) === length ? buffer.subarray(0, length) : undefined;
    } finally {
      closeSync(descriptor);
    }
  }

  /** What has to go from the last tree. */
  removals(files: readonly DraftFile[]): string[] {
    if (!this.earlierFolders) return [''];
    const paths = new Set(files.map(({ path }) => path));
    const folders = foldersOf(paths);
    return [
      ...this.earlierFolders.filter((path) => !folders.has(path)),
      ...[...this.earlier.keys()].filter((path) => !paths.has(path)),
    ];
  }

  /** Once the update has been applied to the last tree: its files, whose makings are noted. `ids` are theirs. */
  finish(files: readonly DraftFile[], ids: readonly string[]): StagedFile[] {
    return files.map(({ path, from, summary, kept }, index) => {
      if (kept) return kept;
      const file = stagedFile(this.last, path);
      note(file.location, file.stamp, 'making', { id: ids[index], from, summary });
      if (summary?.untouched === false) note(file.location, file.stamp, 'sha256', summary.sha256);
      return file;
    });
  }
}
