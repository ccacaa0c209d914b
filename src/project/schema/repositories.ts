import * as z from 'zod';
import { flag, line, list, pattern } from './values.js';

const matcher = line.refine(
  (text) => !/^\/.+\/$/.test(text) || pattern.safeParse(text.slice(1, -1)).success,
  'must be a valid pattern between its slashes',
);

const variableName = z.string().regex(/^[A-Za-z_]\w*$/, 'must be the name of an environment variable, not its value');

const checksum = z.enum(['fail', 'warn', 'ignore']).optional();
export type ChecksumPolicy = NonNullable<z.output<typeof checksum>>;

const access = {
  'username-env': variableName.optional().describe('The environment variable that holds the user name.'),
  'password-env': variableName.optional().describe('The one that holds the password; alone, a bearer token.'),
  checksum: checksum.describe('Overrides `checksum`.'),
};

const repository = z.union([
  line,
  z.strictObject({
    url: line.describe('A folder or an http(s) URL.'),
    id: line.optional().describe('The name by which mirrors match it.'),
    ...access,
    releases: flag.optional().describe('False where it holds no releases.'),
    snapshots: flag.optional().describe('False where it holds no snapshots.'),
  }),
]);

/** Leiningen's, searched where a project names none. */
export const DEFAULT_REPOSITORIES = [
  { id: 'central', url: 'https://repo1.maven.org/maven2/', snapshots: false },
  { id: 'clojars', url: 'https://repo.clojars.org/' },
] as const;

const mirror = z.strictObject({
  of: matcher.describe("A repository's id or URL, or a pattern between slashes that matches either whole."),
  url: line.describe('The folder or URL to use instead.'),
  ...access,
});

/** All that it takes to fetch an artifact. */
export const repositorySettings = z.object({
  repositories: z
    .array(repository)
    .optional()
    .describe('Maven repositories, in search order. Default: `~/.m2/repository`, Maven Central and Clojars.'),
  mirrors: list(mirror).describe('Stand-ins for repositories.'),
  'local-repo': line.optional().describe('A folder to search first, in place of `~/.m2/repository`.'),
  offline: flag.optional().describe('Contact no Maven repository, as with `--offline`.'),
  checksum: checksum.describe('What a download with a wrong checksum gets. Default: fail.'),
});
export type RepositorySettings = Partial<z.output<typeof repositorySettings>>;

export const pedantic = z
  .enum(['off', 'warn', 'abort'])
  .optional()
  .describe('What a version range gets, and a Maven version that displaces a higher one. Default: off.');
