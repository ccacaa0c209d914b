import type { TreeFile } from '../../compose/composition.js';
import type { Family } from '../../project/schema/hooks.js';
import { hostFiles, type HostFileName } from '../../service/host-files.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles } from '../../service/installed-files.js';
import type { Generator, GeneratorInput } from '../generator.js';
import { linuxContext } from './context.js';
import { helpers } from './helpers.js';
import { hasStartHooks } from './launch.js';
import { checkUnit, commandTemplate, isEarlierCommand } from './overrides.js';
import { renderScripts } from './scripts.js';

/** All that runs on a Linux host: the service's command, init files, maintainer scripts and install.sh. */
export const generateLinux: Generator = (input) => {
  const { runtime, settings } = input.service;
  const debian = renderFamily(input, 'debian');
  const redhat = renderFamily(input, 'redhat');
  const shared = renderer(input, 'debian', debian.context);
  const generated = [
    ...(runtime.usesJava ? [shared('javaShim', 'cli/java')] : []),
    shared('tmpfiles', 'systemd/tmpfiles'),
    ...(settings.vars['logrotate-enabled'] ? [shared('logrotate', 'linux/logrotate')] : []),
    ...debian.files,
    shared('needrestart', 'debian/needrestart'),
    ...redhat.files,
  ];
  const contexts = { debian: debian.context, redhat: redhat.context };
  return [...generated, ...renderScripts({ ...input, files: [...input.files, ...generated] }, contexts)];
};

function renderFamily(input: GeneratorInput, family: Family): { context: object; files: TreeFile[] } {
  const { service, manifest, files } = input;
  const installed = installedFiles({ service, files, extras: manifest.extras, host: HOSTS[family], init: 'both' });
  const usual = linuxContext(input, family, installed, false);
  const command = renderer(input, family, usual)('command', commandTemplate(input));
  // A composed file that replaces the command could be of either kind. The earlier kind's unit suits both.
  const isEarlier = isEarlierCommand(input, command) || files.some(({ path }) => path === command.path);
  const context = isEarlier ? linuxContext(input, family, installed, true) : usual;
  const render = renderer(input, family, context);
  const unit = render('unit', 'systemd/service');
  checkUnit(input, unit);
  return {
    context,
    files: [
      command,
      ...(hasStartHooks(input, family) ? [render('startHooks', 'cli/start-hooks')] : []),
      render('defaults', 'linux/default'),
      unit,
      render('initScript', `sysv/${family}`),
    ],
  };
}

function renderer(
  { service, templates }: GeneratorInput,
  family: Family,
  context: object,
): (name: HostFileName, template: string) => TreeFile {
  return (name, template) => {
    const { staged, executable } = hostFiles(service, family)[name];
    return templates.render({ template, path: staged, executable, context, helpers });
  };
}
