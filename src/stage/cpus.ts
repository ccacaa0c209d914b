import { join } from 'node:path';
import { compose, type Composition } from '../compose/compose.js';
import { withMainClass } from '../compose/uberjar/plan.js';
import { namedCpus, shareOf } from '../resolve/architectures.js';
import { cpuOf } from '../service/cpus.js';
import type { Reporter } from '../support/reporter.js';
import type { StageInput } from './input.js';
import { CPUS_FOLDER } from './manifest.js';
import { openStagedTree, type StagedTree } from './staged-tree.js';

/** One whole tree for each CPU, starting with the staged tree itself. */
export function treesByCpu(tree: StagedTree): StagedTree[] {
  const others = tree.manifest.otherCpus ?? [];
  return [tree, ...others.map((cpu) => openStagedTree(join(tree.folder, CPUS_FOLDER, cpu)))];
}

/** The tree for a CPU that is named as `process.arch` would, or else the first. */
export function preferring(arch: string, trees: readonly StagedTree[]): StagedTree {
  return trees.find(({ service }) => cpuOf(service.settings).node === arch) ?? (trees[0] as StagedTree);
}

export interface CpuStage {
  /** Goes before every staged path. */
  readonly prefix: string;
  /** Its settings name this CPU alone, and the main class where that was inferred. */
  readonly input: StageInput;
  readonly composition: Composition;
}

/** What to stage for each CPU that the project names, or else for the one that its code is for. */
export function composeForEachCpu(input: StageInput, reporter: Reporter): CpuStage[] {
  const all = namedCpus(input.project);
  const said = new Set<string>();
  const once: Reporter = {
    progress: (message) => reporter.progress(message),
    info: (message) => reporter.info(message),
    warn(message) {
      if (!said.has(message)) reporter.warn(message);
      said.add(message);
    },
  };
  return (all.length > 0 ? all : [undefined]).map((cpu, index) => {
    const resolution =
      cpu === undefined ? input.resolution : { ...input.resolution, ...shareOf(cpu, input.resolution) };
    const composition = compose(input.project, input.service, resolution, once, cpu === undefined ? cpu : { cpu, all });
    const vars = withMainClass(input.project, resolution);
    const settings = { ...input.project.settings, architecture: composition.cpu, vars };
    const otherCpus = index === 0 && all.length > 1 ? all.slice(1) : undefined;
    return {
      prefix: index === 0 ? '' : `${CPUS_FOLDER}/${cpu}/`,
      input: { ...input, resolution, project: { ...input.project, settings }, service: { ...input.service, settings } },
      composition: { ...composition, hostNeeds: { ...composition.hostNeeds, otherCpus } },
    };
  });
}
