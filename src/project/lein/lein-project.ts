import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EzbakeError, inFile } from '../../support/errors.js';
import { silentReporter, type Environment, type Reporter } from '../../support/reporter.js';
import { decodeExactly } from '../../support/text.js';
import { applyOverrides, parseOverride } from '../overrides.js';
import { LEIN_PROJECT_FILE, placeOf, type ProjectSource } from '../project.js';
import { repositorySettings, type RepositorySettings } from '../schema/repositories.js';
import { Budget } from './evaluator/budget.js';
import type { World } from './evaluator/scope.js';
import { asMap, at, EMPTY_MAP, entryOf, field, type Dict } from './evaluator/value.js';
import { projectLayer } from './layer.js';
import { findParent, inherit, inheritedKeys } from './parent.js';
import { Profiles } from './profiles.js';
import { readProfilesFile, readProjectFile, type ClojureFile } from './project-file.js';
import { writeRepositories } from './repositories.js';
import { SettingsWriter } from './settings-writer.js';

const MAX_PARENT_PROJECTS = 16;

/** Gives the path of the jar for `group:artifact:version`. */
export type FetchArtifact = (coordinates: string, settings: RepositorySettings) => Promise<string>;

export interface LeinOptions {
  readonly folder: string;
  readonly profiles: readonly string[];
  /** The dotted paths of the settings that `--set` gives. They are not evaluated. */
  readonly overridden: readonly string[];
  /** The same with their values, as `path=value`, for those that say where a parent project is. */
  readonly overrides?: readonly string[];
  /** Leaves out the user's own profiles.clj. */
  readonly ignoreUserProfiles?: boolean;
  readonly env: Environment;
  readonly reporter: Reporter;
  readonly fetchArtifact: FetchArtifact;
}

/** A project.clj with its parents and every profile in reach. Nothing is evaluated until it is read. */
export interface LeinProject {
  /** `group:artifact`. */
  readonly artifact: string;
  readonly profiles: Profiles;
  readonly world: World;
  /** Credentials by a repository's URL or a pattern, from the user's `:auth` profile. */
  repositoryAuth(): Dict;
  /** The project map with these profiles merged in. */
  view(profiles: readonly string[], without?: readonly string[]): Dict;
}

function fileIn(folder: string, name: string, file: string = name): ClojureFile {
  return {
    text: inFile(file, 'Correct the file.', () => decodeExactly(readFileSync(join(folder, name)))),
    file,
    folder,
  };
}

export async function openLeinProject(options: LeinOptions): Promise<LeinProject> {
  const { folder, env, reporter } = options;
  const budget = new Budget();
  const world: World = { budget, env, envReads: [] };
  const profilesIn = (place: string | undefined, file: string): Dict =>
    place !== undefined && existsSync(join(place, 'profiles.clj'))
      ? readProfilesFile(fileIn(place, 'profiles.clj', file), world)
      : EMPTY_MAP;
  const profilesOf = (keys: Dict): Dict => {
    const entry = entryOf(keys, 'profiles');
    return at(entry?.place, () => asMap(entry?.get()));
  };

  const source = fileIn(folder, LEIN_PROJECT_FILE);
  const { artifact, keys } = readProjectFile(source, world);
  const base = at({ file: source.file }, () => projectLayer(keys, budget));
  const leinHome = env.LEIN_HOME || (env.HOME ? join(env.HOME, '.lein') : undefined);
  const userProfiles = profilesIn(options.ignoreUserProfiles ? undefined : leinHome, '~/.lein/profiles.clj');
  const ownProfiles = [profilesOf(keys), profilesIn(folder, 'profiles.clj')];

  function repositoryAuth(): Dict {
    const entry = entryOf(userProfiles, 'auth');
    return at(entry?.place, () => asMap(field(entry?.get() ?? null, 'repository-auth')));
  }

  function fetch(coordinates: string): Promise<string> {
    // Leiningen fetches a parent at start-up, while its default profiles are still on.
    const early = new Profiles([userProfiles, ...ownProfiles], budget, silentReporter);
    const named = early.select(options.profiles);
    const writer = new SettingsWriter(world, options.overridden, silentReporter);
    writeRepositories(early.apply(base, [...new Set([...early.defaults, ...named])]), repositoryAuth(), writer);
    const overrides = (options.overrides ?? []).map(parseOverride);
    return options.fetchArtifact(coordinates, repositoriesOf(applyOverrides(writer, overrides)));
  }

  async function inheritance(child: ClojureFile, project: Dict, depth: number): Promise<Dict> {
    const entry = entryOf(project, 'parent-project');
    if (!entry || at(entry.place, entry.get) === null) return EMPTY_MAP;
    if (depth >= MAX_PARENT_PROJECTS) {
      const fix = 'Break the loop of :parent-project keys.';
      throw new EzbakeError(`there are more than ${MAX_PARENT_PROJECTS} parent projects`, { ...entry.place, fix });
    }
    const file = await findParent(entry, child, fetch);
    const own = at({ file: file.file }, () => projectLayer(readProjectFile(file, world).keys, budget));
    const parent = inherit(await inheritance(file, own, depth + 1), own, budget);
    return at(entry.place, () => inheritedKeys(parent, entry.get(), budget));
  }

  const inherited = await inheritance(source, base, 0);
  const profiles = new Profiles([userProfiles, profilesOf(inherited), ...ownProfiles], budget, reporter);
  return {
    artifact,
    profiles,
    world,
    repositoryAuth,
    view: (names, without) => inherit(inherited, profiles.apply(base, names, without), budget),
  };
}

function repositoriesOf({ data, origins }: ProjectSource): RepositorySettings {
  const result = repositorySettings.safeParse(data);
  if (result.success) return result.data;
  const path = result.error.issues[0]?.path.join('.') ?? '';
  const place = placeOf({ file: LEIN_PROJECT_FILE, origins }, path);
  throw new EzbakeError(`${path} is not valid: ${result.error.issues[0]?.message}`, { ...place, fix: 'Correct it.' });
}
