// The project's Maven settings, as dependencies.
import { placeOf, type Project } from '../../project/project.js';
import type { DependencySpec, MavenSpec } from '../../project/schema/dependencies.js';
import { EzbakeError } from '../../support/errors.js';
import { idOf, parseRelease, type Dependency } from './coordinates.js';

export function isMavenSpec(spec: DependencySpec): spec is MavenSpec {
  return typeof spec === 'string' || 'maven' in spec;
}

export function toDependency(spec: MavenSpec, setting?: string): Dependency {
  const {
    maven,
    classifier = '',
    extension = 'jar',
    scope = 'compile',
    exclusions = [],
  } = typeof spec === 'string' ? { maven: spec } : spec;
  return {
    ...parseRelease(maven),
    classifier,
    extension,
    scope,
    optional: false,
    // A war holds what its POM lists.
    ...(extension === 'war' && { selfContained: true }),
    exclusions: exclusions.map(parseRelease),
    setting,
  };
}

/** An artifact that is named twice, as by a profile, keeps its first place, its last version and all its exclusions. */
export function declaredIn(project: Project, key: 'dependencies' | 'managed-dependencies'): Dependency[] {
  const merged = new Map<string, Dependency>();
  project.settings[key].forEach((spec, index) => {
    if (!isMavenSpec(spec)) return;
    const dependency = toDependency(spec, `${key}.${index}`);
    const earlier = merged.get(idOf(dependency));
    merged.set(idOf(dependency), {
      ...dependency,
      version: dependency.version || (earlier?.version ?? ''),
      exclusions: [...(earlier?.exclusions ?? []), ...dependency.exclusions],
    });
  });
  return [...merged.values()];
}

export function withVersion(
  project: Project,
  dependency: Dependency,
  managed: ReadonlyMap<string, Dependency>,
): Dependency {
  const version = dependency.version || managed.get(idOf(dependency))?.version;
  if (version) return { ...dependency, version };
  throw new EzbakeError(`${idOf(dependency)} has no version`, {
    ...placeOf(project, dependency.setting ?? ''),
    fix: 'Give it one, as group:artifact:version, here or under managed-dependencies.',
  });
}
