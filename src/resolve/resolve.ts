import { statSync } from 'node:fs';
import { placeOf, type Project } from '../project/project.js';
import type { DependencySpec, MavenSpec } from '../project/schema/dependencies.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError } from '../support/errors.js';
import { Lock, type Lockable } from './lock.js';
import { idOf, nameMatches, parseRelease, type Dependency } from './maven/coordinates.js';
import { declaredIn, isMavenSpec, toDependency, withVersion } from './maven/declared.js';
import { MavenResolver } from './maven/resolver.js';
import { memo } from './memo.js';
import { resolveNpm } from './npm.js';
import type { ResolveOptions } from './options.js';
import { resolveOwnCode } from './own-code.js';
import { resolvePath } from './path-dependency.js';
import { refuseSecretsInUrls } from './repository/locations.js';
import { searchOrder } from './repository/search-order.js';
import { Store } from './repository/store.js';
import type { Artifact, DependencyNode, DependencySet, Resolution } from './resolution.js';

interface Context {
  readonly project: Project;
  readonly maven: MavenResolver;
  readonly managed: ReadonlyMap<string, Dependency>;
}

/** Finds all that the project depends on, downloads what is not at hand, and keeps ezbake.lock in step. */
export async function resolveDependencies(project: Project, options: ResolveOptions): Promise<Resolution> {
  refuseSecretsInUrls(project);
  const repositories = searchOrder(project.folder, project.settings, options, (setting) => placeOf(project, setting));
  const own = await resolveOwnCode(project, options);
  const lock = new Lock(project, options);
  const store = new Store(repositories, lock.pins, options);
  try {
    const maven = new MavenResolver(project, store, options.reporter);
    const context = { project, maven, managed: await maven.managed() };
    const main = await resolveMain(context, own);
    const additionalUberjars: DependencySet[] = [];
    for (const [index, spec] of project.settings['additional-uberjars'].entries()) {
      additionalUberjars.push(await resolveAlone(context, spec, `additional-uberjars.${index}`));
    }
    const classpathJars: Artifact[] = [];
    for (const [index, { artifact }] of project.settings['classpath-jars'].entries()) {
      classpathJars.push(await resolveClasspathJar(context, main, artifact, `classpath-jars.${index}`));
    }
    const artifacts = main.artifacts.filter((artifact) => !classpathJars.includes(artifact));
    if (!runtimeOf(project.settings).usesJava) checkLibraryFolders(project, artifacts);
    const resolution = { artifacts, tree: main.tree, additionalUberjars, classpathJars };
    lock.settle(lockables(resolution, store.published));
    return resolution;
  } finally {
    await store.close();
  }
}

async function resolveMain({ project, maven, managed }: Context, own: Artifact | undefined): Promise<DependencySet> {
  const { settings } = project;
  const local = new Map<string, DependencySet>();
  settings.dependencies.forEach((spec, index) => {
    if (isMavenSpec(spec)) return;
    const set = resolveLocal(project, spec, `dependencies.${index}`);
    const root = set.artifacts[0]?.roots[0] ?? '';
    if (!local.has(root)) local.set(root, set);
  });
  // Leiningen puts the project's exclusions first and in reverse, which shows in its order of jars.
  const everywhere = settings.exclusions.map(parseRelease).reverse();
  const dependencies = declaredIn(project, 'dependencies')
    .filter((dependency) => idOf(dependency) !== own?.id)
    .map((dependency) => withVersion(project, dependency, managed))
    .map((dependency) => ({ ...dependency, exclusions: [...everywhere, ...dependency.exclusions] }));
  const sets = [...local.values(), await maven.resolve({ dependencies, managed, own })];

  const firstMention = (node: DependencyNode): number => {
    const named = settings.dependencies.findIndex((spec) => isMavenSpec(spec) && idOf(toDependency(spec)) === node.id);
    return named === -1 ? Number(node.setting?.split('.')[1]) : named;
  };
  const tree = sets.flatMap((set) => set.tree).sort((a, b) => firstMention(a) - firstMention(b));
  const artifacts = sets.flatMap((set) => set.artifacts);
  if (!own) return { artifacts, tree };
  return { artifacts: [own, ...artifacts], tree: [{ id: own.id, version: own.version, children: [] }, ...tree] };
}

