// What a deb and an rpm have in common, made once; the formats only spell it.
import type { HookBlock } from '../compose/composition.js';
import type { Settings } from '../project/schema/settings.js';
import { HOSTS } from '../service/hosts.js';
import { installedFiles, terminiFiles } from '../service/installed-files.js';
import { readStagedFile, type StagedTree } from '../stage/staged-tree.js';
import { decodeText } from '../support/text.js';
import { aboutService, aboutTermini, type About } from './about.js';
import { checkPaths, withAdditions, withContent, type PackagedFile } from './contents.js';
import { hasLeinLayout, repository } from './lein-layout.js';
import { guardAdditions } from './link-guards.js';
import type { PackageJob, Validation } from './packager.js';
import { fitToPlatform, validateCompression } from './platforms/old-hosts.js';
import { requirements, stagedRequirements, terminiRequirement, type Requirements } from './platforms/requirements.js';
import type { LinuxPlatform } from './platforms/table.js';
import { blame, refuse, validateUnitName } from './refusals.js';

export type LinuxJob = PackageJob<LinuxPlatform>;
export type Replaced = Settings['vars']['replaces-pkgs'];

export interface LinuxPackage extends Requirements {
  /** Only the service's package has scripts and triggers. */
  readonly isService: boolean;
  readonly about: About;
  /** Needed before any file is unpacked. */
  readonly requiresFirst: readonly string[];
  readonly recommends: readonly HookBlock[];
  readonly provides: readonly HookBlock[];
  readonly conflicts: readonly HookBlock[];
  readonly replaces: Replaced;
  readonly files: readonly PackagedFile[];
}

/** `parseRequirements` throws on what the format cannot say. */
export function validateLinux(
  validation: Validation<LinuxPlatform>,
  parseRequirements: (blocks: readonly HookBlock[]) => unknown,
): void {
  const { project, service, target } = validation;
  const { description = '', vars } = service.settings;
  const { reporter } = validation.options;
  validateUnitName(validation);
  validateCompression(validation);
  if (/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/.test(description)) {
    const cause = `the description holds a control character, which the ${target.format} format cannot`;
    refuse(project, 'description', cause, 'Remove it; only tabs and line ends may stay.');
  }
  blame(project, vars['java-versions'] ? 'vars.java-versions' : 'vars.puppet-platform-version', () =>
    parseRequirements(requirements(service, target).requires),
  );
  if (hasLeinLayout(service.settings)) blame(project, 'vars.repo-target', () => repository(service.settings));
  if (!service.settings.maintainer?.trim()) {
    const { maintainer } = aboutService(service);
    reporter.warn(
      `${project.file}: there is no maintainer, so packages name "${maintainer}". Set maintainer to "Name <address>".`,
    );
  }
}

/** The service's package, then the termini package if there is one. */
export function linuxPackages({ tree, target: platform, extra, options }: LinuxJob): LinuxPackage[] {
  const { service, manifest, files } = tree;
  const { family, init } = platform;
  const installed = installedFiles({ service, files, extras: manifest.extras, host: HOSTS[family], init });
  const { vars } = service.settings;
  const { provides, conflicts, recommends } = manifest.hooks[family];
  const fitted = fitToPlatform(tree, withContent(tree, installed), platform, options.reporter);
  const needs = stagedRequirements(tree, platform);
  if (platform.nearest) {
    options.reporter.warn(
      `${platform.name} is not in the platform table, so it is built like ${platform.nearest}. Check its Java packages, and add it under "platforms".`,
    );
  }
  const packages: LinuxPackage[] = [
    {
      isService: true,
      about: aboutService(service),
      ...needs,
      requiresFirst: platform.installTools,
      recommends: [{ lines: vars['logrotate-enabled'] ? ['logrotate'] : [] }, ...recommends],
      provides,
      conflicts,
      replaces: vars['replaces-pkgs'],
      files: withAdditions(service, fitted, extra, 'an install hook'),
    },
    {
      isService: false,
      about: aboutTermini(service),
      requires: [terminiRequirement(needs.requires)],
      preferred: [],
      requiresFirst: [],
      recommends: [],
      provides: [],
      conflicts: [],
      replaces: vars['replaces-pkgs'].map((old) => ({ ...old, package: `${old.package}-termini` })),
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
  return Object.fromEntries(scripts.map(([name, text]) => [name, guardAdditions(text, files, extra, tree.service)]));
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
