import { isDebName, isDebVersion } from '../../formats/deb/relations.js';
import { validateLinux } from '../linux-packages.js';
import type { Validation } from '../packager.js';
import type { LinuxPlatform } from '../platforms/table.js';
import { blame, refuse } from '../refusals.js';
import { debRelations, debReplaces } from './relations.js';

export function validateDeb(validation: Validation<LinuxPlatform>): void {
  const { project, service, target } = validation;
  const { packageName, settings, version } = service;
  validateLinux(validation, debRelations);
  blame(project, 'vars.replaces-pkgs', () => debReplaces(settings.vars['replaces-pkgs']));
  if (!isDebName(packageName)) {
    const fitting = packageName.toLowerCase().replaceAll('_', '-');
    refuse(
      project,
      settings.vars['package-name'] ? 'vars.package-name' : 'name',
      `a deb cannot be named "${packageName}": it takes two or more lower-case letters, digits, ".", "+" or "-"`,
      `Set name or vars.package-name to "${isDebName(fitting) ? fitting : `${fitting}-service`}".`,
    );
  }
  if (!isDebVersion(version.version)) {
    const cause = `a deb cannot have the version "${version.declared}": it must start with a digit and hold no "_"`;
    refuse(project, 'version', cause, 'Use a version such as 1.2.3, 1.2.3-rc1 or 1.2.3-SNAPSHOT.');
  }
  if (version.release.includes('_')) {
    refuse(project, 'release', `a deb cannot have the release "${settings.release}"`, 'Write "." in place of "_".');
  }
  if (target.dist.includes('_')) {
    const cause = `a deb cannot have the tag "${target.dist}"`;
    refuse(project, `platforms.${target.name}.dist`, cause, 'Write "." in place of "_".');
  }
}
