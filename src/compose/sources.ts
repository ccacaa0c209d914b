import { existsSync, statSync } from 'node:fs';
import { join, posix, relative, resolve, sep } from 'node:path';
import type { BundleEntry } from '../formats/bundle/bundle.js';
import { followLinks } from '../formats/bundle/links.js';
import { isProgramFile } from '../formats/bundle/program-entries.js';
import { wholeFile, type Piece } from '../formats/pieces.js';
import { LEIN_PROJECT_FILE, placeOf, type Project } from '../project/project.js';
import { holdsToolCredentials, isOwnEnvFile } from '../resolve/private-files.js';
import type { Artifact } from '../resolve/resolution.js';
import { FOLDER_MARKER, marksFolder } from '../service/files.js';
import { EzbakeError } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import type { FileSource, TreeFile } from './composition.js';
import { mayHold, readDependency } from './dependency.js';
import { isEditorBackup, warnOfBackup } from './editor-backups.js';
import { readLocalFolder } from './local-folder.js';

/** One source's file for a staged path, before rendering. Of several for one path, the later has precedence. */
export type Contribution = Pick<TreeFile, 'path' | 'kind' | 'content' | 'source'>;

export const HOOKS_FILE = 'ext/ezbake.conf';

const GATHERED = /^(ext\/(config|system-config|cli|cli_defaults|bin|docs|build-scripts)\/|puppet\/|ext\/ezbake\.conf$)/;
const CONTRIBUTED = /^(ext|puppet)(\/|$)/;

/** A file in a folder of the project's goes by the path that one would open. */
function dependencySources({ folder }: Project, { id, kind, roots }: Artifact): (path: string) => FileSource {
  const isPathFolder = kind === 'path' && roots.every((root) => statSync(root).isDirectory());
  const ownFolder = (path: string): string | undefined => {
    const root = roots.find((candidate) => existsSync(join(candidate, path)));
    return root && relative(folder, root).replaceAll(sep, '/');
  };
  const prefixOf = (named?: string): string => (named === undefined ? `${id}!` : posix.join(named, '-').slice(0, -1));
  const shared = kind === 'own' ? undefined : prefixOf(isPathFolder ? id : undefined);
  return (path) => ({ kind: 'dependency', dependency: id, file: (shared ?? prefixOf(ownFolder(path))) + path });
}

const readWhole = (entry: BundleEntry): Buffer => entry.read();

function collect<Content extends Piece>(
  entries: readonly BundleEntry[],
  contentOf: (entry: BundleEntry) => Content,
  reporter: Reporter,
  place: (path: string) => Pick<Contribution, 'path' | 'source'>,
): TreeFile<Content | Buffer>[] {
  const parents = new Set(entries.map(({ path }) => path.slice(0, path.lastIndexOf('/') + 1)));
  return entries.flatMap((entry): TreeFile<Content | Buffer>[] => {
    if (entry.kind === 'directory') {
      if (parents.has(`${entry.path}/`)) return [];
      const marker = place(`${entry.path}/${FOLDER_MARKER}`);
      return marksFolder(marker.path) ? [{ ...marker, kind: 'file', content: Buffer.alloc(0) }] : [];
    }
    const { path, source } = place(entry.path);
    if (!isEditorBackup(entry.path)) return [{ path, source, kind: entry.kind, content: contentOf(entry) }];
    warnOfBackup(source.file, reporter);
    return [];
  });
}

