import type { ZipArchive, ZipEntry } from '../formats/zip/reader.js';
import { findDamage } from '../formats/zip/verify.js';
import { attempt, EzbakeError, inFile } from '../support/errors.js';
import { note, recall } from '../support/facts.js';
import { treesByCpu } from './cpus.js';
import type { StagedTree } from './staged-tree.js';
import { openStagedZip } from './staged-zip.js';

const FIX = 'Fetch or build this dependency again, and stage again.';

/** Refuses a tree in which a jar's entry does not match its CRC. Splicing inflates nothing, so it cannot tell. */
export async function verifyJars(tree: StagedTree): Promise<void> {
  for (const each of treesByCpu(tree)) await verifyTree(each);
}

async function verifyTree(tree: StagedTree): Promise<void> {
  for (const file of tree.files) {
    const { path, kind, location, stamp } = file;
    if (kind === 'link' || !(/\.[jw]ar$/i.test(path) || tree.manifest.jars.some((jar) => jar.path === path))) continue;
    if (recall(location, stamp, 'whole')) continue;
    // Under lib/ and among the project's files, a name does not make a jar.
    const mayBeOther = /^(lib|ext\/(?!classpath-jars\/)[^/]+|puppet)\//.test(path);
    const archive = mayBeOther ? attempt(() => openStagedZip(file)) : inFile(path, FIX, () => openStagedZip(file));
    try {
      const damaged = archive && (await findDamage(archive));
      if (damaged) {
        const cause = `its entry ${damaged.name} is damaged: the bytes do not match their CRC`;
        throw new EzbakeError(cause, { file: originOf(tree, path, archive, damaged), fix: FIX });
      }
    } finally {
      archive?.close();
    }
    note(location, stamp, 'whole', true);
  }
}

/** The dependency or file that brought the entry. */
function originOf({ manifest }: StagedTree, path: string, archive: ZipArchive, entry: ZipEntry): string {
  const jar = manifest.jars.find((each) => each.path === path);
  if (!jar) return manifest.files[path]?.source.file ?? path;
  if (jar.untouched) return manifest.dependencies.artifacts.find(({ sha256 }) => sha256 === jar.sha256)?.id ?? path;
  // The first entry is the manifest.
  let rest = archive.entries.indexOf(entry) - 1;
  return (rest >= 0 && jar.runs.find(({ entries }) => (rest -= entries) < 0)?.dependency) || path;
}
