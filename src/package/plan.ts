import { treesByCpu } from '../stage/cpus.js';
import type { StagedTree } from '../stage/staged-tree.js';
import { locate } from '../support/errors.js';
import type { Addition } from './contents.js';
import type { PackageJob, PlannedPackage } from './packager.js';
import { formatOf } from './registry.js';

/** The packages of one target, for each CPU. `extraFor` gives what install hooks write for that CPU's tree. */
export async function planTarget(
  job: Omit<PackageJob, 'extra'>,
  extraFor?: (tree: StagedTree) => Promise<readonly Addition[]>,
): Promise<PlannedPackage[]> {
  const { manifest, service } = job.tree;
  const format = formatOf(job.target);
  const trees = treesByCpu(job.tree);
  const packages: PlannedPackage[] = [];
  try {
    for (const tree of format.cpus?.(trees) ?? trees) {
      const planned = await format.plan({ ...job, tree, extra: (await extraFor?.(tree)) ?? [] });
      packages.push(...planned.map((each) => ({ ...each, fileName: distinctName(each.fileName, service.isPe) })));
    }
  } catch (error) {
    throw locate(error, manifest.projectFile, 'Correct that setting.');
  }
  // A package that is for any CPU, as the termini are, has one name and is built once.
  return packages.filter(
    (each) => each === packages.find(({ folder, fileName }) => folder === each.folder && fileName === each.fileName),
  );
}

/** A file's name starts with `pe-` for a PE build and for no other, so that neither overwrites the other. */
function distinctName(fileName: string, isPe: boolean): string {
  return fileName.startsWith('pe-') === isPe ? fileName : `${isPe ? 'pe' : 'foss'}-${fileName}`;
}