function resolveLocal(project: Project, spec: Exclude<DependencySpec, MavenSpec>, setting: string): DependencySet {
  if ('npm' in spec) return resolveNpm(project, spec.npm, setting);
  const artifact = resolvePath(project, spec.path, setting);
  return { artifacts: [artifact], tree: [{ id: artifact.id, version: artifact.version, setting, children: [] }] };
}

/** The project may supply its version, but has no say in what it depends on. Its own jar goes first. */
async function resolveAlone(
  { project, maven, managed }: Context,
  spec: DependencySpec,
  setting: string,
): Promise<DependencySet> {
  if (!isMavenSpec(spec)) return resolveLocal(project, spec, setting);
  const dependencies = [withVersion(project, toDependency(spec, setting), managed)];
  const { artifacts, tree } = await maven.resolve({ dependencies, managed: new Map() });
  return { artifacts: artifacts.toSorted((a, b) => Number(b.direct) - Number(a.direct)), tree };
}

async function resolveClasspathJar(
  context: Context,
  main: DependencySet,
  name: string,
  setting: string,
): Promise<Artifact> {
  const { project, maven, managed } = context;
  const wanted = parseRelease(name);
  const matching = main.artifacts.filter(
    ({ kind, group = '', name: artifact }) => kind === 'maven' && nameMatches(wanted, { group, artifact }),
  );
  const resolved = matching.find(({ classifier }) => !classifier) ?? matching[0];
  if (resolved) return resolved;
  const rule = [...managed.values()].find((one) => one.version && one.extension === 'jar' && nameMatches(wanted, one));
  const dependencies = rule ? [{ ...rule, scope: 'compile', selfContained: true, setting }] : [];
  const [alone] = (await maven.resolve({ dependencies, managed: new Map() })).artifacts;
  if (alone) return alone;
  throw new EzbakeError(`the classpath jar ${name} has no version`, {
    ...placeOf(project, setting),
    fix: 'Name it, with its version, under dependencies or managed-dependencies.',
  });
}

/** Each dependency of an `exec` service has the folder lib/<name>, which only one artifact's classifiers may share. */
function checkLibraryFolders(project: Project, artifacts: readonly Artifact[]): void {
  const owners = new Map<string, Artifact>();
  for (const artifact of artifacts) {
    const owner = memo(owners, artifact.name, () => artifact);
    if (owner === artifact || [owner, artifact].every(({ kind, group }) => kind === 'maven' && group === owner.group))
      continue;
    throw new EzbakeError(`${owner.id} and ${artifact.id} would both be installed in lib/${artifact.name}`, {
      ...placeOf(project, 'dependencies'),
      fix: 'Rename a folder or file, install an npm package under an alias, or exclude one of them.',
    });
  }
}

function lockables(resolution: Resolution, published: ReadonlySet<string>): Lockable[] {
  const natureOf = (kind: Artifact['kind'], root: string): Lockable['nature'] => {
    if (kind === 'path' && statSync(root).isDirectory()) return 'source';
    // An npm package outside node_modules is linked from a folder that someone is working in.
    if (kind === 'npm' && !/[\\/]node_modules[\\/]/.test(root)) return 'source';
    return published.has(root) ? 'published' : 'local';
  };
  const describe = (artifacts: readonly Artifact[], prefix: string): Lockable[] =>
    artifacts.flatMap((artifact) => {
      const [root] = artifact.roots;
      if (artifact.kind === 'own' || root === undefined) return [];
      return { key: prefix + artifact.id, artifact, nature: natureOf(artifact.kind, root) };
    });
  return [
    ...describe([...resolution.artifacts, ...resolution.classpathJars], ''),
    ...resolution.additionalUberjars.flatMap(({ artifacts, tree }) => describe(artifacts, `${tree[0]?.id} > `)),
  ];
}
