import type { TreeFile } from '../../compose/composition.js';
import { escapeCmd } from '../../formats/quote/cmd.js';
import { quoteWindowsArgument } from '../../formats/quote/windows-argv.js';
import { escapeWix } from '../../formats/quote/xml.js';
import { javaVersions } from '../../service/java.js';
import type { Generator, GeneratorInput } from '../generator.js';
import { cmdArgument, wrapperCommand } from './command-line.js';
import { identify, stableGuid } from './identity.js';
import { msiObstacle, windowsObstacle } from './limits.js';

export const WINDOWS_FOLDER = 'ext/windows';

const SCRIPTS = ['install', 'upgrade', 'uninstall', 'service'];

/** What the MSI asks of service.cmd. A damaged installation must still be removable. */
const MSI_ACTIONS = [
  { verb: 'pause', onFailure: 'ignore' },
  { verb: 'remove', onFailure: 'ignore' },
  { verb: 'install', onFailure: 'check' },
  { verb: 'configure', onFailure: 'check' },
];

const cmdHelpers = {
  text: escapeCmd,
  argument: (text: string) => escapeCmd(quoteWindowsArgument(text)),
  commandLine: cmdArgument,
};

/** Makes ext/windows/. What Windows cannot hold is left out, so that it stops only a Windows build. */
export const generateWindows: Generator = (input) => {
  if (windowsObstacle(input.service)) return [];
  return [...renderScripts(input), ...(msiObstacle(input.service) ? [] : [renderProduct(input)])];
};

function renderScripts(input: GeneratorInput): TreeFile[] {
  const { name, realName, settings } = input.service;
  const startType = settings.vars.windows['start-type'];
  const context = {
    ...identify(input.service),
    name,
    realName,
    version: settings.version,
    command: wrapperCommand(input),
    needsJava: input.service.runtime.usesJava,
    javaVersions: javaVersions(settings).join(' '),
    startType: startType === 'manual' ? 'demand' : startType,
    dependencies: settings.vars.windows['start-after']?.join('/'),
    autoStart: settings.vars['auto-start'] && startType !== 'disabled',
    servicesFolder: settings.vars['bootstrap-source'] === 'services-d',
    // The wrapper kills the program at the time-out, and then needs a moment to end.
    stopSeconds: Math.min(settings.vars['stop-timeout'] + 30, 2 ** 31 - 1),
  };
  return SCRIPTS.map((script) => {
    const [template, path] = [`windows/${script}.cmd`, `${WINDOWS_FOLDER}/${script}.cmd`];
    const file = input.templates.render({ template, path, context, helpers: cmdHelpers });
    // cmd misses labels in a file with bare line feeds.
    return { ...file, content: Buffer.from(file.content.toString().replaceAll('\n', '\r\n')) };
  });
}

function renderProduct({ service, templates }: GeneratorInput): TreeFile {
  const identity = identify(service);
  return templates.render({
    template: 'windows/product.wxs',
    path: `${WINDOWS_FOLDER}/product.wxs`,
    context: {
      ...identity,
      name: service.name,
      realName: service.realName,
      // Hosts read other characters each by their own code page.
      productName: /^[ -~]+$/.test(identity.displayName) ? identity.displayName : service.name,
      msiVersion: identity.msiVersion.join('.'),
      upgradeCode: stableGuid('product', service.name),
      actions: MSI_ACTIONS,
    },
    helpers: { xml: escapeWix },
  });
}
