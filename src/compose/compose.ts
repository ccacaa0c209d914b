import type { Piece } from '../formats/pieces.js';
import type { Project } from '../project/project.js';
import type { Artifact, Resolution } from '../resolve/resolution.js';
import type { Extra } from '../service/files.js';
import { HOSTS } from '../service/hosts.js';
import type { Service } from '../service/service.js';
import type { Reporter } from '../support/reporter.js';
import { commandFiles } from './command-files.js';
import type { BootstrapEntry, Hooks, HostNeeds, TreeFile } from './composition.js';
import { gatherExtras } from './extras.js';
import { gatherHooks } from './hooks.js';
import { nativeCode, type NativeRequest } from './native-code.js';
import { nodeNeeds } from './node-needs.js';
import { overlay } from './overlay.js';
import { dependencyContributions, HOOKS_FILE, libraryFiles, localContributions, localFolders } from './sources.js';

export interface Composition {
  readonly files: readonly TreeFile<Piece>[];
  readonly services: readonly BootstrapEntry[];
  readonly hooks: Hooks;
  readonly extras: readonly Extra[];
  /** By Debian's name. */
  readonly cpu: string;
  readonly hostNeeds: HostNeeds;
}

/** Makes one set of files from the dependencies' and the project's own. The jars are planned apart. */
export function compose(
  project: Project,
  service: Service,
  resolution: Resolution,
  reporter: Reporter,
  wanted?: NativeRequest['wanted'],
): Composition {
  const contributions = [
    ...contributors(project, resolution).flatMap((artifact) => dependencyContributions(project, artifact, reporter)),
    ...localFolders(project).flatMap((folder) => localContributions(project, folder, reporter)),
  ];
  const { files, services } = overlay(
    contributions.filter(({ path }) => path !== HOOKS_FILE),
    project,
    service,
    reporter,
  );
  const hooks = gatherHooks(
    contributions.filter(({ path }) => path === HOOKS_FILE),
    project,
    reporter,
  );
  const libraries = service.runtime.usesJava ? [] : gatherLibraries(project, service, resolution, reporter);
  const extras = gatherExtras(project, resolution.classpathJars);
  const installed = [...files, ...libraries, ...extras.files.filter((_, index) => extras.extras[index]?.install)];
  const { artifacts } = resolution;
  const { cpu, native } = nativeCode({ project, service, files: installed, artifacts, wanted, reporter });
  const node = nodeNeeds(project, commandFiles(service, HOSTS.debian, libraries), libraries);
  return {
    files: [...files, ...libraries, ...extras.files],
    services,
    hooks,
    extras: extras.extras,
    cpu,
    hostNeeds: { native, node },
  };
}

/** Jars, and archives made on Windows, keep no modes, so the program that the service starts is marked here. */
function gatherLibraries(
  project: Project,
  service: Service,
  { artifacts }: Resolution,
  reporter: Reporter,
): TreeFile<Piece>[] {
  const files = artifacts.flatMap((artifact) => libraryFiles(project, artifact, reporter));
  const program = commandFiles(service, HOSTS.debian, files)[0]?.file;
  return files.map((file) => (file === program ? { ...file, kind: 'executable' } : file));
}

/** The direct dependencies whose `ext/` is gathered, in declared order. */
function contributors({ settings }: Project, { artifacts, tree }: Resolution): Artifact[] {
  const isExcluded = ({ group, name }: Artifact): boolean =>
    settings['exclude-resources-from'].some((excluded) => {
      const parts = excluded.split(/[:/]/).reverse();
      return [name, group ?? name].every((part, index) => [part, '*', undefined].includes(parts[index]));
    });
  const direct = new Set(tree.flatMap(({ id }) => artifacts.find((artifact) => artifact.id === id) ?? []));
  return [...direct].filter((artifact) => !isExcluded(artifact));
}
