import type { Family } from '../../project/schema/hooks.js';
import { withPaths } from '../../project/schema/values.js';
import { HOSTS } from '../../service/hosts.js';
import { reloadOf } from '../../service/launch.js';
import type { Service } from '../../service/service.js';
import { EzbakeError } from '../../support/errors.js';
import type { GeneratorInput } from '../generator.js';
import { packagedEnvironment } from './variables.js';

const SECTIONS = ['Unit', 'Service', 'Install'] as const;

/** The capabilities whose system calls are in both @system-service and @privileged. */
const PRIVILEGED_CALLS = ['chown', 'setuid', 'setgid', 'setpcap'];

/** Those that are of no use without system calls or devices that the sandbox forbids. */
const SANDBOXED_OUT =
  /^(sys_(admin|boot|chroot|module|pacct|rawio|time|tty_config)|bpf|mknod|perfmon|syslog|wake_alarm)$/;

/** What only the systemd unit needs. */
export function describeUnit(input: GeneratorInput, family: Family): object {
  const { service } = input;
  const linesOf = (section: (typeof SECTIONS)[number]): string[] =>
    Object.entries(service.settings.vars.systemd?.[section] ?? {}).flatMap(([key, values]) =>
      [values].flat().map((value) => `${key}=${withPaths(value, service.paths)}`),
    );
  // systemd sets USER from User=.
  const environment = Object.entries(packagedEnvironment(input, HOSTS[family])).filter(([name]) => name !== 'USER');
  return {
    runtimeDirectory: service.paths.run.replace(/^\/run\//, ''),
    environment: Object.fromEntries(environment),
    reloadsAsRoot: family === 'debian' && reloadOf(service) === 'restart',
    changesLaunch: linesOf('Service').some((line) => /^(Environment(File)?|ExecStart)=/.test(line)),
    keys: Object.fromEntries(SECTIONS.map((section) => [section, linesOf(section)])),
  };
}

export function describeSandbox({ paths, settings: { vars } }: Service): object {
  const chosen = [...vars['create-dirs'], ...(vars['tmp-dir'] ? [vars['tmp-dir']] : [])];
  const { capabilities = [] } = vars;
  const useless = capabilities.find((name) => SANDBOXED_OUT.test(name));
  if (useless) {
    throw new EzbakeError(`vars.capabilities has ${useless}, but vars.hardening: strict forbids what it allows`, {
      fix: 'Leave out vars.hardening, and choose the protections that fit under vars.systemd.',
    });
  }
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
