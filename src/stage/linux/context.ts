import type { Family } from '../../project/schema/hooks.js';
import type { InstalledFile } from '../../service/files.js';
import { hostFiles } from '../../service/host-files.js';
import { volatileFolders } from '../../service/installed-files.js';
import type { Service } from '../../service/service.js';
import type { GeneratorInput } from '../generator.js';
import { describeLaunch } from './launch.js';
import { describeOrdering } from './ordering.js';
import { scriptsContext } from './scripts-context.js';

/** What the templates of one family see. docs/service.md lists it for those who override them. */
export function linuxContext(input: GeneratorInput, family: Family, installed: readonly InstalledFile[]): object {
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
    launch: describeLaunch(input, family),
    order: describeOrdering(vars['start-after'], vars['start-before']),
    volatileFolders: volatileFolders(service),
    ...scriptsContext(input, family, installed),
    sandbox: vars.hardening === 'strict' && describeSandbox(service),
  };
}

function describeSandbox({ paths, settings: { vars } }: Service): object {
  const chosen = [...vars['create-dirs'], ...(vars['tmp-dir'] ? [vars['tmp-dir']] : [])];
  return {
    writable: [...new Set([paths.data, paths.logs, paths.run, ...chosen])],
    // systemd cannot open up a folder inside one that it hides.
    usesHome: chosen.some((path) => /^\/(home|root)\//.test(path)),
    usesTmp: chosen.some((path) => /^\/(var\/)?tmp\/./.test(path)),
  };
}
