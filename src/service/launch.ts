import { toWindowsWords, toWords, withPaths } from '../project/schema/values.js';
import type { Extra } from './files.js';
import type { Host } from './hosts.js';
import { extraPath } from './installed-files.js';
import { folderVariables, type Paths } from './layout.js';
import type { Service } from './service.js';

const PE_JAVA = '/opt/puppetlabs/server/bin/java';

/** As much of a staged tree as decides how the service starts. */
export interface LaunchSource {
  readonly service: Service;
  readonly manifest: { readonly jars: readonly { readonly untouched?: boolean }[]; readonly extras: readonly Extra[] };
}

/** The parts of a launch that a host can change, as through its defaults file. */
export interface Choices {
  /** Empty where the host is to find one. */
  readonly java: string;
  readonly javaArgs: readonly string[];
  readonly classpath: string;
  readonly serviceArgs: readonly string[];
  readonly config: string;
  readonly bootstrap: string;
  /** The logback appender that Trapperkeeper projects choose by a system property. */
  readonly appender: string;
}

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly folder: string;
}

/** Stands for a variable of a generated script, whose value only the host knows. No setting can hold a NUL. */
export const hostValue = (name: string): string => `\0${name}\0`;

/** Spells a word that may hold such variables. */
export function spellWord(word: string, text: (piece: string) => string, variable: (name: string) => string): string {
  return word
    .split('\0')
    .map((piece, index) => (index % 2 ? variable(piece) : text(piece)))
    .join('');
}

/** The choices that the package comes with. */
export function packagedChoices({ service, manifest }: LaunchSource, host: Host): Choices {
  const { vars, 'uberjar-name': jar } = service.settings;
  const paths = host.paths(service);
  const beside = manifest.extras.flatMap((extra) =>
    extra.path.startsWith('ext/classpath-jars/') ? (extraPath(extra) ?? []) : [],
  );
  const jars = host.linux || beside.length === 0 ? beside : [`${paths.app}/classpath-jars/*`];
  const slash = host.isWindows ? '' : '/';
  return {
    java: vars['java-bin'] ?? (service.isPe ? PE_JAVA : ''),
    javaArgs: wordsOn(paths, vars['java-args']),
    classpath: [`${paths.app}/${jar}`, ...jars].join(host.isWindows ? ';' : ':'),
    serviceArgs: wordsOn(paths, vars['tk-args']),
    config: `${paths.config}/conf.d`,
    bootstrap:
      vars['bootstrap-source'] === 'services-d'
        ? `${paths.config}/services.d${slash},${paths.systemConfig}/services.d${slash}`
        : `${paths.config}/bootstrap.cfg`,
    appender: 'F1',
  };
}

/** How the service starts on a host. */
export function launchOf(source: LaunchSource, host: Host, chosen: Partial<Choices> = {}): Launch {
  const { service, manifest } = source;
  const { vars, 'uberjar-name': jar } = service.settings;
  const paths = host.paths(service);
  const { java, javaArgs, serviceArgs, appender, ...places } = { ...packagedChoices(source, host), ...chosen };
  const javaOptions = [
    ...[`-Dlogappender=${appender}`, '-XX:+CrashOnOutOfMemoryError'],
    // These would go to the working folder, which the service may not be able to write.
    ...[`-XX:ErrorFile=${paths.logs}/${service.realName}_err_pid%p.log`, `-XX:HeapDumpPath=${paths.logs}`],
    // The usual way needs a helper program of the JRE's, which an upgrade replaces under the running JVM.
    ...(host.linux ? ['-Djdk.lang.Process.launchMechanism=VFORK'] : []),
  ];
  const [program = '', ...args] = service.runtime.commandLine({
    ...places,
    vars,
    paths,
    // The project's options come last, so that they win.
    java: [java, ...javaOptions, ...javaArgs],
    executableJar: manifest.jars[0]?.untouched ? `${paths.app}/${jar}` : undefined,
    command: commandOn(service, host, host.isWindows ? toWindowsWords(vars['windows-command']) : vars.command),
  });
  const own = Object.entries(vars.env ?? {}).map(([name, value]): [string, string] => [name, withPaths(value, paths)]);
  return {
    program,
    args: [...args, ...serviceArgs],
    env: {
      ...folderVariables(paths),
      CONFIG: places.config,
      ...(service.runtime.bootstraps && { BOOTSTRAP_CONFIG: places.bootstrap }),
      ...Object.fromEntries(own),
    },
    folder: withPaths(vars['working-dir'] ?? paths.app, paths),
  };
}

/** How the service is made to read its config again. */
export function reloadOf({ settings: { vars }, runtime }: Service): 'signal' | 'restart' | 'command' {
  if (vars['reload-command'] === undefined) return runtime.reloadsBy;
  return toWords(vars['reload-command']).join(' ') === 'restart' ? 'restart' : 'command';
}

/** A setting's words, with a host's folders in place of `{{paths.*}}`. */
export function wordsOn(paths: Paths, value?: string | readonly string[]): string[] {
  return toWords(value).map((word) => withPaths(word, paths));
}

/** One of the project's commands. Its program, and words that start with lib/, are found from the app folder. */
export function commandOn(service: Service, host: Host, command?: string | readonly string[]): string[] {
  const paths = host.paths(service);
  const startsElsewhere = service.settings.vars['working-dir'] !== undefined;
  return wordsOn(paths, command).map((word, index) => {
    const slashed = host.isWindows ? word.replaceAll('\\', '/') : word;
    const isRelative = slashed.includes('/') && !/^([A-Za-z]:|[/\0])/.test(slashed);
    const inApp = index === 0 ? isRelative : startsElsewhere && /^(\.\/)?lib\//.test(slashed);
    return inApp ? `${paths.app}/${word.replace(/^\.[/\\]/, '')}` : word;
  });
}
