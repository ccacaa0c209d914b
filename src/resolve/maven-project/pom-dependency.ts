// `{pom: pom.xml}`: the jar that Maven has built, and what Maven would put on its classpath at run time.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { digestBundle } from '../../formats/bundle/bundle.js';
import { placeOf, type Project } from '../../project/project.js';
import { javaVersions } from '../../service/java.js';
import { attempt, EzbakeError, inFile } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import { manifestIn } from '../class-path.js';
import { systemProperties } from '../maven/activation.js';
import { idOf, type Dependency } from '../maven/coordinates.js';
import { Models } from '../maven/models.js';
import type { Artifact } from '../resolution.js';
import { BUILD_FIX, type ModuleStore } from './module-store.js';
import { builtFile, readModule, submodulesOf, type Module } from './module.js';

const LEFT_OUT_SCOPES = ['test', 'provided'];

export interface BuiltProject {
  readonly setting: string;
  readonly artifact: Artifact;
  readonly dependencies: readonly Dependency[];
  readonly managed: readonly Dependency[];
}

export function openModule(project: Project, path: string, setting: string): Module {
  const place = placeOf(project, setting);
  if (!existsSync(resolve(project.folder, path))) {
    throw new EzbakeError(`there is no ${path}`, {
      ...place,
      fix: "Correct the path, which starts from the project's folder.",
    });
  }
  const module = inFile(path, 'Correct it, so that Maven can build it.', () =>
    readModule(resolve(project.folder, path)),
  );
  if (module.pom.packaging !== 'pom') return module;
  const files = submodulesOf(module).map(({ file }) => relative(project.folder, file));
  throw new EzbakeError(`${path} builds no jar of its own`, {
    ...place,
    fix: `Name the POM of the module that is the service${files.length > 0 ? `: ${files.join(' or ')}` : ''}.`,
  });
}

export async function readBuiltProject(
  project: Project,
  module: Module,
  setting: string,
  store: ModuleStore,
): Promise<BuiltProject> {
  const { path, exists } = builtFile(module);
  const jar = relative(project.folder, path);
  if (!exists) throw new EzbakeError(`${jar} is not built`, { ...placeOf(project, setting), fix: BUILD_FIX });
  store.built.set(path, module);
  const [java = 17] = javaVersions(project.settings);
  const system = systemProperties(java, [project.settings.architecture].flat()[0] ?? 'all');
  const model = await new Models(store, system).model(module.release);

  const { group, artifact: name, version } = module.release;
  const isWar = module.pom.packaging === 'war';
  const roots = [path];
  const artifact: Artifact = {
    ...{ id: `${group}:${name}`, kind: 'own', name, group, version, ...(isWar && { extension: 'war' }) },
    ...{ direct: true, ...digestBundle(roots), licenses: model?.licenses ?? [], roots },
  };
  // A war and a Spring Boot jar hold their libraries.
  if (!model || isWar || inFile(jar, BUILD_FIX, () => manifestIn(path)).has('start-class'))
    return { setting, artifact, dependencies: [], managed: [] };

  // In Maven, the scope that the project gives an artifact holds wherever else it is needed.
  const managed = model.managed();
  const scopes = new Map([...managed, ...model.dependencies].map((one) => [idOf(one), one]));
  const isLeftOut = ({ scope }: Dependency): boolean => LEFT_OUT_SCOPES.includes(scope);
  const absent = [...scopes.values()].filter((one) => isLeftOut(one) && !one.classifier);
  const dependencies = model.dependencies
    .filter((one) => !isLeftOut(one))
    .map((one) => ({
      ...one,
      scope: one.scope || 'compile',
      optional: false,
      exclusions: [...one.exclusions, ...absent],
      setting,
    }));
  return { setting, artifact, dependencies, managed: managed.filter((one) => !isLeftOut(one)) };
}

/** Times can mislead, as after a checkout, so this is only a warning. */
export function warnOfStaleJars(project: Project, built: ReadonlyMap<string, Module>, reporter: Reporter): void {
  for (const [jar, { file }] of built) {
    const main = join(file, '../src/main');
    const sources = attempt(() => readdirSync(main, { recursive: true, encoding: 'utf8' })) ?? [];
    const builtAt = statSync(jar).mtimeMs;
    const newer = [file, ...sources.sort().map((path) => join(main, path))].find((path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats?.isFile() && stats.mtimeMs > builtAt;
    });
    if (newer)
      reporter.warn(`${relative(project.folder, newer)} is newer than ${relative(project.folder, jar)}. ${BUILD_FIX}`);
  }
}
