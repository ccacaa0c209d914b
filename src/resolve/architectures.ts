// The CPUs that a project names, and each one's share of the dependencies.
import { placeOf, type Project } from '../project/project.js';
import type { DependencySpec } from '../project/schema/dependencies.js';
import { ANY_CPU, cpuNamed } from '../service/cpus.js';
import { EzbakeError, FormatError } from '../support/errors.js';
import type { Artifact, DependencyNode, DependencySet } from './resolution.js';

function cpuAt(project: Project, setting: string, name: string): string {
  try {
    return cpuNamed(name).deb;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new EzbakeError(error.message, { ...placeOf(project, setting), fix: error.fix });
  }
}

/** The CPU that a dependency entry names, by Debian's name. */
export function cpuOfEntry(project: Project, spec: DependencySpec, setting: string): string | undefined {
  const name = typeof spec === 'string' ? undefined : spec.architecture;
  return name && cpuAt(project, `${setting}.architecture`, name);
}

/** Those of `architecture`, or else of the dependency entries. None where the code is to decide. */
export function namedCpus(project: Project): string[] {
  const { settings, origins } = project;
  if (settings.architecture === ANY_CPU && !Object.hasOwn(origins, 'architecture')) {
    const cpus = settings.dependencies.flatMap((spec, at) => cpuOfEntry(project, spec, `dependencies.${at}`) ?? []);
    return [...new Set(cpus)].filter((cpu) => cpu !== ANY_CPU);
  }
  const cpus = [...new Set([settings.architecture].flat().map((name) => cpuAt(project, 'architecture', name)))];
  if (cpus.length === 1 || !cpus.includes(ANY_CPU)) return cpus;
  throw new EzbakeError('"architecture" cannot list "all" beside a CPU', {
    ...placeOf(project, 'architecture'),
    fix: 'List only CPUs.',
  });
}

/** Without the dependencies that are for another CPU. */
export function shareOf(cpu: string, { artifacts, tree }: DependencySet): DependencySet {
  const fits = ({ architecture = ANY_CPU }: Artifact): boolean => [ANY_CPU, cpu].includes(architecture);
  const others = new Set(artifacts.filter((artifact) => !fits(artifact)).map(({ id }) => id));
  const prune = (nodes: readonly DependencyNode[]): DependencyNode[] =>
    nodes.flatMap((node) => {
      const children = prune(node.children);
      return others.has(node.id) ? children : { ...node, children };
    });
  return { artifacts: artifacts.filter(fits), tree: prune(tree) };
}
