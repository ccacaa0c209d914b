import * as z from 'zod';
import { pedantic, repositorySettings } from './repositories.js';
import { line, list } from './values.js';

export const coordinates = z
  .string()
  .regex(/^[\w.-]+:[\w.-]+(:[^:/\\]+)?$/, 'must be group:artifact:version (a managed version may be left out)');

/** `group:artifact`, with `*` for any; Leiningen's `group/artifact` is taken too. */
export const artifactName = z.string().regex(/^[\w.*-]+([:/][\w.*-]+)?$/, 'must be group:artifact');

export const NPM_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*$/;

const mavenDependency = z.strictObject({
  maven: coordinates.describe('`group:artifact:version`; the version may be a range.'),
  classifier: line.optional().describe('The Maven classifier.'),
  extension: line.optional().describe('The file ending, where it is not `jar`.'),
  scope: z.enum(['compile', 'runtime', 'provided', 'test', 'import']).optional().describe('The Maven scope.'),
  exclusions: z.array(artifactName).optional().describe('Transitive dependencies to leave out, as `group:artifact`.'),
});

const pathDependency = z.strictObject({
  path: line.describe("A folder laid out like a jar's root, or a .jar, .zip or .tgz file."),
});

const npmDependency = z.strictObject({
  npm: z
    .string()
    .regex(NPM_NAME, 'must be the name of an npm package, without a version')
    .describe('An installed npm package.'),
});

const mavenSpec = z.union([coordinates, mavenDependency]);
export const dependency = z.union([coordinates, mavenDependency, pathDependency, npmDependency]);
export type MavenSpec = z.output<typeof mavenSpec>;
export type DependencySpec = z.output<typeof dependency>;

export const dependencySettings = {
  ...repositorySettings.shape,
  pedantic,
  dependencies: list(dependency).describe('What the service is made of, in order of rising precedence.'),
  'managed-dependencies': list(mavenSpec).describe(
    'Versions for dependencies that name none, and for transitive ones.',
  ),
  exclusions: list(artifactName).describe('Artifacts to leave out of every dependency, as `group:artifact`.'),
};
