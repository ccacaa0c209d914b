import { resolve } from 'node:path';
import { checkTree, type Finding } from '../check/check.js';
import { buildPackages, selectTargets, validateTargets, type BuildOutputs, type Packaging } from '../package/build.js';
import type { FormatFlags, ProjectSettings, Target } from '../package/packager.js';
import { loadSigner } from '../package/signing.js';
import { describeService } from '../service/service.js';
import { readRecord } from '../stage/record.js';
import { recordedProject, type StagedTree } from '../stage/staged-tree.js';
import { verifyJars } from '../stage/verify-jars.js';
import { withWorkspace, workspaceHome, type Workspace } from '../stage/workspace.js';
import { EzbakeError } from '../support/errors.js';
import { isInside } from '../support/paths.js';
import { withSystemErrors } from '../support/system-errors.js';
import { CheckFailure, tally } from './check.js';
import { contextOf, type Context } from './options.js';
import { openProject } from './project.js';
import { stageIn } from './stage.js';
import { openAsItStands, requireCommitted, withStaged, type StagedOptions } from './staged.js';

export interface BuildOptions extends StagedOptions {
  /** Default: those of MOCK and COW, or else the project's. */
  readonly targets?: readonly string[];
  /** Default: `output` in the project's folder. */
  readonly output?: string;
  /** Default: true. */
  readonly check?: boolean;
  /** Default: true. */
  readonly installHooks?: boolean;
  /** A file with an OpenPGP private key. */
  readonly signKey?: string;
  /** Called where the key is locked and EZBAKE_SIGN_PASSPHRASE is not set. */
  readonly askPassphrase?: () => Promise<string>;
  /** A registry reference, to which the `oci` target's image is sent. */
  readonly push?: string;
}

export interface BuildResult extends BuildOutputs {
  readonly name: string;
  readonly version: string;
  readonly release: string;
  /** The staged tree that was packaged. */
  readonly staging: string;
  /** The check's warnings. */
  readonly findings: readonly Finding[];
}

/** Stages, checks and packages. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  const context = contextOf(options);
  const select = (project: ProjectSettings): Target[] =>
    selectTargets({ project, requested: options.targets, env: context.env });
  return withCheckedTree(options, select, async (tree, findings, packaging) => {
    const outputs = await buildPackages(tree, { ...packaging, output: outputFolder(tree, options, context) });
    const { packageName: name, version } = tree.service;
    return { name, version: version.version, release: version.release, staging: tree.folder, findings, ...outputs };
  });
}

/** Refuses all that it can before any work starts, then stages and checks. */
export function withCheckedTree<T>(
  options: BuildOptions & FormatFlags,
  select: (project: ProjectSettings) => Target[],
  use: (tree: StagedTree, findings: Finding[], packaging: Packaging) => Promise<T>,
): Promise<T> {
  const context = contextOf(options);
  const { env, reporter } = context;
  const { signKey, askPassphrase, builder, push, installHooks = true } = options;

  async function prepare(project: ProjectSettings, stagedPeVersion?: string): Promise<Omit<Packaging, 'scratch'>> {
    const targets = select(project);
    // No format's rules depend on the time, which is not known yet.
    const service = describeService(project.settings, 0);
    const peVersion = service.isPe ? (stagedPeVersion ?? env.PE_VER) : undefined;
    const signer = signKey === undefined ? undefined : await loadSigner(signKey, { env, askPassphrase });
    const packaging = { ...context, targets, peVersion, signer, builder, push, installHooks };
    validateTargets({ project, service, targets, peVersion, signer, options: packaging });
    return packaging;
  }

  async function checkAndUse(
    tree: StagedTree,
    { scratch, cache }: Workspace,
    packaging: Omit<Packaging, 'scratch'>,
  ): Promise<T> {
    reporter.progress('Checking the service');
    const names = packaging.targets.map(({ name }) => name);
    const verified = verifyJars(tree);
    let findings: Finding[] = [];
    try {
      if (options.check !== false) findings = checkTree(tree, names);
    } finally {
      // A damaged jar explains whatever else the check met.
      await verified;
    }
    if (!tally(findings).ok) throw new CheckFailure(findings);
    return use(tree, findings, { ...packaging, scratch: scratch(), cache });
  }

  return withSystemErrors(async () => {
    if (options.fromStage) {
      return withStaged(context, async (workspace) => {
        const tree = openAsItStands(workspace, context);
        await requireCommitted(workspace);
        return checkAndUse(tree, workspace, await prepare(recordedProject(tree), tree.manifest.peVersion));
      });
    }
    const project = await openProject(context);
    const packaging = await prepare(project);
    const staging = { ...context, targets: packaging.targets.map(({ name }) => name) };
    return withWorkspace(project.folder, reporter, async (workspace) =>
      checkAndUse((await stageIn(workspace, project, staging)).tree, workspace, packaging),
    );
  });
}

/** Refuses a folder where the next stage would delete the packages, or take them in. */
function outputFolder(tree: StagedTree, options: BuildOptions, { project }: Context): string {
  const usual = resolve(project, 'output');
  const output = resolve(options.output ?? usual);
  const sources = isInside(usual, output) ? [] : (readRecord(tree.folder)?.sources ?? []);
  const around = [tree.folder, workspaceHome(project), ...sources].find((folder) =>
    isInside(resolve(project, folder), output),
  );
  if (around === undefined) return output;
  throw new EzbakeError(`packages cannot go inside ${around || 'the project'}, which staging reads or replaces`, {
    file: output,
    fix: 'Pass another --output.',
  });
}
