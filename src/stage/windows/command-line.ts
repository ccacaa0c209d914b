// The service's command line. The wrapper starts the program itself, with no script between them, because at the
// end of the stop time-out it can kill only its own child.
import { posix } from 'node:path';
import { escapeCmd } from '../../formats/quote/cmd.js';
import { quoteServiceArgument, quoteWindowsArgument } from '../../formats/quote/windows-argv.js';
import { toWindowsWords, toWords } from '../../project/schema/values.js';
import { HOSTS } from '../../service/hosts.js';
import { hostValue, launchOf, spellWord } from '../../service/launch.js';
import { windowsPaths, type Paths } from '../../service/layout.js';
import type { Service } from '../../service/service.js';
import type { GeneratorInput } from '../generator.js';

/** What a JVM, and a program without a handler, exit with after Ctrl-C. */
const CLEAN_EXIT_CODES = [0, 130, 0xc000013a | 0];

/** The settings whose words reach the command line. */
export function userArguments({ runtime, settings: { vars } }: Service): Readonly<Record<string, readonly string[]>> {
  return {
    ...(runtime.usesJava
      ? { 'java-args': toWords(vars['java-args']) }
      : { 'windows-command': toWindowsWords(vars['windows-command']) }),
    'tk-args': toWords(vars['tk-args']),
    env: Object.entries(vars.env ?? {}).flatMap(envOption),
  };
}

/** A service's command line as one argument of sc.exe, in a batch file. */
export function cmdArgument(words: readonly string[]): string {
  return spellWord(quoteWindowsArgument(words.map(quoteServiceArgument).join(' ')), escapeCmd, (name) => `%${name}%`);
}

export function wrapperCommand(input: GeneratorInput): readonly string[] {
  const { name, settings } = input.service;
  const host = { ...HOSTS.windows, paths: hostPaths };
  const { program, args, env, folder } = launchOf(input, host, { java: hostValue('JAVA_ARG') });
  return [
    ...[hostValue('WRAPPER_ARG'), 'run', '--name', name, '--cwd', folder, '--log-dir', hostPaths(input.service).logs],
    ...['--stop-timeout', `${settings.vars['stop-timeout']}000`, '--pass', CLEAN_EXIT_CODES.join(',')],
    ...Object.entries(env).flatMap(envOption),
    ...['--', program, ...args],
  ];
}

const envOption = ([name, value]: [string, string]): string[] => ['--env', `${name}=${value}`];

/** The usual folders, wherever this host has its Program Files and ProgramData. */
function hostPaths({ realName }: Service): Paths {
  const usual = windowsPaths(realName);
  const onHost = (path: string): string =>
    path.replace(usual.app, hostValue('APP_ARG')).replace(posix.dirname(usual.data), hostValue('STATE_ARG'));
  return {
    app: onHost(usual.app),
    config: onHost(usual.config),
    systemConfig: onHost(usual.systemConfig),
    data: onHost(usual.data),
    logs: onHost(usual.logs),
    run: onHost(usual.run),
  };
}
