import { shellWords } from '../../formats/quote/shell.js';
import { wordsOn, type Choices } from '../../service/launch.js';
import type { Service } from '../../service/service.js';

/** One line of the defaults file. */
export interface Variable {
  readonly name: string;
  readonly value: string;
  readonly comment?: string;
}

const TRAPPERKEEPERS_OWN = ['INSTALL_DIR', 'CONFIG', 'BOOTSTRAP_CONFIG'];

/** What a host may set, by Trapperkeeper's names. Any change to the file makes dpkg ask those who have edited theirs. */
export function hostVariables(service: Service, choices: Choices): Variable[] {
  return [...(service.runtime.usesJava ? javaVariables(service, choices) : []), ...serviceVariables(service, choices)];
}

/** The same in words that fit the runtime. */
export function inRuntimesWords({ runtime }: Service, variables: readonly Variable[]): readonly Variable[] {
  if (runtime.bootstraps) return variables;
  return variables
    .filter(({ name }) => !TRAPPERKEEPERS_OWN.includes(name))
    .map((variable) => (variable.name === 'TK_ARGS' ? { ...variable, name: 'SERVICE_ARGS' } : variable));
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
