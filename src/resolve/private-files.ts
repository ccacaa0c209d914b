// What must not be installed under lib/, where every user of a host can read it.
import { realpathSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { digestEntries, type BundleEntry } from '../formats/bundle/bundle.js';
import type { Keep } from '../formats/bundle/folder-entries.js';
import type { Project } from '../project/project.js';
import { parseFileMode } from '../project/schema/values.js';
import { attempt } from '../support/errors.js';

const TOOL_CREDENTIALS =
  /(^|\/)(\.npmrc|\.yarnrc(\.yml)?|[._]netrc|\.pypirc|\.git-credentials|\.envrc|\.ssh|\.aws|\.gnupg|\.docker\/config\.json|\.m2\/settings(-security)?\.xml)(\/|$)/;
const ENV_FILE = /(^|\/)\.env(\.(?!(example|sample|template|dist|defaults|schema)$)[^/]+)?$/;

/** Where npm, git and the like keep their passwords. No service has a use for these. */
export const holdsToolCredentials = (path: string): boolean => TOOL_CREDENTIALS.test(path);

/** One in a published package is no secret, and may be needed. */
export const isOwnEnvFile = (path: string): boolean => ENV_FILE.test(path) && !/(^|\/)node_modules\//.test(path);

/** A folder's digest is published, so it must not cover those files, which are left out later with a warning. */
export function digestPublic(key: string, entries: readonly BundleEntry[]): { sha256: string; size: number } {
  return digestEntries(
    key,
    entries.filter(({ path }) => !isOwnEnvFile(path)),
  );
}

/** For a folder that someone works in: all but tools' credentials, and the project's file and config. */
export function withoutPrivateFiles({ folder, file, settings }: Project, root: string): Keep {
  const guarded = settings['project-files'].filter(({ install }) => !(parseFileMode(install?.mode ?? '644') & 0o4));
  const include = settings.resources['include-dir'];
  const own = [
    ...[file, 'profiles.clj', settings['config-dir'], settings['system-config-dir']],
    ...(include === undefined ? [] : [join(include, 'ext')]),
    ...guarded.map((extra) => extra.file),
  ].map((path) => resolve(realpathSync(folder), path));
  const locations = [...own, ...own.flatMap((path) => attempt(() => realpathSync(path)) ?? [])];
  const hidden = new Set(locations.map((path) => relative(realpathSync(root), path).replaceAll(sep, '/')));
  // What is under ext/ is installed elsewhere, and config with a mode of its own.
  return (path) => !hidden.has(path) && (path.startsWith('ext/') || !holdsToolCredentials(path));
}
