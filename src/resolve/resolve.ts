import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { placeOf, type Project } from '../project/project.js';
import { ANY_CPU } from '../service/cpus.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError } from '../support/errors.js';
import { resolveSet, type Entry, type SetContext } from './dependency-set.js';
import { pinBaseImage } from './image/base.js';
import { Lock, type Lockable } from './lock.js';
import { ModuleStore } from './maven-project/module-store.js';
import { lineageOf, reactorOf } from './maven-project/module.js';
import { openModule, warnOfStaleJars } from './maven-project/pom-dependency.js';
import { idOf, nameMatches, parseRelease, type Dependency } from './maven/coordinates.js';
import { declaredIn, isMavenSpec, toDependency, withVersion } from './maven/declared.js';
import { MavenResolver } from './maven/resolver.js';
import { memo } from './memo.js';
import { isPublished } from './node-modules.js';
import type { ResolveOptions } from './options.js';
import { resolveOwnCode } from './own-code.js';
import { refuseSecretsInUrls } from './repository/locations.js';
import { searchOrder } from './repository/search-order.js';
import type { Artifact, DependencyNode, DependencySet, Resolution } from './resolution.js';

interface Context extends SetContext {
  readonly managed: ReadonlyMap<string, Dependency>;
}

/** Finds all that the project depends on, downloads what is not at hand, and keeps ezbake.lock in step. */
export async function resolveDependencies(project: Project, options: ResolveOptions): Promise<Resolution> {
  refuseSecretsInUrls(project);
  const repositories = searchOrder(project.folder, project.settings, options, (setting) => placeOf(project, setting));
  const own = await resolveOwnCode(project, options);
  const lock = new Lock(project, options);
  const { reporter } = options;
  const entries = [...entriesOf(project, 'dependencies'), ...entriesOf(project, 'additional-uberjars')];
  const modules = new Map(
    entries.flatMap(([spec, setting]) =>
      !isMavenSpec(spec) && 'pom' in spec ? [[setting, openModule(project, spec.pom, setting)] as const] : [],
    ),
  );
  const store = new ModuleStore([...modules.values()].flatMap(reactorOf), repositories, lock.pins, options);
  try {
    const maven = new MavenResolver(project, store, reporter);
    const context = { project, maven, store, modules, reporter, managed: await maven.managed() };
    const main = await resolveMain(context, own);
    const additionalUberjars: DependencySet[] = [];
    for (const entry of entriesOf(project, 'additional-uberjars'))
      additionalUberjars.push(await resolveAlone(context, entry));
    const classpathJars: Artifact[] = [];
    for (const [index, { artifact }] of project.settings['classpath-jars'].entries()) {
      classpathJars.push(await resolveClasspathJar(context, main, artifact, `classpath-jars.${index}`));
    }
    const artifacts = main.artifacts.filter((artifact) => !classpathJars.includes(artifact));
    if (!runtimeOf(project.settings).usesJava) checkLibraryFolders(project, artifacts);
    warnOfStaleJars(project, store.built, reporter);
    const sources = [
      ...entries.flatMap(([spec]) =>
        !isMavenSpec(spec) && 'path' in spec ? resolve(project.folder, spec.path.replace(/[^/]*[*?].*/s, '')) : [],
      ),
      ...[...store.built].flatMap(([jar, module]) => [jar, ...lineageOf(module).map(({ file }) => file)]),
      ...artifacts.flatMap(({ library, roots }) => (library ? roots : [])),
    ];
    const baseImage = await pinBaseImage(project, lock.pins, options);
    const resolution = { artifacts, tree: main.tree, additionalUberjars, classpathJars, sources, baseImage };
    lock.settle(lockables(resolution, store));
    return resolution;
  } finally {
    await store.close();
  }
}

function entriesOf({ settings }: Project, key: 'dependencies' | 'additional-uberjars'): Entry[] {
  return settings[key].map((spec, index) => [spec, `${key}.${index}`]);
}

async function resolveMain(context: Context, own: Artifact | undefined): Promise<DependencySet> {
  const { project, managed } = context;
  const { settings } = project;
  // Leiningen puts the project's exclusions first and in reverse, which shows in its order of jars.
  const everywhere = settings.exclusions.map(parseRelease).reverse();
  const dependencies = declaredIn(project, 'dependencies')
    .filter((dependency) => idOf(dependency) !== own?.id)
    .map((dependency) => withVersion(project, dependency, managed))
    .map((dependency) => ({ ...dependency, exclusions: [...everywhere, ...dependency.exclusions] }));
  const set = await resolveSet(context, entriesOf(project, 'dependencies'), { dependencies, managed, own }, everywhere);

  const firstMention = (node: DependencyNode): number => {
    const named = settings.dependencies.findIndex((spec) => isMavenSpec(spec) && idOf(toDependency(spec)) === node.id);
    return named === -1 ? Number(node.setting?.split('.')[1]) : named;
  };
  const [artifacts, tree] = [set.artifacts, set.tree.toSorted((a, b) => firstMention(a) - firstMention(b))];
  if (!own) return { artifacts, tree };
  return { artifacts: [own, ...artifacts], tree: [{ id: own.id, version: own.version, children: [] }, ...tree] };
}

/** The project may supply its version, but has no say in what it depends on. Its own jar goes first. */
async function resolveAlone(context: Context, [spec, setting]: Entry): Promise<DependencySet> {
  const { project, managed } = context;
  if (typeof spec !== 'string' && spec.architecture !== undefined) {
    throw new EzbakeError('an additional uberjar is in the package of every CPU', {
      ...placeOf(project, `${setting}.architecture`),
      fix: 'Remove "architecture".',
    });
  }
  const dependencies = isMavenSpec(spec) ? [withVersion(project, toDependency(spec, setting), managed)] : [];
  const { artifacts, tree } = await resolveSet(context, [[spec, setting]], { dependencies, managed: new Map() });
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

/** Each dependency of an `exec` service has the folder lib/<name>. Classifiers may share one, and so may CPUs. */
function checkLibraryFolders(project: Project, artifacts: readonly Artifact[]): void {
  const owners = new Map<string, Artifact[]>();
  for (const artifact of artifacts) {
    const earlier = memo(owners, artifact.name, () => []);
    const rival = earlier.find((owner) => {
      const cpus = [owner, artifact].map(({ architecture = ANY_CPU }) => architecture);
      const meet = cpus.includes(ANY_CPU) || cpus[0] === cpus[1];
      return meet && ![owner, artifact].every(({ kind, group }) => kind === 'maven' && group === owner.group);
    });
    earlier.push(artifact);
    if (!rival) continue;
    throw new EzbakeError(`${rival.id} and ${artifact.id} would both be installed in lib/${artifact.name}`, {
      ...placeOf(project, 'dependencies'),
      fix: 'Give a path dependency another "name", install an npm package under an alias, or exclude one of them.',
    });
  }
}

function lockables(resolution: Resolution, { published, built }: ModuleStore): Lockable[] {
  const natureOf = (kind: Artifact['kind'], root: string): Lockable['nature'] => {
    if (kind === 'path' && statSync(root).isDirectory()) return 'source';
    if (built.has(root) || (kind === 'npm' && !isPublished(root))) return 'source';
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
