import { recordedProject, type StagedTree } from '../stage/staged-tree.js';
import { silentReporter } from '../support/reporter.js';
import type { FormatOptions, PackageView } from './packager.js';
import { planTarget } from './plan.js';
import { findTarget } from './platforms/select.js';

/** The packages that a target would yield, without what install hooks would add. */
export async function viewTarget(
  tree: StagedTree,
  name: string,
  options: FormatOptions = { env: {}, reporter: silentReporter },
): Promise<PackageView[]> {
  const target = findTarget(recordedProject(tree), name);
  const planned = await planTarget({ tree, target, peVersion: tree.manifest.peVersion, options });
  return planned.map(({ fileName, view }) => ({ format: target.format, fileName, ...view() }));
}
