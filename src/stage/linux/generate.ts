import type { TreeFile } from '../../compose/composition.js';
import type { Family } from '../../project/schema/hooks.js';
import { hostFiles, type HostFileName } from '../../service/host-files.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles } from '../../service/installed-files.js';
import type { Generator, GeneratorInput } from '../generator.js';
import { linuxContext } from './context.js';
import { helpers } from './helpers.js';
import { renderScripts } from './scripts.js';

/** All that runs on a Linux host: the service's command, init files, maintainer scripts and install.sh. */
export const generateLinux: Generator = (input) => {
  const { service, manifest, files } = input;
  const request = { service, files, extras: manifest.extras };
  const contextOf = (family: Family): object =>
    linuxContext(input, family, installedFiles({ ...request, host: HOSTS[family], init: 'both' }));
  const contexts = { debian: contextOf('debian'), redhat: contextOf('redhat') };
  const generated = [
    ...renderHostFiles(input, 'debian', contexts.debian, sharedTemplates(input)),
    ...renderFamily(input, 'debian', contexts.debian),
    ...renderFamily(input, 'redhat', contexts.redhat),
  ];
  return [...generated, ...renderScripts({ ...input, files: [...files, ...generated] }, contexts)];
};

/** The template of each host file that this service needs. */
type TemplateNames = Partial<Record<HostFileName, string | false>>;

function sharedTemplates({ service: { settings, runtime } }: GeneratorInput): TemplateNames {
  return {
    javaShim: runtime.usesJava && 'cli/java',
    tmpfiles: 'systemd/tmpfiles',
    logrotate: settings.vars['logrotate-enabled'] && 'linux/logrotate',
  };
}

function renderFamily(input: GeneratorInput, family: Family, context: object): TreeFile[] {
  const hooks = input.manifest.hooks[family];
  const hasStartHooks = hooks['pre-start-action'].length + hooks['post-start-action'].length > 0;
  return renderHostFiles(input, family, context, {
    command: 'cli/command',
    startHooks: hasStartHooks && 'cli/start-hooks',
    defaults: 'linux/default',
    unit: 'systemd/service',
    initScript: `sysv/${family}`,
    needrestart: family === 'debian' && 'debian/needrestart',
  });
}

function renderHostFiles(input: GeneratorInput, family: Family, context: object, names: TemplateNames): TreeFile[] {
  return Object.entries(hostFiles(input.service, family)).flatMap(([name, { staged, executable }]) => {
    const template = names[name as HostFileName];
    return template ? [input.templates.render({ template, path: staged, executable, context, helpers })] : [];
  });
}
