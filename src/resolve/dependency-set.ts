// Resolves a list of entries, of whatever kinds, into one set.
import { basename } from 'node:path';
import { placeOf, type Project } from '../project/project.js';
import type { DependencySpec, PathSpec } from '../project/schema/dependencies.js';
import { EzbakeError } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { cpuOfEntry } from './architectures.js';
import { withInnerJars } from './embedded.js';
import type { ModuleStore } from './maven-project/module-store.js';
import type { Module } from './maven-project/module.js';
import { readBuiltProject, type BuiltProject } from './maven-project/pom-dependency.js';
import { idOf, nameMatches, type ArtifactName } from './maven/coordinates.js';
import { isMavenSpec, toDependency } from './maven/declared.js';
import type { GraphRequest } from './maven/graph.js';
import type { MavenResolver } from './maven/resolver.js';
import { resolveNpm } from './npm.js';
import { PathResolver } from './path-dependency.js';
import type { Artifact, DependencyNode, DependencySet } from './resolution.js';

export type Entry = readonly [spec: DependencySpec, setting: string];

export interface SetContext {
  readonly project: Project;
  readonly maven: MavenResolver;
  readonly store: ModuleStore;
  /** The POM of each `pom` entry, by its setting. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly reporter: Reporter;
}

/** `request` stands for the Maven entries, and `exclusions` are those that it has been given throughout. */
export async function resolveSet(
  context: SetContext,
  entries: readonly Entry[],
  request: GraphRequest,
  exclusions: readonly ArtifactName[] = [],
): Promise<DependencySet> {
  const { project, store, modules, reporter } = context;
  const pathEntries = entries.filter(
    (entry): entry is [PathSpec, string] => !isMavenSpec(entry[0]) && 'path' in entry[0],
  );
  const paths = new PathResolver(project, pathEntries, reporter);
  const local = new Map<string, DependencySet>();
  const built: BuiltProject[] = [];
  for (const [spec, setting] of entries) {
    if (isMavenSpec(spec)) continue;
    if ('path' in spec) local.set(setting, paths.resolve(spec, setting));
    else if ('npm' in spec) local.set(setting, await resolveNpm(project, spec, setting));
    else built.push(await readBuiltProject(project, modules.get(setting) as Module, setting, store));
  }
  const remote = await resolveMaven(context, request, built, exclusions);
  const [builtRoots, mavenRoots] = [remote.tree.slice(0, built.length), remote.tree.slice(built.length)];
  const builtSets = built.map(({ artifact, setting }, index): [string, DependencySet] => [
    setting,
    { artifacts: [artifact], tree: builtRoots.slice(index, index + 1) },
  ]);

  const own = new Map([...local, ...builtSets]);
  const seen = new Set<string | undefined>();
  const sets = entries
    .flatMap(([, setting]) => own.get(setting) ?? [])
    .filter(({ artifacts }) => !seen.has(artifacts[0]?.roots[0]) && seen.add(artifacts[0]?.roots[0]));
  const artifacts = [...sets.flatMap((set) => set.artifacts), ...remote.artifacts];
  const tree = [...sets.flatMap((set) => set.tree), ...mavenRoots];
  const shipped = new Set(artifacts.flatMap(({ roots }) => roots.map((root) => basename(root))));
  for (const { jar, written } of paths.missing.filter((entry) => !shipped.has(basename(entry.written)))) {
    reporter.warn(
      `${jar} has ${written} on its Class-Path, which does not ship. If the service needs it, add it to dependencies.`,
    );
  }
  return { artifacts: withArchitectures(project, entries, { artifacts, tree }).map(withInnerJars), tree };
}

/** One graph holds the Maven entries and what the built projects need. Its tree starts with a node for each of those. */
async function resolveMaven(
  { maven }: SetContext,
  request: GraphRequest,
  built: readonly BuiltProject[],
  exclusions: readonly ArtifactName[],
): Promise<DependencySet> {
  const builtIds = new Set(built.map(({ artifact }) => artifact.id));
  const named = request.dependencies.filter((one) => !builtIds.has(idOf(one)));
  const taken = new Set([...builtIds, ...named.map(idOf)]);
  const needed = built
    .flatMap(({ dependencies }) => dependencies)
    .filter(
      (one) =>
        !exclusions.some((pattern) => nameMatches(pattern, one)) && !taken.has(idOf(one)) && taken.add(idOf(one)),
    )
    .map((one) => ({
      ...one,
      version: request.managed.get(idOf(one))?.version || one.version,
      exclusions: [...exclusions, ...one.exclusions],
    }));
  const rules = built.flatMap(({ managed }) => managed.map((rule) => [idOf(rule), rule] as const));
  const managed = new Map([...rules.reverse(), ...request.managed]);
  const { artifacts, tree } = await maven.resolve({ ...request, dependencies: [...named, ...needed], managed });
  if (built.length === 0) return { artifacts, tree };

  const nodes = built.map(({ artifact: { id, version }, setting }) => {
    const children = tree.filter((node) => node.setting === setting).map((node) => ({ ...node, setting: undefined }));
    return { id, version, setting, children };
  });
  const own = tree.filter((node) => !built.some(({ setting }) => setting === node.setting));
  // Maven's order is that of the tree.
  const order = classpathOrder([...own, ...nodes]);
  return {
    artifacts: artifacts
      .filter(({ id }) => !builtIds.has(id))
      .map((artifact) => ({ ...artifact, direct: own.some(({ id }) => id === artifact.id) }))
      .sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id)),
    tree: [...nodes, ...own],
  };
}

