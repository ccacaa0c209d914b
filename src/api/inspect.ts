import { explainThing } from '../inspect/explain/explain.js';
import type { Explanation } from '../inspect/explain/explanation.js';
import { overviewOf, type Overview } from '../inspect/overview.js';
import { SECTIONS, type Section } from '../inspect/sections.js';
import type { PackageView } from '../package/packager.js';
import { readPackage } from '../package/read.js';
import { viewTarget } from '../package/view.js';
import { contextOf } from './options.js';
import { withTree, type StagedOptions } from './staged.js';

export interface InspectOptions extends StagedOptions {
  /** Default: all of them. */
  readonly sections?: readonly Section[];
}

/** Shows a built package, from any maker. */
export function inspect(options: { readonly package: string }): Promise<PackageView>;
/** Shows the packages that the targets would yield. */
export function inspect(
  options: StagedOptions & { readonly targets: readonly string[] },
): Promise<{ packages: PackageView[] }>;
/** Shows the staged tree. */
export function inspect(options?: InspectOptions): Promise<Overview>;
export function inspect(
  options: InspectOptions & { readonly package?: string; readonly targets?: readonly string[] } = {},
): Promise<PackageView | { packages: PackageView[] } | Overview> {
  const { targets, sections = SECTIONS } = options;
  if (options.package !== undefined) return readPackage(options.package);
  if (!targets) return withTree(options, 'warn', (tree) => overviewOf(tree, sections));
  return withTree(options, 'warn', async (tree) => {
    const views = await Promise.all(targets.map((target) => viewTarget(tree, target, contextOf(options))));
    return { packages: views.flat() };
  });
}

/** Says where a file, class, service, config key, variable or dependency came from. */
export function explain(thing: string, options: StagedOptions = {}): Promise<{ explanations: Explanation[] }> {
  return withTree(options, 'warn', (tree) => ({ explanations: explainThing(tree, thing) }));
}