/** What a direct dependency has under `ext/` and `puppet/`. */
export function dependencyContributions(project: Project, artifact: Artifact, reporter: Reporter): Contribution[] {
  if (!mayHold(artifact, /ext[/\\]|puppet[/\\]/)) return [];
  const sourceOf = dependencySources(project, artifact);
  return readDependency(artifact, (entries) =>
    collect(
      followLinks(entries, (path) => CONTRIBUTED.test(path)).filter(({ path }) => GATHERED.test(path)),
      readWhole,
      reporter,
      (path) => ({
        path: path.replace(/^ext\/docs\//, () => `ext/docs/${artifact.name}/`),
        source: sourceOf(path),
      }),
    ),
  );
}

/** For the exec runtime: a dependency's other files as they are, links included, but no credentials. */
export function libraryFiles(project: Project, artifact: Artifact, reporter: Reporter): TreeFile<Piece>[] {
  const {
    id,
    kind,
    name,
    roots: [root],
  } = artifact;
  if (kind === 'path' && root !== undefined && isProgramFile(root)) {
    // Its builds for several CPUs have one name on their hosts.
    const path = `lib/${name}/${name}${/\.exe$/i.exec(root)?.[0] ?? ''}`;
    return [
      { path, kind: 'executable', content: wholeFile(root), source: { kind: 'dependency', dependency: id, file: id } },
    ];
  }
  const sourceOf = dependencySources(project, artifact);
  const isPublic = ({ path, kind }: BundleEntry): boolean => {
    const isEnv = kind !== 'directory' && isOwnEnvFile(path) && (artifact.direct || artifact.keep !== undefined);
    if (isEnv) {
      reporter.warn(
        `${sourceOf(path).file}: such a file often holds secrets, so it is left out. Put what the service needs under config/, or in vars.env.`,
      );
    }
    return !isEnv && !holdsToolCredentials(path);
  };
  return readDependency(artifact, (entries) =>
    collect(
      entries.filter((entry) => !(artifact.direct && CONTRIBUTED.test(entry.path)) && isPublic(entry)),
      (entry) => entry.range ?? entry.read(),
      reporter,
      (path) => ({ path: `lib/${artifact.name}/${path}`, source: sourceOf(path) }),
    ),
  );
}

export interface LocalFolder {
  /** As the project names it. */
  readonly folder: string;
  readonly kind: 'local' | 'include-dir';
  readonly setting: string;
  readonly stagedPath: (path: string) => string;
}

/** The project's own folders, in order of rising precedence. */
export function localFolders({ settings }: Project): LocalFolder[] {
  const resources = settings['own-code']?.['resource-paths'][0] ?? 'resources';
  const include = settings.resources['include-dir'];
  return [
    {
      folder: posix.join(resources, 'ext/build-scripts'),
      kind: 'local',
      setting: '',
      stagedPath: (path) => `ext/build-scripts/${path}`,
    },
    {
      folder: settings['config-dir'],
      kind: 'local',
      setting: 'config-dir',
      stagedPath: (path) =>
        path.startsWith('docker/') ? path.replace('docker/', 'ext/docker/config/') : `ext/config/${path}`,
    },
    {
      folder: settings['system-config-dir'],
      kind: 'local',
      setting: 'system-config-dir',
      stagedPath: (path) => `ext/system-config/${path}`,
    },
    ...(include === undefined
      ? []
      : [
          {
            folder: posix.join(include, 'ext'),
            kind: 'include-dir',
            setting: 'resources.include-dir',
            stagedPath: (path: string) => `ext/${path}`,
          } as const,
        ]),
  ];
}

export function localContributions(project: Project, local: LocalFolder, reporter: Reporter): Contribution[] {
  const location = resolve(project.folder, local.folder);
  if (!existsSync(location) || !statSync(location).isDirectory()) {
    reportMissingFolder(project, local, reporter);
    return [];
  }
  return collect(readLocalFolder(project.folder, local.folder), readWhole, reporter, (path) => ({
    path: local.stagedPath(path),
    source: { kind: local.kind, file: posix.join(local.folder, path) },
  }));
}

/** A default folder may be absent. One that the project names is a slip, though lein-ezbake lets it pass. */
function reportMissingFolder(project: Project, { folder, setting }: LocalFolder, reporter: Reporter): void {
  const isDefault = ['config', 'system-config'].includes(folder) || !Object.hasOwn(project.origins, setting);
  if (isDefault) return;
  const error = new EzbakeError(`"${setting}" needs the folder ${folder}, which does not exist`, {
    ...placeOf(project, setting),
    fix: 'Create the folder, or correct the setting.',
  });
  if (project.file !== LEIN_PROJECT_FILE) throw error;
  reporter.warn(error.message);
}
