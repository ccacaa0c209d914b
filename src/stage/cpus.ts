import { join } from 'node:path';
import { CPUS_FOLDER } from './manifest.js';
import { openStagedTree, type StagedTree } from './staged-tree.js';

/** One whole tree for each CPU, starting with the staged tree itself. */
export function treesByCpu(tree: StagedTree): StagedTree[] {
  const others = tree.manifest.otherCpus ?? [];
  return [tree, ...others.map((cpu) => openStagedTree(join(tree.folder, CPUS_FOLDER, cpu)))];
}
