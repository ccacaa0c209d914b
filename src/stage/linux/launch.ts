import { shellWords } from '../../formats/quote/shell.js';
import type { Family } from '../../project/schema/hooks.js';
import type { InstalledFile } from '../../service/files.js';
import { HOSTS, type Host } from '../../service/hosts.js';
import { extraPath, volatileFolders } from '../../service/installed-files.js';
import { javaVersions } from '../../service/java.js';
import { commandOn, hostValue, launchOf, packagedChoices, reloadOf, spellWord, wordsOn } from '../../service/launch.js';
import { folderVariables } from '../../service/layout.js';
import { EzbakeError } from '../../support/errors.js';
import type { GeneratorInput } from '../generator.js';
import { hostVariables, inRuntimesWords, leadingToUser, packagedEnvironment } from './variables.js';

type Folder = Pick<InstalledFile, 'path' | 'mode'>;

/** How the service's command starts it, and how it tells that it is up. */
export function describeLaunch(
  input: GeneratorInput,
  family: Family,
  installed: readonly InstalledFile[],
  isEarlierCommand: boolean,
): object {
  const { service, manifest, files } = input;
  const { settings, runtime } = service;
  const { vars } = settings;
  const host = HOSTS[family];
  const folder = launchOf(input, host).folder.replace(/(?<=.)\/$/, '');
  const variables = hostVariables(input, host);
  const own = Object.keys(vars.env ?? {});
  const health = runtime.upWhen === 'healthy' && vars['health-url'] !== undefined && describeHealth(vars['health-url']);
  const folders = foldersToMake(input, installed, folder);
  return {
    isEarlierCommand,
    isTrapperkeeper: runtime.bootstraps,
    usesJava: runtime.usesJava,
    javaVersions: javaVersions(settings, family).map(String),
    health,
    writesRestartFile: runtime.upWhen === 'restart-file',
    givesSign: runtime.upWhen === 'restart-file' || health !== false,
    reloadsByRestart: reloadOf(service) === 'restart',
    hasCliDefaults: files.some(({ path }) => path === 'ext/cli_defaults/cli-defaults.sh'),
    hasStartHooks: hasStartHooks(input, family),
    actsOnceUp: manifest.hooks[family]['post-start-action'].length > 0 || vars['restart-limit'] !== undefined,
    defaults: isEarlierCommand ? variables : inRuntimesWords(service, variables),
    environment: packagedEnvironment(input, host),
    environmentFile: `/run/${service.name}.env`,
    // Every caller has a PATH and a HOME, so those cannot be meant for the service.
    callerWins: [
      ...(runtime.usesJava ? ['JAVA_BIN', 'JAVA_ARGS'] : []),
      ...(runtime.bootstraps ? [] : ['SERVICE_ARGS']),
      'TK_ARGS',
      ...own.filter((name) => name !== 'PATH' && name !== 'HOME'),
    ],
    notForRoot: leadingToUser(input, host, [service.paths.config, ...folders.map(({ path }) => path)]),
    folder,
    folders,
    needsFolder: vars['working-dir'] !== undefined && !folders.some(({ path }) => path === folder),
    capabilities: describeCapabilities(vars.capabilities ?? []),
    shell: spellForShell(input, host),
    // The rest are read by the partials of cli/earlier-command.
    isJar: runtime.reloadsBy === 'restart',
    isExecutableJar: manifest.jars[0]?.untouched ?? false,
    jar: settings['uberjar-name'],
    classpathJars: classpathJars(input),
    command: wordsOn(service.paths, vars.command),
    variables,
    folderVariables: folderVariables(service.paths),
  };
}

/** The launch as bash text, with the command's variables for all that the host can change. */
function spellForShell(input: GeneratorInput, host: Host): object {
  const { service } = input;
  const paths = {
    ...service.paths,
    app: hostValue('INSTALL_DIR'),
    config: hostValue('CONFIG_DIR'),
    data: hostValue('DATA_DIR'),
    logs: hostValue('LOG_DIR'),
  };
  const onHost = { ...host, paths: () => paths };
  const { program, args, folder } = launchOf(input, onHost, {
    java: hostValue('JAVA_BIN'),
    javaArgs: [hostValue('{java_args[@]}')],
    classpath: hostValue('CLASSPATH'),
    serviceArgs: [],
    config: hostValue('CONFIG'),
    bootstrap: hostValue('BOOTSTRAP_CONFIG'),
    appender: hostValue('appender'),
  });
  const text = (piece: string): string => piece && shellWords([piece]);
  const spell = (word: string): string => spellWord(word, text, (name) => `"$${name}"`) || "''";
  const reload = reloadOf(service) === 'command' ? service.settings.vars['reload-command'] : [];
  return {
    program: spell(program),
    command: [program, ...args].map(spell).join(' '),
    folder: spell(folder),
    classpath: spell(packagedChoices(input, onHost).classpath),
    reload: commandOn(service, onHost, reload).map(spell).join(' '),
  };
}

function classpathJars({ service: { settings, runtime }, manifest }: GeneratorInput): string[] {
  const jars = manifest.extras.flatMap((extra) =>
    extra.path.startsWith('ext/classpath-jars/') ? (extraPath(extra) ?? []) : [],
  );
  const withColon = runtime.usesJava && [settings['uberjar-name'], ...jars].find((path) => path.includes(':'));
  if (!withColon) return jars;
  throw new EzbakeError(`${withColon} cannot be on a Java classpath, where ":" separates the entries`, {
    file: manifest.projectFile,
    fix: 'Choose a name without a colon.',
  });
}

export function hasStartHooks({ manifest }: GeneratorInput, family: Family): boolean {
  const hooks = manifest.hooks[family];
  return hooks['pre-start-action'].length + hooks['post-start-action'].length > 0;
}

/** The folders that a start makes if they are missing, parents first. */
function foldersToMake({ service }: GeneratorInput, installed: readonly InstalledFile[], working: string): Folder[] {
  const { paths, settings } = service;
  const lasting = new Set([
    paths.data,
    paths.logs,
    ...settings.vars['create-dirs'].map((path) => path.replace(/\/$/, '')),
  ]);
  const folders = [...volatileFolders(service), ...installed.filter(({ path }) => lasting.has(path))];
  const isBelow = folders.some(({ path }) => working.startsWith(`${path}/`));
  return isBelow && !folders.some(({ path }) => path === working)
    ? [...folders, { path: working, mode: 0o750 }]
    : folders;
}

function describeCapabilities(names: readonly string[]): object | false {
  return (
    names.length > 0 && {
      systemd: names.map((name) => `CAP_${name.toUpperCase()}`),
      setpriv: [names.map((name) => `+${name}`).join(',')],
    }
  );
}

function describeHealth(address: string): object {
  const url = new URL(address);
  return {
    url: url.href,
    // Bash can speak plain HTTP by itself.
    needsCurl: url.protocol === 'https:' || url.username !== '',
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port || '80',
    authority: url.host,
    target: url.pathname + url.search,
  };
}
