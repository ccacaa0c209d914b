// The service's command line: the wrapper, which speaks to Windows; the keeper (native/keeper.c); then the program.
// No script stands between them, because cmd would change the arguments and swallow the stop.
import { posix } from 'node:path';
import { escapeCmd } from '../../formats/quote/cmd.js';
import { quoteServiceArgument, quoteWindowsArgument } from '../../formats/quote/windows-argv.js';
import { toWindowsWords, toWords } from '../../project/schema/values.js';
import { HOSTS } from '../../service/hosts.js';
import { hostValue, launchOf, spellWord } from '../../service/launch.js';
import { windowsPaths, type Paths } from '../../service/layout.js';
import type { Service } from '../../service/service.js';
import type { GeneratorInput } from '../generator.js';

/** In the app folder. */
export const KEEPER = 'service/keeper.exe';

/** What a JVM, and a program without a handler, exit with after Ctrl-C. */
const CLEAN_EXIT_CODES = [0, 130, 0xc000013a | 0];

/** The settings whose words reach the command line. */
export function userArguments({ runtime, settings: { vars } }: Service): Readonly<Record<string, readonly string[]>> {
  return {
    ...(runtime.usesJava
      ? { 'java-args': toWords(vars['java-args']) }
      : { 'windows-command': toWindowsWords(vars['windows-command']) }),
    'tk-args': toWords(vars['tk-args']),
    'working-dir': [vars['working-dir'] ?? ''],
    env: Object.entries(vars.env ?? {}).flatMap(envOption),
  };
}

/** A service's command line as one argument of sc.exe, in a batch file. */
export function cmdArgument(words: readonly string[]): string {
  return spellWord(quoteWindowsArgument(words.map(quoteServiceArgument).join(' ')), escapeCmd, (name) => `%${name}%`);
}

export function wrapperCommand(input: GeneratorInput): readonly string[] {
  const { name, settings } = input.service;
  const { app, logs } = hostPaths(input.service);
  const host = { ...HOSTS.windows, paths: hostPaths };
  const { program, args, env, folder } = launchOf(input, host, { java: hostValue('JAVA_ARG') });
  return [
    ...[hostValue('WRAPPER_ARG'), 'run', '--name', name, '--cwd', folder, '--log-dir', logs],
    ...['--stop-timeout', `${settings.vars['stop-timeout']}000`, '--pass', CLEAN_EXIT_CODES.join(','), '--no-restart'],
    ...Object.entries(env).flatMap(envOption),
    ...['--', `${app}/${KEEPER}`, String(settings.vars['restart-limit'] ?? 0), program, ...args],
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
