// How commands that read the staged tree come by one.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Project } from '../project/project.js';
import { headCommit, uncommittedFiles } from '../stage/git/history.js';
import { MANIFEST_FILE } from '../stage/manifest.js';
import { fingerprint, readRecord, type StageRecord } from '../stage/record.js';
import { openStagedTree, type StagedTree } from '../stage/staged-tree.js';
import { readOnlyWorkspace, stagingFolder, withWorkspace, type Workspace } from '../stage/workspace.js';
import { EzbakeError } from '../support/errors.js';
import { withSystemErrors } from '../support/system-errors.js';
import { contextOf, type Context, type ProjectOptions } from './options.js';
import { openProject } from './project.js';

export interface StagedOptions extends ProjectOptions {
  /** Take the staged tree as it stands, and never stage. */
  readonly fromStage?: boolean;
}

const EDITS_SHOWN = 10;

/** Holds the workspace of a project that need not have its project file any more. */
export function withStaged<T>(context: Context, use: (workspace: Workspace) => Promise<T>): Promise<T> {
  const target = dirname(stagingFolder(context.project));
  if (!existsSync(target))
    throw new EzbakeError('nothing is staged', { file: stagingFolder(context.project), fix: 'Run "ezbake stage".' });
  try {
    accessSync(target, constants.W_OK);
  } catch {
    return readOnlyWorkspace(context.project, use);
  }
  return withWorkspace(context.project, context.reporter, use);
}

/**
 * Lends the staged tree. It is staged first where there is none, or where flags ask for other settings. Where sources
 * have changed since, `whenBehind` says what happens, but edits made by hand in the tree are never thrown away for that.
 */
export function withTree<T>(
  options: StagedOptions,
  whenBehind: 'warn' | 'stage',
  use: (tree: StagedTree, workspace: Workspace) => T | Promise<T>,
): Promise<T> {
  return withSystemErrors(async () => {
    const context = contextOf(options);
    const restage = async (workspace: Workspace, project: Project, flags: Context): Promise<StagedTree> => {
      const { stageIn } = await import('./stage.js');
      return (await stageIn(workspace, project, flags)).tree;
    };
    if (options.fromStage)
      return withStaged(context, async (workspace) => use(openAsItStands(workspace, context), workspace));
    const isStaged = existsSync(join(stagingFolder(context.project), MANIFEST_FILE));
    if (!isStaged || context.profiles.length + context.set.length + context.repositories.length > 0) {
      const project = await openProject(context);
      return withWorkspace(project.folder, context.reporter, async (workspace) =>
        use(await restage(workspace, project, context), workspace),
      );
    }
    return withStaged(context, async (workspace) => {
      const record = readRecord(workspace.staging);
      if (record && fingerprint(context.project, record.sources).digest !== record.fingerprint) {
        if (
          whenBehind === 'stage' &&
          existsSync(join(context.project, record.sources[0] ?? '')) &&
          !(await isEdited(workspace, record))
        ) {
          context.reporter.info('The sources have changed; staging them again');
          const { invocation } = record;
          const flags = { ...context, ...invocation, offline: context.offline || invocation.offline };
          return use(await restage(workspace, await openProject(flags), flags), workspace);
        }
        context.reporter.warn(
          'The sources have changed since this tree was staged. Run "ezbake stage" to bring it up to date.',
        );
      }
      return use(openStagedTree(workspace.staging), workspace);
    });
  });
}

async function isEdited({ staging, scratch }: Workspace, record: StageRecord): Promise<boolean> {
  return (await headCommit(staging)) !== record.commit || (await uncommittedFiles(staging, scratch())).length > 0;
}

/** Refuses flags that only a new stage could honour. */
export function openAsItStands({ staging }: Workspace, { profiles, set }: Context): StagedTree {
  const tree = openStagedTree(staging);
  const staged = tree.manifest.profiles.join(',');
  if (set.length > 0 || (profiles.length > 0 && profiles.join(',') !== staged)) {
    throw new EzbakeError(
      `--from-stage cannot change the settings of a tree that was staged with ${staged ? `-p ${staged}` : 'no profile'}`,
      {
        fix: 'Leave out -p and --set, or leave out --from-stage.',
      },
    );
  }
  return tree;
}

export async function requireCommitted({ staging, scratch }: Workspace): Promise<void> {
  const edits = await uncommittedFiles(staging, scratch());
  if (edits.length === 0) return;
  throw new EzbakeError('the staged tree has edits that are not committed', {
    file: staging,
    details:
      edits.length > EDITS_SHOWN ? [...edits.slice(0, EDITS_SHOWN), `and ${edits.length - EDITS_SHOWN} more`] : edits,
    fix: 'Commit them there with git, or run "ezbake stage" to drop them.',
  });
}
