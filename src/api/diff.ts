import { statSync } from 'node:fs';
import { compareSides, type Comparison } from '../inspect/diff/compare.js';
import { packageSide, treeSide, type Side } from '../inspect/diff/side.js';
import { readPackage } from '../package/read.js';
import { hasPackageEnding } from '../package/registry.js';
import { checkOutPrevious } from '../stage/git/history.js';
import { writeTree } from '../stage/stage.js';
import { openStagedTree } from '../stage/staged-tree.js';
import { withWorkspace } from '../stage/workspace.js';
import { EzbakeError } from '../support/errors.js';
import { withSystemErrors } from '../support/system-errors.js';
import { contextOf, type ProjectOptions } from './options.js';
import { openProject } from './project.js';
import { resolveProject } from './stage.js';
import { withTree, type StagedOptions } from './staged.js';

export interface DiffOptions extends StagedOptions {
  /** Two package files, or two lists of profiles such as `foss,fips`. Default: the previous stage and this one. */
  readonly between?: readonly [before: string, after: string];
  /** With `upgrade`, the result is not `ok` where an upgrade would break a host that keeps its config. */
  readonly failOn?: 'upgrade';
}

export interface DiffResult extends Comparison {
  readonly ok: boolean;
}

/** Compares two stages, lists of profiles, or packages. */
export async function diff(options: DiffOptions = {}): Promise<DiffResult> {
  const { between, failOn } = options;
  const comparison = await (between
    ? withSystemErrors(() => diffBetween(...between, options))
    : diffWithPrevious(options));
  return { ...comparison, ok: failOn !== 'upgrade' || comparison.warnings.length === 0 };
}

function diffWithPrevious(options: StagedOptions): Promise<Comparison> {
  return withTree(options, 'warn', async (tree, { scratch }) => {
    const previous = await checkOutPrevious(tree.folder, scratch());
    if (previous === undefined) {
      throw new EzbakeError('there is no earlier stage to compare with', {
        fix: 'Change something and run "ezbake stage", or compare profiles: "ezbake diff foss pe".',
      });
    }
    return compareSides(treeSide('the previous stage', openStagedTree(previous)), treeSide('this stage', tree));
  });
}

const isPackage = (word: string): boolean =>
  hasPackageEnding(word) ||
  /\.(tar|tgz|gz)$|\//.test(word) ||
  statSync(word || '.', { throwIfNoEntry: false })?.isFile() === true;

/** Compares two package files, or two lists of profiles. The staged tree and the lock file are left alone. */
async function diffBetween(before: string, after: string, options: ProjectOptions): Promise<Comparison> {
  if (isPackage(before) || isPackage(after))
    return compareSides(packageSide(await readPackage(before)), packageSide(await readPackage(after)));
  const context = contextOf(options);
  const open = (list: string): ReturnType<typeof openProject> =>
    openProject({ ...context, profiles: [...context.profiles, ...list.split(',').filter(Boolean)] });
  const projects = [await open(before), await open(after)];
  return withWorkspace(context.project, context.reporter, async ({ scratch }) => {
    const sides: Side[] = [];
    for (const project of projects) {
      const folder = scratch();
      writeTree(await resolveProject(project, { ...context, keepLock: true }), folder, context.reporter);
      sides.push(treeSide(project.profiles.join(',') || 'no profile', openStagedTree(folder)));
    }
    return compareSides(...(sides as [Side, Side]));
  });
}
