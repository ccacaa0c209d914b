// What a deb and an rpm have in common, made once; the formats only spell it.
import type { HookBlock } from '../compose/composition.js';
import { HOSTS } from '../service/hosts.js';
import { installedFiles, terminiFiles } from '../service/installed-files.js';
import { readStagedFile, type StagedTree } from '../stage/staged-tree.js';
import { decodeText } from '../support/text.js';
import { aboutService, aboutTermini, type About } from './about.js';
import { checkPaths, withAdditions, withContent, type PackagedFile } from './contents.js';
import { guardAdditions } from './link-guards.js';
import type { PackageJob, Validation } from './packager.js';
import { requirements, TERMINI_REQUIREMENT } from './platforms/requirements.js';
import type { LinuxPlatform } from './platforms/table.js';
import { blame, refuse, validateUnitName } from './refusals.js';

export type LinuxJob = PackageJob<LinuxPlatform>;

export interface LinuxPackage {
  /** Only the service's package has scripts and triggers, and replaces others. */
  readonly isService: boolean;
  readonly about: About;
  /** Needed before any file is unpacked. */
  readonly requiresFirst: readonly string[];
  readonly requires: readonly HookBlock[];
  readonly recommends: readonly string[];
  readonly files: readonly PackagedFile[];
}

/** `parseRequirements` throws on what the format cannot say. */
export function validateLinux(
  validation: Validation<LinuxPlatform>,
  parseRequirements: (blocks: readonly HookBlock[]) => unknown,
): void {
  const { project, service, target } = validation;
  const { description = '', vars } = service.settings;
  validateUnitName(validation);
  if (/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/.test(description)) {
    const cause = `the description holds a control character, which the ${target.format} format cannot`;
    refuse(project, 'description', cause, 'Remove it; only tabs and line ends may stay.');
  }
  blame(project, vars['java-versions'] ? 'vars.java-versions' : 'vars.puppet-platform-version', () =>
    parseRequirements(requirements(service, target)),
  );
}

/** The service's package, then the termini package if there is one. */
export function linuxPackages({ tree, target: platform, extra }: LinuxJob): LinuxPackage[] {
  const { service, manifest, files } = tree;
  const { family, init } = platform;
  const installed = installedFiles({ service, files, extras: manifest.extras, host: HOSTS[family], init });
  const packages = [
    {
      isService: true,
      about: aboutService(service),
      requiresFirst: platform.installTools,
      recommends: service.settings.vars['logrotate-enabled'] ? ['logrotate'] : [],
      requires: [...requirements(service, platform), ...manifest.hooks[family].dependencies],
      files: withAdditions(service, withContent(tree, installed), extra, 'an install hook'),
    },
    {
      isService: false,
      about: aboutTermini(service),
      requiresFirst: [],
      recommends: [],
      requires: [{ lines: [TERMINI_REQUIREMENT] }],
      files: withContent(tree, terminiFiles(files)),
    },
  ];
  for (const each of packages) checkPaths(each.files);
  return packages.filter((each) => each.files.length > 0);
}

export function maintainerScripts(
  { tree, extra }: LinuxJob,
  { files }: LinuxPackage,
  folder: string,
  names: readonly string[],
): Record<string, string> {
  const scripts = [...stagedScripts(tree, folder, names)];
  return Object.fromEntries(scripts.map(([name, text]) => [name, guardAdditions(text, files, extra)]));
}

/** The text of the staged files directly in `folder`, by name: all of them, or those of `names`. */
export function stagedScripts(tree: StagedTree, folder: string, names?: readonly string[]): Map<string, string> {
  return new Map(
    tree.files.flatMap(({ path, kind }): [string, string][] => {
      const name = path.slice(folder.length + 1);
      const wanted = path.startsWith(`${folder}/`) && (names?.includes(name) ?? !name.includes('/'));
      return wanted && kind !== 'link' ? [[name, decodeText(readStagedFile(tree, path))]] : [];
    }),
  );
}
