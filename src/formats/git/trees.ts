// Git's two lists of files: the tree objects of a commit, and the index.
import { compareText } from '../../support/text.js';
import { numbers, withChecksum } from './objects.js';

const MODES = { file: 0o100644, executable: 0o100755, link: 0o120000 } as const;
const FOLDER_MODE = 0o40000;
const INDEX_ENTRY_SIZE = 62;

export interface GitFile {
  readonly path: string;
  readonly kind: keyof typeof MODES;
  readonly id: string;
}

/** Git sorts by bytes, so from here on a path has one character for each of its bytes. */
export function inGitOrder(files: readonly GitFile[]): GitFile[] {
  return files
    .map((file) => (/[^ -~]/.test(file.path) ? { ...file, path: Buffer.from(file.path).toString('latin1') } : file))
    .sort((a, b) => compareText(a.path, b.path));
}

/** Passes each folder's tree to `store`, which gives its id. Gives the root's. */
export function writeTrees(sorted: readonly GitFile[], store: (tree: Buffer) => string): string {
  let next = 0;
  function folder(prefix: string): string {
    let text = '';
    for (let file; (file = sorted[next])?.path.startsWith(prefix);) {
      const slash = file.path.indexOf('/', prefix.length);
      if (slash === -1) next++;
      const [mode, end, id] =
        slash === -1
          ? [MODES[file.kind], undefined, file.id]
          : [FOLDER_MODE, slash, folder(file.path.slice(0, slash + 1))];
      text += `${mode.toString(8)} ${file.path.slice(prefix.length, end)}\0${Buffer.from(id, 'hex').toString('latin1')}`;
    }
    return store(Buffer.from(text, 'latin1'));
  }
  return folder('');
}

/** It has no sizes or times, which tells git to compare contents. */
export function writeIndex(sorted: readonly GitFile[]): Buffer {
  const sizeOf = ({ path }: GitFile): number => (INDEX_ENTRY_SIZE + path.length + 8) & ~7;
  const bytes = Buffer.alloc(sorted.reduce((sum, file) => sum + sizeOf(file), 0));
  let at = 0;
  for (const file of sorted) {
    bytes.writeUInt32BE(MODES[file.kind], at + 24);
    bytes.write(file.id, at + 40, 'hex');
    bytes.writeUInt16BE(file.path.length, at + 60);
    bytes.write(file.path, at + INDEX_ENTRY_SIZE, 'latin1');
    at += sizeOf(file);
  }
  return withChecksum(Buffer.concat([Buffer.from('DIRC'), numbers([2, sorted.length]), bytes]));
}
