import { FormatError } from '../../support/errors.js';
import { fromStatMode } from '../archive-entry.js';
import { expandsTooFar, expansionLimit } from '../archive-limits.js';
import { readCpio, type MemberHeader } from '../cpio.js';
import { decompressArchive } from '../decompress.js';
import { readHeader } from './header.js';
import type { RpmFile } from './metadata.js';
import { FILE_FLAG, LEAD_LENGTH, LEAD_MAGIC, MAIN_HEADER, SIGNATURE_HEADER, type MainValues } from './tags.js';

/** A `%ghost` file has no content. */
export async function readRpm(bytes: Buffer): Promise<{ header: MainValues; files: RpmFile[] }> {
  if (!bytes.subarray(0, 4).equals(LEAD_MAGIC)) throw new FormatError('it is not an rpm');
  const signature = readHeader(SIGNATURE_HEADER, bytes, LEAD_LENGTH);
  const { values: header, end } = readHeader(MAIN_HEADER, bytes, Math.ceil(signature.end / 8) * 8);
  let pathsLength = 0;
  const files = (header.baseNames ?? []).map((baseName, index): RpmFile => {
    const folder = header.folderNames?.[header.folderIndexes?.[index] ?? -1];
    const [statMode, owner, group] = [
      header.fileModes?.[index],
      header.fileOwners?.[index],
      header.fileGroups?.[index],
    ];
    if (folder === undefined || statMode === undefined || owner === undefined || group === undefined) {
      throw new FormatError(`its header does not describe file number ${index + 1} in full`);
    }
    const path = folder + baseName;
    // Every file may name the same long folder.
    if ((pathsLength += path.length) > expansionLimit(bytes.length)) throw expandsTooFar(bytes.length);
    const { type, mode } = fromStatMode(statMode);
    const flags = header.fileFlags?.[index] ?? 0;
    return {
      path,
      type,
      mode,
      owner,
      group,
      ...(type === 'link' && { target: header.fileTargets?.[index] ?? '' }),
      ...((flags & FILE_FLAG.config) !== 0 && { config: true }),
      ...((flags & FILE_FLAG.doc) !== 0 && { doc: true }),
    };
  });
  const contents = readCpio(await decompressArchive(bytes.subarray(end)), members(header, files));
  const contentOf = ({ path }: RpmFile): Buffer | undefined => contents.get(`.${path}`) ?? contents.get(path);
  return { header, files: files.map((file) => (file.type === 'file' ? { ...file, content: contentOf(file) } : file)) };
}

/** What a short cpio header leaves out. Of a set of hard links, the last has the content. */
function members(header: MainValues, files: readonly RpmFile[]): MemberHeader[] {
  const { fileInodes, fileFlags, fileSizes, longFileSizes = fileSizes } = header;
  const inodes = files.map(({ type }, index) =>
    type === 'file' && !((fileFlags?.[index] ?? 0) & FILE_FLAG.ghost) ? fileInodes?.[index] : undefined,
  );
  const lastOf = new Map(inodes.map((inode, index) => [inode, index]));
  return files.map(({ path, type }, index) => {
    const inode = inodes[index];
    const hasContent = type !== 'directory' && (inode === undefined || lastOf.get(inode) === index);
    return { name: path, inode, size: hasContent ? (longFileSizes?.[index] ?? 0) : 0 };
  });
}
