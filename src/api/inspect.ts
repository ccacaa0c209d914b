import { explainThing } from '../inspect/explain/explain.js';
import type { Explanation } from '../inspect/explain/explanation.js';
import { overviewOf, type Overview, type Section } from '../inspect/overview.js';
import type { PackageView } from '../package/packager.js';
import { viewTarget } from '../package/view.js';
import { withTree, type StagedOptions } from './staged.js';

export function inspectStage(sections: readonly Section[], options: StagedOptions): Promise<Overview> {
  return withTree(options, 'warn', (tree) => overviewOf(tree, sections));
}

/** The packages that the targets would yield. */
export function inspectTargets(targets: readonly string[], options: StagedOptions): Promise<PackageView[]> {
  return withTree(options, 'warn', async (tree) =>
    (await Promise.all(targets.map((target) => viewTarget(tree, target)))).flat(),
  );
}

export function explain(thing: string, options: StagedOptions): Promise<Explanation[]> {
  return withTree(options, 'warn', (tree) => explainThing(tree, thing));
}
