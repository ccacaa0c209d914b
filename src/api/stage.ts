import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { JarSummary } from '../compose/composition.js';
import type { Project } from '../project/project.js';
import type { ResolveOptions } from '../resolve/options.js';
import { resolveDependencies } from '../resolve/resolve.js';
import { describeService } from '../service/service.js';
import { findBuildTime } from '../stage/build-time.js';
import { recordsOf, type StageInput } from '../stage/input.js';
import { METADATA_FILE } from '../stage/manifest.js';
import { buildMetadata } from '../stage/metadata.js';
import { readRecord } from '../stage/record.js';
import { stageProject } from '../stage/stage.js';
import type { StagedTree } from '../stage/staged-tree.js';
import { requireOwnStaging, withWorkspace, type Workspace } from '../stage/workspace.js';
import { withSystemErrors } from '../support/system-errors.js';
import { contextOf, type Context, type ProjectOptions } from './options.js';
import { openProject } from './project.js';

export interface StageResult {
  /** The staged tree; absolute. */
  readonly folder: string;
  readonly name: string;
  readonly version: string;
  readonly release: string;
  readonly tag: string;
  readonly commit: string;
  /** False where the last stage held the same files. */
  readonly changed: boolean;
  readonly files: number;
  readonly size: number;
  readonly dependencies: number;
  readonly services: readonly string[];
  readonly jars: readonly Pick<JarSummary, 'path' | 'size' | 'entries' | 'sha256' | 'conflicts'>[];
}

/** Writes target/staging, commits and tags it. */
export function stage(options: ProjectOptions = {}): Promise<StageResult> {
  return withSystemErrors(async () => {
    const context = contextOf(options);
    const project = await openProject(context);
    return withWorkspace(
      project.folder,
      context.reporter,
      async (workspace) => (await stageIn(workspace, project, context)).result,
    );
  });
}

/** Writes the build metadata alone, and gives its path and content. */
export function manifest(options: ProjectOptions = {}): Promise<{ file: string; metadata: unknown }> {
  return withSystemErrors(async () => {
    const context = contextOf(options);
    const project = await openProject(context);
    return withWorkspace(project.folder, context.reporter, async ({ staging, scratch }) => {
      requireOwnStaging(staging);
      const input = await resolveProject(project, context);
      const { content } = buildMetadata(input.service, recordsOf(input));
      const file = join(staging, METADATA_FILE);
      if (readRecord(staging) && !content.equals(readIfThere(file))) {
        context.reporter.warn(
          `${METADATA_FILE} no longer matches the rest of the staged tree. Run "ezbake stage" before packaging.`,
        );
      }
      const draft = join(scratch(), 'metadata');
      writeFileSync(draft, content);
      mkdirSync(dirname(file), { recursive: true });
      renameSync(draft, file);
      return { file, metadata: JSON.parse(content.toString()) as unknown };
    });
  });
}

function readIfThere(file: string): Buffer {
  return existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
}

export async function resolveProject(project: Project, context: ResolveOptions): Promise<StageInput> {
  const { settings } = project;
  context.reporter.progress('Resolving dependencies');
  const [{ time, ...source }, resolution] = await Promise.all([
    findBuildTime(project.folder, settings.version, context.env),
    resolveDependencies(project, context),
  ]);
  const service = describeService(settings, time);
  return { project, service, resolution, ...source, peVersion: (service.isPe && context.env.PE_VER) || undefined };
}

export async function stageIn(
  workspace: Workspace,
  project: Project,
  context: Context,
): Promise<{ tree: StagedTree; result: StageResult }> {
  const { profiles, set, repositories, offline, reporter } = context;
  const { tree, ...outcome } = await stageProject(
    await resolveProject(project, context),
    { profiles, set, repositories, offline },
    workspace,
    reporter,
  );
  const { manifest, service, files } = tree;
  const { version, release, tag } = service.version;
  const result: StageResult = {
    folder: tree.folder,
    name: service.packageName,
    version,
    release,
    tag,
    ...outcome,
    files: files.length,
    size: files.reduce((sum, { size }) => sum + size, 0),
    dependencies: manifest.dependencies.artifacts.length,
    services: manifest.services.filter(({ path }) => path !== undefined).map(({ service }) => service),
    jars: manifest.jars.map(({ path, size, entries, sha256, conflicts }) => ({
      path,
      size,
      entries,
      sha256,
      conflicts,
    })),
  };
  return { tree, result };
}