/** Depth first, with each artifact where it won: at its first mention of those nearest to the project. */
function classpathOrder(roots: readonly DependencyNode[]): string[] {
  const winners = new Map<string, DependencyNode>();
  for (let level = roots; level.length > 0; level = level.flatMap(({ children }) => children))
    for (const node of level) if (node.lostTo === undefined && !winners.has(node.id)) winners.set(node.id, node);
  const walk = (node: DependencyNode): string[] => [
    ...(winners.get(node.id) === node ? [node.id] : []),
    ...node.children.flatMap(walk),
  ];
  return roots.flatMap(walk);
}

/** An entry's `architecture` goes for all that comes with it, but for Maven artifacts, which other entries may need too. */
function withArchitectures(
  project: Project,
  entries: readonly Entry[],
  { artifacts, tree }: DependencySet,
): Artifact[] {
  const cpus = new Map(entries.map(([spec, setting]) => [setting, cpuOfEntry(project, spec, setting)]));
  if ([...cpus.values()].every((cpu) => cpu === undefined)) return [...artifacts];
  const named = new Map<string, string | undefined>();
  for (const [spec, setting] of entries) {
    const key = subjectOf(spec);
    if (named.has(key) && named.get(key) !== cpus.get(setting)) {
      throw new EzbakeError(`${key} is named twice, for different architectures`, {
        ...placeOf(project, setting),
        fix: 'Name it once. Without "architecture" it is in the package of every CPU.',
      });
    }
    named.set(key, cpus.get(setting));
  }
  const byId = new Map<string, string | undefined>();
  const fromMaven = new Set(artifacts.flatMap(({ id, kind }) => (kind === 'maven' ? id : [])));
  const mark = ({ id, children }: DependencyNode, cpu: string | undefined): void => {
    byId.set(id, cpu);
    for (const child of children) if (!fromMaven.has(child.id)) mark(child, cpu);
  };
  for (const node of tree) mark(node, cpus.get(node.setting ?? ''));
  return artifacts.map((artifact) => ({ ...artifact, architecture: byId.get(artifact.id) }));
}

function subjectOf(spec: DependencySpec): string {
  if (isMavenSpec(spec)) return idOf(toDependency(spec));
  return 'path' in spec ? spec.path : 'npm' in spec ? spec.npm : spec.pom;
}
