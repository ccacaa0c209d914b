import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { digestBundle, withBundle, type BundleEntry } from '../../formats/bundle/bundle.js';
import type { Project } from '../../project/project.js';
import type { OwnCode } from '../../project/schema/own-code.js';
import { FormatError, inFile } from '../../support/errors.js';

export interface OwnFile {
  /** In the jar. */
  readonly path: string;
  /** As the user knows it. */
  readonly file: string;
  readonly entry: BundleEntry;
}

interface OwnFiles {
  /** Absolute; those that exist, resources first as in Leiningen's jar. */
  readonly folders: readonly string[];
  readonly files: readonly OwnFile[];
  /** Whether the folders hold just these files, and can be packed as they are. */
  readonly complete: boolean;
}

/** Dotfiles and editor backups. */
const LEFT_OUT = /(^|\/)\.|(^|\/)#[^/]*$|~$/;
const COPIES = 'target/ezbake-own-code';

/** The files that `lein jar` would take from the project's folders. */
export function listOwnFiles(project: Project, own: OwnCode): OwnFiles {
  const exclusions = [LEFT_OUT, ...own.exclusions.map((source) => new RegExp(source))];
  const inclusions = own.inclusions.map((source) => new RegExp(source));
  const isWanted = (path: string): boolean =>
    inclusions.some((pattern) => pattern.test(path)) || !exclusions.some((pattern) => pattern.test(path));

  const folders = new Map<string, string>();
  for (const typed of [...own['resource-paths'], ...own['source-paths']]) {
    const folder = resolve(project.folder, typed);
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) folders.set(folder, typed);
  }
  const found = new Map<string, OwnFile>();
  for (const [folder, typed] of folders) {
    const entries = inFile(typed, 'Correct it.', () =>
      withBundle([folder], (all) => all.entries, { boundary: project.folder }),
    );
    for (const entry of entries) {
      const { path, kind } = entry;
      if (kind !== 'directory' && !found.has(path)) found.set(path, { path, file: posix.join(typed, path), entry });
    }
  }
  const files = [...found.values()].filter(({ path }) => isWanted(path));
  return {
    folders: [...folders.keys()],
    files,
    complete: files.length === found.size && standAlone([...folders.keys()]),
  };
}

/** False where a link leads to another part of the project. */
function standAlone(folders: readonly string[]): boolean {
  try {
    return withBundle(folders, () => true);
  } catch (error) {
    if (error instanceof FormatError) return false;
    throw error;
  }
}

/** The folders themselves, or where they cannot ship as they are, a copy of the files. */
export function rootsOf(project: Project, { folders, files, complete }: OwnFiles): readonly string[] {
  if (complete) return folders;
  const parent = join(project.folder, COPIES);
  mkdirSync(parent, { recursive: true });
  const draft = mkdtempSync(join(parent, 'draft-'));
  for (const { path, entry } of files) {
    const file = join(draft, path);
    mkdirSync(dirname(file), { recursive: true });
    if (entry.kind === 'link') symlinkSync(entry.read(), file);
    else writeFileSync(file, entry.read(), { mode: entry.kind === 'executable' ? 0o755 : 0o644 });
  }
  // Named by content, so that a copy which another run is reading never changes.
  const copy = join(parent, digestBundle([draft]).sha256);
  if (!existsSync(copy)) renameSync(draft, copy);
  for (const name of readdirSync(parent)) {
    if (name !== basename(copy)) rmSync(join(parent, name), { recursive: true, force: true });
  }
  return [copy];
}
