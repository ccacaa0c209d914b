import * as z from 'zod';
import { artifactName, dependency, dependencySettings } from './dependencies.js';
import { hooks } from './hooks.js';
import { ownCodeSettings } from './own-code.js';
import { platforms } from './platforms.js';
import { trial } from './trial.js';
import {
  absolutePath,
  accountName,
  fileMode,
  fileName,
  flag,
  line,
  list,
  packageName,
  pattern,
  text,
  wholeNumber,
} from './values.js';
import { vars } from './vars.js';

const installation = z.strictObject({
  path: absolutePath.describe('The folder to install it in.'),
  mode: fileMode.optional().describe('Its mode. Default: 0644.'),
  owner: accountName.optional().describe('Its owner. Default: root.'),
  group: accountName.optional().describe('Its group. Default: root.'),
});
export type Installation = z.output<typeof installation>;

const cpuName = z.string().regex(/^\w+$/, 'must be a name such as amd64');

const install = installation.optional().describe('Where it is installed; without this it is only staged.');

const MERGE_STRATEGIES = ['concat', 'lines', 'edn-map', 'edn-vector', 'first', 'last'] as const;
export type MergeStrategy = (typeof MERGE_STRATEGIES)[number];

const mergeRule = z.strictObject({
  path: line.describe("An entry's name, or a pattern between slashes."),
  strategy: z.enum(MERGE_STRATEGIES).describe('How to join the copies.'),
});

export const settingsSchema = z.strictObject({
  name: packageName.describe("The service's name."),
  version: z
    .string()
    .regex(/^[A-Za-z0-9]+([._+~-][A-Za-z0-9]+)*$/, 'must be letters and digits, joined by ".", "_", "+", "~" or "-"')
    .describe('The version, as typed.'),
  release: z
    .string()
    .regex(
      /^\d[A-Za-z0-9]*([._+~][A-Za-z0-9]+)*$/,
      'must start with a digit, and hold only letters, digits, ".", "_", "+" or "~"',
    )
    .optional()
    .describe("The package's release, for building a version again. Default: 1."),
  epoch: wholeNumber(0).optional().describe('Raise it to make a lower version an upgrade.'),
  description: text.optional().describe('What the service does; the first line is the summary.'),
  maintainer: line.optional().describe('Who to write to, as `Name <address>`.'),
  vendor: line.optional().describe('Who distributes it.'),
  license: line.optional().describe("The licence's name."),
  url: line.optional().describe('The home page.'),
  runtime: z.enum(['trapperkeeper', 'jar', 'exec']).default('trapperkeeper').describe('How the service is started.'),
  layout: z.enum(['puppetlabs', 'fhs']).default('puppetlabs').describe('Where it is installed.'),
  architecture: z
    .union([cpuName, z.array(cpuName).min(1, 'must name a CPU')])
    .default('all')
    .describe('The CPU of native code, or a list for one package each. Default: that of the code.'),
  compression: z.enum(['gzip', 'xz', 'zstd']).optional().describe('For deb and rpm. Default: gzip.'),
  'output-layout': z.enum(['target', 'lein-ezbake']).optional().describe('How `output/` is laid out. Default: target.'),
  targets: z.array(packageName).default(['deb', 'rpm', 'tar']).describe('What `build` builds.'),
  platforms: platforms.default({}).describe('Rows to add to the platform table, or to change in it.'),

  ...dependencySettings,
  ...ownCodeSettings,

  'uberjar-name': fileName.optional().describe("The jar's file name. Default: `<name>.jar`."),
  'uberjar-exclusions': list(pattern).describe('Patterns for entries to leave out of the jar.'),
  'uberjar-merge-with': list(mergeRule).describe('Entries to merge, beyond the built-in ones.'),
  'additional-uberjars': list(dependency).describe(
    'More jars, each built with its own dependencies and installed beside the main one.',
  ),
  'classpath-jars': list(
    z.strictObject({ artifact: artifactName.describe('`group:artifact`, of a dependency or a managed one.'), install }),
  ).describe('Jars that ship untouched, outside the uberjar.'),
  'project-files': list(z.strictObject({ file: line.describe('A file in the project.'), install })).describe(
    'More files to ship.',
  ),

  'config-dir': line.default('config').describe('Config that administrators may edit.'),
  'system-config-dir': line.default('system-config').describe('Config that upgrades replace.'),
  'templates-dir': line.default('templates').describe('A file here replaces the built-in template of that name.'),
  resources: z
    .strictObject({
      'include-dir': line.optional().describe('A folder whose `ext/` tree overrides all others.'),
      type: z.literal('jar').optional().describe('Accepted for lein-ezbake; has no effect.'),
      dir: line.optional().describe('Accepted for lein-ezbake; has no effect.'),
    })
    .default({})
    .describe('Files that override all others.'),
  'exclude-resources-from': list(artifactName).describe('Direct dependencies whose `ext/` is not gathered.'),
  'bootstrap-merge': z
    .enum(['merge', 'replace'])
    .default('merge')
    .describe('`replace` lets the last bootstrap file of a name win; it is the default for project.clj.'),
  'bootstrap-exclude': list(line).describe('Inherited services to drop, as `namespace/name`.'),
  hooks: hooks
    .default({})
    .describe("Lines of bash and package dependencies, after those of dependencies' `ext/ezbake.conf`."),
  'hook-tools': flag
    .optional()
    .describe("Depend on bash, procps, adduser and which, as lein-ezbake's packages do. Default for project.clj."),
  check: z
    .strictObject({ ignore: list(line).describe('Rules to silence, by name.') })
    .prefault({})
    .describe('Settings for `check`.'),
  test: trial.optional().describe('Settings for `test`.'),
  vars: vars.prefault({}).describe('The installed service.'),
});

type ParsedSettings = z.output<typeof settingsSchema>;

/** The settings after profiles and defaults. They have the shape of ezbake.yaml, and hold no secret. */
export type Settings = Readonly<
  ParsedSettings & { 'uberjar-name': string; vars: Readonly<ParsedSettings['vars'] & { user: string; group: string }> }
>;

/** Fills in the defaults that follow from the name. */
export function completeSettings(parsed: ParsedSettings): Settings {
  const { name, vars } = parsed;
  return {
    ...parsed,
    'uberjar-name': parsed['uberjar-name'] ?? `${name}.jar`,
    vars: { user: name, group: name, ...vars } as Settings['vars'],
  };
}
