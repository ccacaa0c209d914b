import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFAULT_REPOSITORIES, type RepositorySettings } from '../../project/schema/repositories.js';
import type { Place } from '../../support/errors.js';
import type { Environment } from '../../support/reporter.js';
import type { ResolveOptions } from '../options.js';
import { checkLocation, hasForeignScheme } from './locations.js';
import type { RepositorySpec } from './repository.js';

export type { RepositorySettings };
type Named = Exclude<NonNullable<RepositorySettings['repositories']>[number], string>;

export function homeFolder(env: Environment): string {
  return env.HOME || homedir();
}

/** `--repository`, then the local repository, then the project's, each through its mirror. */
export function searchOrder(
  folder: string,
  settings: RepositorySettings,
  options: ResolveOptions,
  placeOf: (setting: string) => Place = () => ({}),
): RepositorySpec[] {
  const { repositories, mirrors = [] } = settings;
  const local = settings['local-repo'] ?? (repositories ? undefined : '~/.m2/repository');
  const extra = options.repositories ?? [];
  for (const url of extra) checkLocation(url, '--repository');
  if (local) checkLocation(local, '"local-repo"', placeOf('local-repo'));
  const mirrored = (repositories ?? DEFAULT_REPOSITORIES).map((entry, index): Named => {
    const repository: Named = typeof entry === 'string' ? { url: entry } : entry;
    const mirror = mirrors.find(({ of }) => standsFor(of, repository));
    const setting = mirror ? `mirrors.${mirrors.indexOf(mirror)}` : `repositories.${index}`;
    // A repository that we cannot read is no fault until the build needs something from it.
    checkLocation((mirror ?? repository).url, `"${setting}"`, placeOf(setting), !mirror);
    // A repository's credentials are not for its mirror.
    return mirror ? { ...mirror, releases: repository.releases, snapshots: repository.snapshots } : repository;
  });
  const specs = [
    ...extra.map((url) => toSpec({ url }, process.cwd(), options.env)),
    ...[...(local ? [{ url: local }] : []), ...mirrored].map((named) => toSpec(named, folder, options.env)),
  ];
  const merged = new Map<string, RepositorySpec>();
  for (const spec of specs) {
    const first = merged.get(spec.location) ?? spec;
    merged.set(spec.location, {
      ...(first.usernameEnv || first.passwordEnv ? first : spec),
      releases: first.releases || spec.releases,
      snapshots: first.snapshots || spec.snapshots,
      offline: options.offline || settings.offline,
      checksum: first.checksum ?? spec.checksum ?? settings.checksum,
    });
  }
  return [...merged.values()];
}

const withoutLastSlash = (url: string): string => url.replace(/\/+$/, '');

function standsFor(matcher: string, { id, url }: Named): boolean {
  const bare = withoutLastSlash(url);
  const wellKnown = DEFAULT_REPOSITORIES.find((known) => withoutLastSlash(known.url) === bare);
  const names = [id ?? wellKnown?.id ?? bare, bare, `${bare}/`];
  const pattern = /^\/(.+)\/$/.exec(matcher)?.[1];
  return names.some((name) => name === matcher || (pattern && new RegExp(`^(?:${pattern})$`).test(name)));
}

function toSpec(named: Named, base: string, env: Environment): RepositorySpec {
  const { url, releases = true, snapshots = true, checksum } = named;
  const isWeb = /^https?:/i.test(url);
  const remote = isWeb || hasForeignScheme(url);
  const location = remote ? withoutLastSlash(isWeb ? new URL(url).href : url) : resolve(base, toFolder(url, env));
  return {
    location,
    remote,
    releases,
    snapshots,
    checksum,
    usernameEnv: named['username-env'],
    passwordEnv: named['password-env'],
  };
}

function toFolder(url: string, env: Environment): string {
  if (/^~(\/|$)/.test(url)) return join(homeFolder(env), url.slice(1));
  // Leiningen projects write "file:repo" for a folder in the project.
  return /^file:\//i.test(url) ? fileURLToPath(url) : url.replace(/^file:/i, '');
}
