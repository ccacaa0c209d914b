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
import { hostVariables, inRuntimesWords } from './variables.js';

/** The dynamic loader and bash act on these before the first line of a step that runs as root. */
const LOADS_CODE = /^(PATH|LD_\w+|GCONV_PATH|LOCPATH)$/;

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
  const { env, folder } = launchOf(input, host);
  const variables = hostVariables(service, packagedChoices(input, host)).map((variable) => ({
    ...variable,
    value: env[variable.name] ?? variable.value,
  }));
  const hooks = manifest.hooks[family];
  const own = Object.keys(vars.env ?? {});
  const health = runtime.upWhen === 'healthy' && vars['health-url'] !== undefined && describeHealth(vars['health-url']);
  const folders = userFolders(input, installed);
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
    hasStartHooks: hooks['pre-start-action'].length + hooks['post-start-action'].length > 0,
    actsOnceUp: hooks['post-start-action'].length > 0 || vars['restart-limit'] !== undefined,
    defaults: isEarlierCommand ? variables : inRuntimesWords(service, variables),
    environment: packagedEnvironment(input, family),
    environmentFile: `/run/${service.name}.env`,
    // Every caller has a PATH and a HOME, so those cannot be meant for the service.
    callerWins: [
      ...(runtime.usesJava ? ['JAVA_BIN', 'JAVA_ARGS'] : []),
      ...(runtime.bootstraps ? [] : ['SERVICE_ARGS']),
      'TK_ARGS',
      ...own.filter((name) => name !== 'PATH' && name !== 'HOME'),
    ],
    notForRoot: leadingToUser(input, env, folders),
    folder,
    folders: folders.filter(({ path }) => !installed.some((file) => file.source && file.path.startsWith(`${path}/`))),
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

/** The service's variables, before the host has changed any. */
export function packagedEnvironment(input: GeneratorInput, family: Family): Record<string, string> {
  const host = HOSTS[family];
  const { env } = launchOf(input, host);
  const variables = inRuntimesWords(input.service, hostVariables(input.service, packagedChoices(input, host)));
  return { ...env, ...Object.fromEntries(variables.map(({ name, value }) => [name, env[name] ?? value])) };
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

/** The service user's folders, parents first. */
function userFolders({ service }: GeneratorInput, installed: readonly InstalledFile[]): InstalledFile[] {
  const { user } = service.settings.vars;
  const lasting = installed.filter(({ type, shared, owner }) => type === 'directory' && !shared && owner === user);
  return [...volatileFolders(service), ...lasting];
}

/** Those of `vars.env` that name a folder of the service user's, and so could steer a program that root runs. */
function leadingToUser(
  { service, manifest }: GeneratorInput,
  env: Readonly<Record<string, string>>,
  folders: readonly InstalledFile[],
): string[] {
  const { vars } = service.settings;
  if (vars.user === 'root') return [];
  const names = Object.keys(vars.env ?? {}).filter((name) => folders.some(({ path }) => env[name]?.includes(path)));
  const unsafe = names.find((name) => LOADS_CODE.test(name));
  if (!unsafe) return names.filter((name) => name !== 'HOME');
  throw new EzbakeError(`vars.env.${unsafe} names a folder of the service user's, from which root would load code`, {
    file: manifest.projectFile,
    fix: "systemd gives a unit's variables to all its steps. Use {{paths.app}}, or set it in a script that starts the program.",
  });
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
