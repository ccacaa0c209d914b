import { mkdirSync } from 'node:fs';
import { relative } from 'node:path';
import { localFolders } from '../compose/sources.js';
import { warnOfLauncherAttributes } from '../compose/uberjar/launcher-attributes.js';
import { planJars } from '../compose/uberjar/plan.js';
import { reportOnJar } from '../compose/uberjar/write.js';
import { listedEntries } from '../formats/bundle/bundle.js';
import type { Artifact } from '../resolve/resolution.js';
import type { Reporter } from '../support/reporter.js';
import { composeForEachCpu, type CpuStage } from './cpus.js';
import { Draft, type DraftFile } from './draft.js';
import { commitSnapshot } from './git/commit.js';
import { createRepository, noteHoldings } from './git/repository.js';
import { holdHeapDown } from './heap.js';
import type { StageInput } from './input.js';
import { stageJar } from './jars.js';
import type { Manifest } from './manifest.js';
import { checkPaths } from './paths.js';
import { fingerprint, writeRecord, type Invocation } from './record.js';
import { JAR_PROVENANCE, renderTree } from './render-tree.js';
import { openStagedTree, type StagedTree } from './staged-tree.js';
import { filesOfUpdate, writeRemovals } from './update.js';
import { requireOwnStaging, type Workspace } from './workspace.js';

export interface StageOutcome {
  readonly tree: StagedTree;
  readonly commit: string;
  /** False where the last stage held the same files. */
  readonly changed: boolean;
}

interface DraftTree {
  readonly files: readonly DraftFile[];
  /** That of the first CPU. */
  readonly manifest: Manifest;
}

/** Writes what differs from the last tree beside it, commits and tags the whole, and only then updates that tree. */
export async function stageProject(
  input: StageInput,
  invocation: Invocation,
  workspace: Workspace,
  reporter: Reporter,
): Promise<StageOutcome> {
  const { project, service } = input;
  const { staging } = workspace;
  requireOwnStaging(staging);
  const sources = localSources(input);
  const seen = fingerprint(
    project.folder,
    sources,
    directArtifacts(input).flatMap(({ roots }) => listedEntries(roots)),
  );
  holdHeapDown(seen.files);
  const update = workspace.scratch();
  const folder = filesOfUpdate(update);
  mkdirSync(folder);
  const draft = new Draft(folder, staging);
  const repository = await createRepository(folder, draft.buildsOnLast ? staging : undefined);
  const { files, manifest } = draftTree(input, draft, reporter);

  reporter.progress('Writing the staged tree');
  const { tag } = service.version;
  const snapshot = { files, message: `Stage ${service.packageName} ${tag}`, tag, time: service.time };
  const { commit, changed, ids, holdings, removals } = commitSnapshot(folder, repository, snapshot);
  writeRecord(folder, { commit, invocation, sources, fingerprint: seen.digest });
  writeRemovals(update, [...draft.removals(files), ...removals]);
  workspace.publish(update);
  noteHoldings(staging, holdings);
  return { tree: openStagedTree(staging, manifest, draft.finish(files, ids)), commit, changed };
}

/** Writes the tree into an empty folder, with no repository, to be compared and thrown away. */
export function writeTree(input: StageInput, folder: string, reporter: Reporter): void {
  for (const file of draftTree(input, new Draft(folder), reporter).files) file.content();
}

function draftTree(input: StageInput, draft: Draft, reporter: Reporter): DraftTree {
  reporter.progress('Gathering files');
  return composeForEachCpu(input, reporter)
    .map((composed) => draftOneCpu(composed, draft, reporter))
    .reduce((first, other) => ({ ...first, files: first.files.concat(other.files) }));
}

function draftOneCpu({ prefix, input, composition }: CpuStage, draft: Draft, reporter: Reporter): DraftTree {
  const { project, service, resolution, sourceTime } = input;
  holdHeapDown(composition.files.length);
  const plans = planJars(project, resolution, service.time);
  checkPaths([...plans.map(({ path }) => ({ path, ...JAR_PROVENANCE })), ...composition.files]);
  const jars = plans.map((plan) => {
    reporter.progress(`Writing ${plan.path}`);
    const jar = stageJar(draft, prefix + plan.path, plan, sourceTime);
    reportOnJar(jar.summary, reporter);
    warnOfLauncherAttributes(plan, project, reporter);
    return jar;
  });
  reporter.progress('Rendering the service');
  const summaries = jars.map(({ summary }) => summary);
  const { files, manifest } = renderTree(input, composition, summaries, reporter);
  checkPaths(files);
  return { files: [...jars, ...files.map((file) => draft.add(prefix + file.path, file))], manifest };
}

function directArtifacts({ resolution }: StageInput): Artifact[] {
  return [resolution, ...resolution.additionalUberjars].flatMap((set) => set.artifacts).filter(({ direct }) => direct);
}

function localSources(input: StageInput): string[] {
  const { project, resolution } = input;
  const { settings } = project;
  const sources = [
    project.file,
    'profiles.clj',
    settings['templates-dir'],
    ...localFolders(project).map(({ folder }) => folder),
    ...settings['project-files'].map(({ file }) => file),
    ...directArtifacts(input).flatMap(({ roots }) => roots.map((root) => relative(project.folder, root))),
    ...resolution.sources.map((path) => relative(project.folder, path)),
  ];
  return [...new Set(sources)];
}
