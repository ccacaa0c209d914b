import type { Family } from '../../project/schema/hooks.js';
import type { InstalledFile } from '../../service/files.js';
import { hostFiles } from '../../service/host-files.js';
import { volatileFolders } from '../../service/installed-files.js';
import type { GeneratorInput } from '../generator.js';
import { describeLaunch } from './launch.js';
import { describeOrdering } from './ordering.js';
import { scriptsContext } from './scripts-context.js';
import { describeSandbox, describeUnit } from './unit.js';

/** What the templates of one family see. docs/templates.md lists it for those who override them. */
export function linuxContext(
  input: GeneratorInput,
  family: Family,
  installed: readonly InstalledFile[],
  isEarlierCommand: boolean,
): object {
  const { service } = input;
  const { settings } = service;
  const { vars } = settings;
  return {
    ...service,
    vars,
    family,
    isDebian: family === 'debian',
    summary: settings.description?.trim().split('\n')[0] || service.name,
    files: hostFiles(service, family),
    launch: describeLaunch(input, family, installed, isEarlierCommand),
    unit: describeUnit(input, family),
    order: describeOrdering(vars['start-after'], vars['start-before']),
    volatileFolders: volatileFolders(service),
    ...scriptsContext(input, family, installed),
    sandbox: vars.hardening === 'strict' && describeSandbox(service),
  };
}
