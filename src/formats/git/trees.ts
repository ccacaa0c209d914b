// Git's two lists of files: the tree objects of a commit, and the index.
import { compareText } from '../../support/text.js';
import { ID_SIZE, numbers, withChecksum } from './objects.js';

const MODES = { file: '100644', executable: '100755', link: '120000' } as const;
const FOLDER_MODE = '40000';
const INDEX_HEADER_SIZE = 12;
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
  const asBytes = (hex: string): string => Buffer.from(hex, 'hex').toString('latin1');
  const ids = asBytes(sorted.map(({ id }) => id).join(''));
  let next = 0;
  function folder(prefix: string): string {
    let text = '';
    for (let file; (file = sorted[next])?.path.startsWith(prefix);) {
      const slash = file.path.indexOf('/', prefix.length);
      const [mode, name, id] =
        slash === -1
          ? [MODES[file.kind], file.path.slice(prefix.length), ids.slice(ID_SIZE * next, ID_SIZE * ++next)]
          : [FOLDER_MODE, file.path.slice(prefix.length, slash), asBytes(folder(file.path.slice(0, slash + 1)))];
      text += `${mode} ${name}\0${id}`;
    }
    return store(Buffer.from(text, 'latin1'));
  }
  return folder('');
}

/** It has no sizes or times, which tells git to compare contents. */
export function writeIndex(sorted: readonly GitFile[]): Buffer {
  const sizeOf = ({ path }: GitFile): number => (INDEX_ENTRY_SIZE + path.length + 8) & ~7;
  const bytes = Buffer.alloc(sorted.reduce((sum, file) => sum + sizeOf(file), INDEX_HEADER_SIZE + ID_SIZE));
  let at = Buffer.concat([Buffer.from('DIRC'), numbers([2, sorted.length])]).copy(bytes);
  for (const file of sorted) {
    bytes.writeUInt32BE(parseInt(MODES[file.kind], 8), at + 24);
    bytes.write(file.id, at + 40, 'hex');
    bytes.writeUInt16BE(file.path.length, at + 60);
    bytes.write(file.path, at + INDEX_ENTRY_SIZE, 'latin1');
    at += sizeOf(file);
  }
  return withChecksum(bytes);
}
