import { posix } from 'node:path';
import { shellWords } from '../../formats/quote/shell.js';
import type { Host } from '../../service/hosts.js';
import { launchOf, packagedChoices, wordsOn, type Choices } from '../../service/launch.js';
import type { Service } from '../../service/service.js';
import { EzbakeError } from '../../support/errors.js';
import type { GeneratorInput } from '../generator.js';

/** One line of the defaults file. */
export interface Variable {
  readonly name: string;
  readonly value: string;
  readonly comment?: string;
}

const TRAPPERKEEPERS_OWN = ['INSTALL_DIR', 'CONFIG', 'BOOTSTRAP_CONFIG'];

/** The dynamic loader and bash act on these before the first line of a step that runs as root. */
const LOADS_CODE = /^(PATH|LD_\w+|GCONV_PATH|LOCPATH)$/;

/** What a host may set, by Trapperkeeper's names. Any change to the file makes dpkg ask those who have edited theirs. */
export function hostVariables(input: GeneratorInput, host: Host): Variable[] {
  const { service } = input;
  const { env } = launchOf(input, host);
  const choices = packagedChoices(input, host);
  const variables = [
    ...(service.runtime.usesJava ? javaVariables(service, choices) : []),
    ...serviceVariables(service, choices),
  ];
  return variables.map((variable) => ({ ...variable, value: env[variable.name] ?? variable.value }));
}

/** The same in words that fit the runtime. */
export function inRuntimesWords({ runtime }: Service, variables: readonly Variable[]): readonly Variable[] {
  if (runtime.bootstraps) return variables;
  return variables
    .filter(({ name }) => !TRAPPERKEEPERS_OWN.includes(name))
    .map((variable) => (variable.name === 'TK_ARGS' ? { ...variable, name: 'SERVICE_ARGS' } : variable));
}

/** The service's variables, before the host has changed any. */
export function packagedEnvironment(input: GeneratorInput, host: Host): Record<string, string> {
  const variables = inRuntimesWords(input.service, hostVariables(input, host));
  return { ...launchOf(input, host).env, ...Object.fromEntries(variables.map(({ name, value }) => [name, value])) };
}

/** Those of `vars.env` that name one of the service user's folders, and so could steer a program that root runs. */
export function leadingToUser(input: GeneratorInput, host: Host, folders: readonly string[]): string[] {
  const { vars } = input.service.settings;
  if (vars.user === 'root') return [];
  const { env, folder: working } = launchOf(input, host);
  const names = Object.keys(vars.env ?? {}).filter((name) => {
    const value = env[name] ?? '';
    const places = name.endsWith('PATH') ? value.split(':').map((entry) => posix.resolve(working, entry)) : [value];
    return places.some((place) => folders.some((folder) => place.includes(folder)));
  });
  const unsafe = names.find((name) => LOADS_CODE.test(name));
  if (!unsafe) return names.filter((name) => name !== 'HOME');
  throw new EzbakeError(`vars.env.${unsafe} names a folder of the service user's, from which root would load code`, {
    file: input.manifest.projectFile,
    fix: "systemd gives a unit's variables to all its steps. Use {{paths.app}}, or set it in a script that starts the program.",
  });
}

function javaVariables({ settings: { vars }, paths }: Service, choices: Choices): Variable[] {
  return [
    {
      name: 'JAVA_BIN',
      value: choices.java,
      comment: 'The JVM. When this is empty, an installed one that fits is used.',
    },
    {
      name: 'JAVA_ARGS',
      value: shellWords(choices.javaArgs),
      comment: "The service's JVM options. Put one that holds a space in single quotes: '-Dname=two words'.",
    },
    {
      name: 'JAVA_ARGS_CLI',
      value: shellWords(wordsOn(paths, vars['java-args-cli'])),
      comment: 'The same for subcommands.',
    },
  ];
}

function serviceVariables({ settings: { vars }, paths }: Service, choices: Choices): Variable[] {
  return [
    { name: 'TK_ARGS', value: shellWords(choices.serviceArgs), comment: 'Arguments for the service itself.' },
    { name: 'USER', value: vars.user, comment: 'The account. Under systemd, change User= and Group= in the unit too.' },
    { name: 'GROUP', value: vars.group },
    { name: 'INSTALL_DIR', value: paths.app, comment: 'The program and its config.' },
    { name: 'CONFIG', value: choices.config },
    { name: 'BOOTSTRAP_CONFIG', value: choices.bootstrap },
    {
      name: 'TMP_DIR',
      value: vars['tmp-dir'] ?? '',
      comment: 'The temporary folder, for hosts that mount /tmp noexec. It is made if it is missing.',
    },
    {
      name: 'START_TIMEOUT',
      value: String(vars['start-timeout']),
      comment: 'Seconds to wait for a start or a reload.',
    },
    { name: 'RELOAD_TIMEOUT', value: String(vars['reload-timeout']) },
    {
      name: 'SERVICE_STOP_RETRIES',
      value: String(vars['stop-timeout']),
      comment: 'Seconds to wait for a stop before killing. Under systemd, TimeoutStopSec= in the unit says this.',
    },
    { name: 'OPEN_FILE_LIMIT', value: String(vars['open-file-limit'] ?? ''), comment: 'The limit on open files.' },
  ];
}
