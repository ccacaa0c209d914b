import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { EzbakeError } from '../../support/errors.js';
import { isInside } from '../../support/paths.js';
import type { LeinOptions } from '../lein/lein-project.js';
import { LEIN_PROJECT_FILE } from '../project.js';
import { projectFilesIn } from '../load.js';
import { isWrittenMap } from '../layer.js';
import { readYamlLayer } from '../yaml-layer.js';
import { convertLeinProject } from './convert.js';
import { GITIGNORE, ignoreLines, ignoreOwnFolders } from './gitignore.js';
import { projectFileOf, type Recognised } from './recognised.js';
import { starterFiles } from './starter.js';

interface InitOptions extends Pick<LeinOptions, 'folder' | 'env' | 'reporter' | 'fetchArtifact'> {
  /** The service's name. Default: that of what is in the folder, or the folder's. */
  readonly name?: string;
  /** The project.clj to convert, relative to `folder`. */
  readonly from?: string;
  /** For a Maven project's file to name. */
  readonly repositories?: readonly string[];
  /** Reads the folder's pom.xml, package.json, jar or program. */
  readonly recognise?: (folder: string) => Promise<Recognised | undefined>;
}

interface InitResult {
  readonly folder: string;
  /** Relative to the folder. */
  readonly written: readonly string[];
  /** Files of the starter that were there already, and were left alone. */
  readonly kept: readonly string[];
  /** Files that were there, and got more lines. */
  readonly updated: readonly string[];
  /** What was made of the folder's contents, and what is left to do, as sentences. */
  readonly inferred: readonly string[];
  /** The profiles that the new project file defines. */
  readonly profiles: readonly string[];
}

// The name also serves as the service's user and as a package name in every format.
const SERVICE_NAME = /^[a-z][a-z0-9-]{1,31}$/;

/** Writes a project for what is in the folder, or else a starter. No file is ever overwritten. */
export async function initProject(options: InitOptions): Promise<InitResult> {
  const folder = resolve(options.folder);
  const [existing] = projectFilesIn(folder);
  if (existing !== undefined && existing !== LEIN_PROJECT_FILE) {
    throw new EzbakeError('there is a project here already', {
      file: existing,
      fix: 'Name another folder with -C, or remove that file.',
    });
  }
  const { files, inferred } = await draft({ ...options, folder }, existing !== undefined);

  const present = Object.keys(files).filter((path) => existsSync(join(folder, path)));
  const updated = present.filter(
    (path) => path === GITIGNORE && inferred.length > 0 && ignoreOwnFolders(join(folder, path)),
  );
  const kept = present.filter((path) => !updated.includes(path));
  const written = Object.keys(files).filter((path) => !present.includes(path));
  // The project file comes last, so that a run that fails half way can be repeated.
  for (const path of written.toReversed()) {
    const content = files[path] ?? '';
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { flag: 'wx', mode: content.startsWith('#!') ? 0o777 : 0o666 });
  }
  return { folder, written, kept, updated, inferred, profiles: profilesIn(files['ezbake.yaml'] ?? '') };
}

async function draft(
  options: InitOptions,
  hasLeinProject: boolean,
): Promise<{ files: Record<string, string>; inferred: readonly string[] }> {
  const { folder, from, name } = options;
  if (from !== undefined) {
    checkSource(folder, from);
    return { files: { 'ezbake.yaml': await convertLeinProject(options) }, inferred: [] };
  }
  const beside = { [GITIGNORE]: ignoreLines() };
  if (hasLeinProject) {
    if (name !== undefined) {
      throw new EzbakeError('it names the service already', { file: LEIN_PROJECT_FILE, fix: 'Leave out --name.' });
    }
    const inferred = [`${LEIN_PROJECT_FILE} is a Leiningen project. ezbake now reads ezbake.yaml in its place.`];
    return { files: { 'ezbake.yaml': await convertLeinProject(options), ...beside }, inferred };
  }
  const found = await options.recognise?.(folder);
  const chosen = serviceName(found?.name ?? basename(folder), name);
  if (!found) return { files: starterFiles(chosen), inferred: [] };
  const repositories = (options.repositories ?? []).map((place) =>
    isAbsolute(place) && isInside(folder, place) ? relative(folder, place) || '.' : place,
  );
  return {
    files: { 'ezbake.yaml': projectFileOf(found, chosen, repositories), ...beside },
    inferred: found.notes,
  };
}

function profilesIn(projectFile: string): string[] {
  const { value } = readYamlLayer(projectFile);
  const profiles = isWrittenMap(value) ? value.get('profiles')?.value : undefined;
  return profiles && isWrittenMap(profiles) ? [...profiles.keys()] : [];
}

function checkSource(folder: string, from: string): void {
  const expected = join(folder, LEIN_PROJECT_FILE);
  if (resolve(folder, from) !== expected && resolve(from) !== expected) {
    throw new EzbakeError(`only the ${LEIN_PROJECT_FILE} in the project's folder can be converted`, {
      file: from,
      fix: `Its paths start from its own folder, so name that folder: ezbake init -C DIR --from ${LEIN_PROJECT_FILE}.`,
    });
  }
  if (!existsSync(expected)) {
    throw new EzbakeError('there is no such file', { file: from, fix: "Name the project's folder with -C." });
  }
}

function serviceName(likely: string, given: string | undefined): string {
  if (given === undefined) {
    const words = likely.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
    const name = words
      .replace(/[^a-z0-9]+/g, '-')
      .slice(0, 32)
      .replace(/^[^a-z]+|-$/g, '');
    return SERVICE_NAME.test(name) && name !== 'null' ? name : 'my-service';
  }
  if (SERVICE_NAME.test(given)) return given;
  throw new EzbakeError(`"${given}" cannot name a service`, {
    fix: 'Use 2 to 32 lower-case letters, digits and hyphens, starting with a letter.',
  });
}
