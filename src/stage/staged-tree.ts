import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { withMissingHooks } from '../compose/hooks.js';
import type { Project } from '../project/project.js';
import type { StagedEntry } from '../service/files.js';
import { describeService, type Service } from '../service/service.js';
import { errorMessage, EzbakeError } from '../support/errors.js';
import { stampOf, type Stamp } from '../support/facts.js';
import { compareText } from '../support/text.js';
import { CPUS_FOLDER, MANIFEST_FILE, MANIFEST_FORMAT, type Manifest } from './manifest.js';

export interface StagedFile extends StagedEntry {
  /** Absolute. */
  readonly location: string;
  readonly size: number;
  readonly stamp?: Stamp;
}

/** A staged tree as it stands on disk: all that checking, inspecting and packaging read. */
export interface StagedTree {
  /** Absolute. */
  readonly folder: string;
  readonly manifest: Manifest;
  readonly service: Service;
  /** Sorted by path. */
  readonly files: readonly StagedFile[];
}

/** Whoever has just written the tree passes what it holds. */
export function openStagedTree(
  folder: string,
  manifest: Manifest = readManifest(join(folder, MANIFEST_FILE)),
  listed: readonly StagedFile[] = listTree(folder).files,
): StagedTree {
  const files = listed
    .filter(({ path }) => !path.startsWith(`${CPUS_FOLDER}/`))
    .sort((a, b) => compareText(a.path, b.path));
  return { folder, manifest, service: describeService(manifest.settings, manifest.time), files };
}

/** As much of the project as the tree records. */
export function recordedProject({ manifest }: StagedTree): Pick<Project, 'file' | 'origins' | 'settings'> {
  return { file: manifest.projectFile, origins: manifest.origins, settings: manifest.settings };
}

export function readStagedFile(tree: StagedTree, path: string): Buffer {
  return readFileSync(join(tree.folder, path));
}

function readManifest(file: string): Manifest {
  const fix = 'Run "ezbake stage".';
  if (!existsSync(file)) throw new EzbakeError('nothing is staged', { file, fix });
  let manifest: Manifest | null;
  try {
    manifest = JSON.parse(readFileSync(file, 'utf8')) as Manifest | null;
  } catch (error) {
    throw new EzbakeError(`it cannot be read: ${errorMessage(error)}`, { file, fix });
  }
  if (manifest?.format !== MANIFEST_FORMAT) {
    throw new EzbakeError(`it has format ${manifest?.format}, and this ezbake reads format ${MANIFEST_FORMAT}`, {
      file,
      fix: 'Upgrade ezbake, or run "ezbake stage".',
    });
  }
  return { ...manifest, hooks: withMissingHooks(manifest.hooks) };
}

/** All that is in a tree but its repository. */
export function listTree(root: string): { files: StagedFile[]; folders: string[] } {
  const files: StagedFile[] = [];
  const folders: string[] = [];
  function add(prefix: string): void {
    for (const entry of readdirSync(locationIn(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (path === '.git') continue;
      if (entry.isDirectory()) {
        folders.push(path);
        add(`${path}/`);
      } else files.push(stagedFile(root, path));
    }
  }
  add('');
  return { files, folders };
}

export function stagedFile(root: string, path: string): StagedFile {
  const location = locationIn(root, path);
  const stats = lstatSync(location);
  const stamp = stampOf(stats);
  if (stats.isSymbolicLink()) return { path, kind: 'link', location, size: 0, stamp, target: readlinkSync(location) };
  return { path, kind: stats.mode & 0o100 ? 'executable' : 'file', location, size: stats.size, stamp };
}

/** A staged path needs none of the tidying that makes `join` slow. */
export function locationIn(root: string, path: string): string {
  return `${root}/${path}`;
}

/** Copies the files, without the repository. */
export async function copyStagedTree({ folder }: StagedTree, destination: string): Promise<void> {
  await cp(folder, destination, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => path !== join(folder, '.git'),
  });
}
