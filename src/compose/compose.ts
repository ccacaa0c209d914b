import { posix } from 'node:path';
import { readPieces, type Piece } from '../formats/pieces.js';
import type { Project } from '../project/project.js';
import { toWords } from '../project/schema/values.js';
import type { Artifact, Resolution } from '../resolve/resolution.js';
import type { Extra } from '../service/files.js';
import type { Service } from '../service/service.js';
import type { Reporter } from '../support/reporter.js';
import type { BootstrapEntry, Hooks, TreeFile } from './composition.js';
import { gatherExtras } from './extras.js';
import { gatherHooks } from './hooks.js';
import { overlay } from './overlay.js';
import { dependencyContributions, HOOKS_FILE, libraryFiles, localContributions, localFolders } from './sources.js';

export interface Composition {
  readonly files: readonly TreeFile<Piece>[];
  readonly services: readonly BootstrapEntry[];
  readonly hooks: Hooks;
  readonly extras: readonly Extra[];
}

const CREDENTIALS = /^lib\/(@[^/]+\/)?[^/]+\/\.(env(\.local|\.production)?|netrc)$/;

/** Makes one set of files from the dependencies' and the project's own. The jars are planned apart. */
export function compose(project: Project, service: Service, resolution: Resolution, reporter: Reporter): Composition {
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
  return { files: [...files, ...libraries, ...extras.files], services, hooks, extras: extras.extras };
}

/** Jars, and archives made on Windows, keep no modes, so the program that the service starts is marked here. */
function gatherLibraries(
  project: Project,
  { settings, paths }: Service,
  { artifacts }: Resolution,
  reporter: Reporter,
): TreeFile<Piece>[] {
  const files = artifacts.flatMap((artifact) => libraryFiles(project, artifact, reporter));
  for (const { source } of files.filter(({ path }) => CREDENTIALS.test(path))) {
    reporter.warn(
      `${source.file}: such a file often holds secrets, and every user of a host could read it. Move it out of the dependency.`,
    );
  }
  const [command = ''] = toWords(settings.vars.command);
  let program = posix.relative(paths.app, posix.resolve(paths.app, command));
  const link = files.find(({ path, kind }) => path === program && kind === 'link');
  if (link) program = posix.join(posix.dirname(program), readPieces([link.content]).toString());
  return files.map((file) => (file.path === program && file.kind === 'file' ? { ...file, kind: 'executable' } : file));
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
