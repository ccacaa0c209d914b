import type { TreeFile } from '../../compose/composition.js';
import type { Helpers } from '../../formats/handlebars.js';
import { envFileValue } from '../../formats/quote/env-file.js';
import { oneLine, plainWord } from '../../formats/quote/plain.js';
import { shellQuote, shellWords } from '../../formats/quote/shell.js';
import { systemdText, systemdWord } from '../../formats/quote/systemd.js';
import type { Family } from '../../project/schema/hooks.js';
import { hostFiles, type HostFileName } from '../../service/host-files.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles } from '../../service/installed-files.js';
import type { Generator, GeneratorInput } from '../generator.js';
import { linuxContext, rpmTriggers } from './context.js';
import { installScriptContext } from './install-script.js';

const helpers: Helpers = {
  sh: (value: string | number) => shellQuote(String(value)),
  shWords: shellWords,
  env: envFileValue,
  unitWord: systemdWord,
  unitText: systemdText,
  plain: (value: string | number) => plainWord(String(value)),
  comment: oneLine,
  octal: (mode: number) => mode.toString(8).padStart(4, '0'),
};

const MAINTAINER_SCRIPTS: Readonly<Record<Family, readonly string[]>> = {
  debian: ['preinst', 'postinst', 'prerm', 'postrm'],
  redhat: ['pre', 'post', 'preun', 'postun'],
};

/** All that runs on a Linux host: the service's command, init files, maintainer scripts and install.sh. */
export const generateLinux: Generator = (input) => {
  const { service, manifest, files, templates } = input;
  const request = { service, files, extras: manifest.extras };
  const contextOf = (family: Family): object =>
    linuxContext(input, family, installedFiles({ ...request, host: HOSTS[family], init: 'both' }));
  const contexts = { debian: contextOf('debian'), redhat: contextOf('redhat') };
  const generated = [
    ...renderHostFiles(input, 'debian', contexts.debian, sharedTemplates(input)),
    ...renderFamily(input, 'debian', contexts.debian),
    ...renderFamily(input, 'redhat', contexts.redhat),
    ...renderTriggers(input, contexts),
  ];
  const context = installScriptContext({ ...request, files: [...files, ...generated] }, contexts);
  return [
    ...generated,
    templates.render({ template: 'linux/install', path: 'install.sh', executable: true, context, helpers }),
  ];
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
  return [
    ...renderHostFiles(input, family, context, {
      command: 'cli/command',
      startHooks: hasStartHooks && 'cli/start-hooks',
      defaults: 'linux/default',
      unit: 'systemd/service',
      initScript: `sysv/${family}`,
      needrestart: family === 'debian' && 'debian/needrestart',
    }),
    ...MAINTAINER_SCRIPTS[family].map((name) => {
      const template = `${family}/${name}`;
      return input.templates.render({ template, path: `ext/${template}`, executable: true, context, helpers });
    }),
  ];
}

function renderHostFiles(input: GeneratorInput, family: Family, context: object, names: TemplateNames): TreeFile[] {
  return Object.entries(hostFiles(input.service, family)).flatMap(([name, { staged, executable }]) => {
    const template = names[name as HostFileName];
    return template ? [input.templates.render({ template, path: staged, executable, context, helpers })] : [];
  });
}

function renderTriggers({ service, templates }: GeneratorInput, contexts: Record<Family, object>): TreeFile[] {
  const { vars } = service.settings;
  const files = [...rpmTriggers(vars)].map(([watched, trigger]) =>
    templates.render({
      template: 'redhat/triggerin',
      path: `ext/redhat/triggerin/${watched}`,
      executable: true,
      context: { ...contexts.redhat, trigger },
      helpers,
    }),
  );
  const debian = ['interested-install', 'interested-upgrade', 'activated'] as const;
  if (debian.every((kind) => vars[`debian-${kind}-triggers`].length === 0)) return files;
  const request = { template: 'debian/triggers', path: 'ext/debian/triggers', context: contexts.debian, helpers };
  return [...files, templates.render(request)];
}
