import * as z from 'zod';
import { pedantic, repositorySettings } from './repositories.js';
import { fileName, line, list } from './values.js';

export const coordinates = z
  .string()
  .regex(/^[\w.-]+:[\w.-]+(:[^:/\\]+)?$/, 'must be group:artifact:version (a managed version may be left out)');

/** `group:artifact`, with `*` for any; Leiningen's `group/artifact` is taken too. */
export const artifactName = z.string().regex(/^[\w.*-]+([:/][\w.*-]+)?$/, 'must be group:artifact');

export const NPM_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*$/;

export const cpuName = z.string().regex(/^\w+$/, 'must be a name such as amd64');

const mavenDependency = z.strictObject({
  maven: coordinates.describe('`group:artifact:version`; the version may be a range.'),
  classifier: line.optional().describe('The Maven classifier.'),
  extension: line.optional().describe('The file ending, where it is not `jar`.'),
  scope: z.enum(['compile', 'runtime', 'provided', 'test', 'import']).optional().describe('The Maven scope.'),
  exclusions: z.array(artifactName).optional().describe('Transitive dependencies to leave out, as `group:artifact`.'),
});

const architecture = cpuName
  .optional()
  .describe('The one CPU whose package holds it; `all` if its native code is data.');

const pathDependency = z.strictObject({
  path: line.describe('A folder, a .jar, .zip or .tgz file, a folder of jars, or a pattern such as `lib/*.jar`.'),
  name: fileName.optional().describe("Its folder under `lib/`. Default: the file's or folder's own name."),
  architecture,
});

const npmDependency = z.strictObject({
  npm: z
    .string()
    .refine(
      (text) => NPM_NAME.test(text) || /^\.\.?(\/[^\0]*)?$/.test(text),
      'must be the name of an npm package, without a version, or a folder that starts with a dot',
    )
    .describe('An installed npm package, or the folder of one to pack, such as `.`.'),
  architecture,
});

const pomDependency = z.strictObject({
  pom: line.describe("A built Maven project's pom.xml, for its jar and its dependencies."),
  architecture,
});

const mavenSpec = z.union([coordinates, mavenDependency]);
export const dependency = z.union([
  coordinates,
  mavenDependency.extend({ architecture }),
  pathDependency,
  npmDependency,
  pomDependency,
]);
export type MavenSpec = z.output<typeof mavenSpec>;
export type PathSpec = z.output<typeof pathDependency>;
export type NpmSpec = z.output<typeof npmDependency>;
export type PomSpec = z.output<typeof pomDependency>;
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
