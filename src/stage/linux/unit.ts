import type { Family } from '../../project/schema/hooks.js';
import { withPaths } from '../../project/schema/values.js';
import { reloadOf } from '../../service/launch.js';
import type { Service } from '../../service/service.js';
import type { GeneratorInput } from '../generator.js';
import { packagedEnvironment } from './launch.js';

const SECTIONS = ['Unit', 'Service', 'Install'] as const;

/** The capabilities whose system calls are in both @system-service and @privileged. */
const PRIVILEGED_CALLS = ['chown', 'setuid', 'setgid', 'setpcap'];

/** What only the systemd unit needs. */
export function describeUnit(input: GeneratorInput, family: Family): object {
  const { service } = input;
  const linesOf = (section: (typeof SECTIONS)[number]): string[] =>
    Object.entries(service.settings.vars.systemd?.[section] ?? {}).flatMap(([key, values]) =>
      [values].flat().map((value) => `${key}=${withPaths(value, service.paths)}`),
    );
  // systemd sets USER from User=.
  const environment = Object.entries(packagedEnvironment(input, family)).filter(([name]) => name !== 'USER');
  return {
    runtimeDirectory: service.paths.run.replace(/^\/run\//, ''),
    environment: Object.fromEntries(environment),
    reloadsAsRoot: family === 'debian' && reloadOf(service) === 'restart',
    keys: Object.fromEntries(SECTIONS.map((section) => [section, linesOf(section)])),
  };
}

export function describeSandbox({ paths, settings: { vars } }: Service): object {
  const chosen = [...vars['create-dirs'], ...(vars['tmp-dir'] ? [vars['tmp-dir']] : [])];
  const { capabilities = [] } = vars;
  // The usual drop-in for a low port then works. Root would have whatever is in this set, so not for root.
  const allowed = new Set([...capabilities, ...(vars.user === 'root' ? [] : ['net_bind_service'])]);
  return {
    writable: [...new Set([paths.data, paths.logs, paths.run, ...chosen])],
    // systemd cannot open up a folder inside one that it hides.
    usesHome: chosen.some((path) => /^\/(home|root)\//.test(path)),
    usesTmp: chosen.some((path) => /^\/(var\/)?tmp\/./.test(path)),
    usesPackets: capabilities.includes('net_raw'),
    filtersPrivileged: !capabilities.some((name) => PRIVILEGED_CALLS.includes(name)),
    capabilities: [...allowed].map((name) => `CAP_${name.toUpperCase()}`),
  };
}
