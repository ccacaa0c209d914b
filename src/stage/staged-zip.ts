import { openZip, type ZipArchive, type ZipEntry } from '../formats/zip/reader.js';
import type { StagedFile } from './staged-tree.js';

const directories = new WeakMap<StagedFile, WeakRef<readonly ZipEntry[]>>();

/** A build checks a jar's CRCs and its links at the same time, and the two share its table of entries. */
export function openStagedZip(file: StagedFile): ZipArchive {
  const zip = openZip(file.location, directories.get(file)?.deref());
  directories.set(file, new WeakRef(zip.entries));
  return zip;
}
