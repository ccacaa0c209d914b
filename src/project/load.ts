import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt, EzbakeError } from '../support/errors.js';
import type { Environment, Reporter } from '../support/reporter.js';
import { applyOverrides, parseOverride } from './overrides.js';
import { LEIN_PROJECT_FILE, type Project, type ProjectSource } from './project.js';
import type { RepositorySettings } from './schema/repositories.js';
import { validateSettings } from './validate.js';
import { readYamlProject } from './yaml-project.js';

const MAX_PROJECT_FILE_SIZE = 2 ** 20;

const OWN_FILES = ['ezbake.yaml', 'ezbake.yml', 'ezbake.json'];
/** As Windows and its editors leave a name. */
const MISNAMED = /^(ezbake\.(ya?ml|json)|project\.clj)(\.txt)?$/i;

export interface LoadRequest {
  readonly folder: string;
  readonly profiles: readonly string[];
  /** `path=value`, as for `--set`. */
  readonly overrides: readonly string[];
  readonly env: Environment;
  readonly reporter: Reporter;
  /** Finds a project.clj's parent project; the only thing that loading may need from a repository. */
  readonly fetchArtifact: (coordinates: string, settings: RepositorySettings) => Promise<string>;
}

export async function loadProject(request: LoadRequest): Promise<Project> {
  const { profiles } = request;
  const folder = resolve(request.folder);
  const overrides = request.overrides.map(parseOverride);
  const file = findProjectFile(folder);
  if (statSync(join(folder, file)).size > MAX_PROJECT_FILE_SIZE) {
    throw new EzbakeError('it is larger than the limit of 1 MiB', {
      file,
      fix: 'Move long scripts and data to files of their own.',
    });
  }
  let read: ProjectSource;
  if (file === LEIN_PROJECT_FILE) {
    const { readLeinProject } = await import('./lein/read.js');
    read = await readLeinProject({ ...request, folder, overridden: overrides.map(({ path }) => path) });
  } else {
    read = readYamlProject(file, readFileSync(join(folder, file)), profiles);
  }
  const source = applyOverrides(read, overrides);
  return { folder, file, profiles, settings: validateSettings(source, file), origins: source.origins };
}

export function projectFilesIn(folder: string): string[] {
  return [...OWN_FILES, LEIN_PROJECT_FILE].filter(
    (name) => existsSync(join(folder, name)) && statSync(join(folder, name)).isFile(),
  );
}

function findProjectFile(folder: string): string {
  const [first, second] = projectFilesIn(folder);
  if (first === undefined) {
    const misnamed = attempt(() => readdirSync(folder))?.find((name) => MISNAMED.test(name));
    throw new EzbakeError(
      existsSync(folder) ? `there is no ezbake.yaml or ${LEIN_PROJECT_FILE} here` : 'there is no such folder',
      {
        file: folder,
        fix: misnamed
          ? `Rename ${misnamed}: the name is in lower case, with one ending.`
          : 'Name the project\'s folder with -C, or start a project with "ezbake init".',
      },
    );
  }
  if (second !== undefined && second !== LEIN_PROJECT_FILE) {
    throw new EzbakeError(`there is ${second} too, so it is not clear which is the project file`, {
      file: first,
      fix: 'Remove one of them.',
    });
  }
  return first;
}
