// What the launcher gives the service, as far as the staged tree tells.
import { packagedChoices } from '../service/launch.js';
import { readStagedFile } from '../stage/staged-tree.js';
import type { Deployment } from './deployment.js';

const STANDARD_MAINS = ['puppetlabs.trapperkeeper.main', 'puppetlabs.trapperkeeper.core'];
const CLI_DEFAULTS = 'ext/cli_defaults/cli-defaults.sh';

const JAVA_OPTION_VARIABLES = ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS'];
/** JVM options through which code may come from outside the classpath. */
const ADDS_CODE =
  /^(@|-p$|-(javaagent:|Xbootclasspath|XX:VMOptionsFile=|-(upgrade-)?module-path|-patch-module|Djava\.(system\.class\.loader|(ext|endorsed)\.dirs)))/;

/** Set on every Linux host by the defaults file or the init system, to values that an administrator chooses. */
const HOST_VARIABLES =
  'JAVA_BIN JAVA_ARGS JAVA_ARGS_CLI TK_ARGS USER GROUP SERVICE_STOP_RETRIES START_TIMEOUT RELOAD_TIMEOUT OPEN_FILE_LIMIT TMP_DIR HOME PATH';

/** Trapperkeeper's options, by their short forms. */
export const TK_OPTIONS: Readonly<Record<string, string>> = {
  '-b': '--bootstrap-config',
  '-c': '--config',
  '-p': '--plugins',
  '-r': '--restart-file',
  '-d': '--debug',
  '-h': '--help',
};

interface TkOption {
  /** The long form, for an option that Trapperkeeper has. */
  readonly name: string;
  readonly value?: string;
  readonly takesValue: boolean;
}

export interface Launch {
  readonly command: readonly string[];
  /** Undefined for a variable that is set to a value which cannot be known here. */
  readonly environment: ReadonlyMap<string, string | undefined>;
  readonly configPaths: readonly string[];
  readonly bootstrapPaths: readonly string[];
  /** What the package provides where `tk-args` does not say otherwise; these folders exist even when empty. */
  readonly usualPaths: readonly string[];
  readonly tkOptions: readonly TkOption[];
  /** False for a main namespace of the project's own, which may add to the config or take other arguments. */
  readonly standardMain: boolean;
  /** False where plugins or cli-defaults.sh may add jars that are not staged. */
  readonly classpathKnown: boolean;
  /**
   * The namespaces that the project names itself are expected in its jar even where cli-defaults.sh adds to the
   * classpath. False where something replaces the classpath, or exists to supply services.
   */
  readonly listedCodeKnown: boolean;
  /** False where cli-defaults.sh may drop or override `java-args`. */
  readonly javaArgsKnown: boolean;
}

export function describeLaunch({ tree, host, launch: { program, args, env } }: Deployment): Launch {
  const { vars } = tree.service.settings;
  const scripted = host.linux && tree.files.some(({ path }) => path === CLI_DEFAULTS);
  const script = scripted
    ? readStagedFile(tree, CLI_DEFAULTS)
        .toString()
        .replace(/^[ \t]*#.*/gm, '')
    : '';
  const readsMore = /(^|[;&\s])(\.|source)[ \t]+["'$/]/.test(script);
  const exported = [...script.matchAll(/\bexport[ \t]+(\w+)/g)].map(([, name = '']) => name);

  const choices = packagedChoices(tree, host);
  const { config } = choices;
  const bootstrap = choices.bootstrap.split(',').map((path) => path.replace(/\/$/, ''));
  const tkOptions = readTkOptions(choices.serviceArgs);
  const given = (name: string): string[] | undefined =>
    tkOptions.findLast((option) => option.name === name)?.value?.split(',');
  const javaWords = [
    ...choices.javaArgs,
    ...(script.match(/-[\w-]{2}\S*/g) ?? []),
    ...JAVA_OPTION_VARIABLES.flatMap((name) => env[name]?.split(/\s+/) ?? []),
  ];
  const listedCodeKnown =
    !given('--plugins') &&
    !readsMore &&
    !/\bCLASSPATH=(?![^\n;]*\$\{?CLASSPATH\b)/.test(script) &&
    !javaWords.some((word) => ADDS_CODE.test(word));

  return {
    command: [program, ...args],
    environment: new Map<string, string | undefined>([
      ...[...(host.linux ? HOST_VARIABLES.split(' ') : ['PATH']), ...exported].map(
        (name) => [name, undefined] as const,
      ),
      ...Object.entries(env),
    ]),
    configPaths: given('--config') ?? [config],
    bootstrapPaths: given('--bootstrap-config') ?? bootstrap,
    usualPaths: [config, ...bootstrap],
    tkOptions,
    standardMain: STANDARD_MAINS.includes(vars['main-namespace']),
    classpathKnown: listedCodeKnown && !/\bCLASSPATH\+?=/.test(script),
    listedCodeKnown,
    javaArgsKnown: !readsMore && !/\bJAVA_ARGS=(?!.*JAVA_ARGS)|-Xm[sx]|IgnoreUnrecognized/.test(script),
  };
}

function readTkOptions(words: readonly string[]): TkOption[] {
  const options: TkOption[] = [];
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined && word !== '--';) {
    const [, written, attached] = /^(--[^=]+|-.)(.*)$/s.exec(word) ?? [];
    if (written === undefined) continue;
    const name = TK_OPTIONS[written] ?? written;
    const takesValue = Object.values(TK_OPTIONS).includes(name) && name !== '--debug' && name !== '--help';
    const isLong = written.startsWith('--');
    if (attached && !isLong && !takesValue && name !== written) rest.unshift(`-${attached}`);
    const value = !takesValue ? undefined : attached ? attached.slice(isLong ? 1 : 0) : rest.shift();
    options.push({ name, value, takesValue });
  }
  return options;
}
