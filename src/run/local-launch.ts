import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { shellWords } from '../formats/quote/shell.js';
import { toWords } from '../project/schema/values.js';
import { javaVersions } from '../service/java.js';
import { launchOf, packagedChoices, type Launch } from '../service/launch.js';
import { readStagedFile, type StagedTree } from '../stage/staged-tree.js';
import { EzbakeError, inFile } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';
import { findJava } from './find-java.js';
import type { LocalService } from './lay-out.js';

const CLI_DEFAULTS = 'ext/cli_defaults/cli-defaults.sh';

/** The launch of a host's `NAME foreground ARGS`, with local folders. As there, the caller's JAVA_ARGS and the like win. */
export function localLaunch(
  tree: StagedTree,
  local: LocalService,
  args: readonly string[],
  caller: Environment,
): Launch {
  const { host, relocation, tmp } = local;
  const { runtime, settings } = tree.service;
  const packaged = packagedChoices(tree, host);
  const { env, folder } = launchOf(tree, host);
  const installedJava = (): string =>
    existsSync(packaged.java) ? packaged.java : findJava(javaVersions(settings), caller);
  const variables = withCliDefaults(tree, local, {
    ...(runtime.usesJava && { JAVA_ARGS: shellWords(packaged.javaArgs) }),
    TK_ARGS: shellWords(packaged.serviceArgs),
    ...caller,
    ...(runtime.usesJava && { JAVA_BIN: caller.JAVA_BIN || installedJava(), CLASSPATH: packaged.classpath }),
    HOME: host.paths(tree.service).data,
    TMPDIR: tmp,
    ...Object.fromEntries(Object.entries(env).map(([name, value]) => [name, relocation.apply(value)])),
  });
  const words = (name: string): readonly string[] => inFile(name, 'Correct it.', () => toWords(variables[name]));
  const launch = launchOf(tree, host, {
    java: variables.JAVA_BIN,
    // Without these two, a JVM writes in /tmp.
    javaArgs: [`-Djava.io.tmpdir=${tmp}`, '-XX:+PerfDisableSharedMem', ...words('JAVA_ARGS')],
    classpath: variables.CLASSPATH,
    serviceArgs: words('TK_ARGS'),
    appender: 'STDOUT',
  });
  return {
    program: relocation.apply(launch.program),
    args: [...launch.args.map(relocation.apply), ...args],
    env: variables,
    folder: relocation.apply(folder),
  };
}

/** Lets a dependency's cli-defaults.sh change the variables, as it does before each launch on a host. */
function withCliDefaults(tree: StagedTree, { relocation }: LocalService, given: Environment): Record<string, string> {
  const env = given as Record<string, string>;
  if (!tree.files.some(({ path }) => path === CLI_DEFAULTS)) return env;
  const script = relocation.apply(readStagedFile(tree, CLI_DEFAULTS).toString());
  const report = ['-e', 'require("fs").writeSync(3, JSON.stringify(process.env))'];
  const { status, output } = spawnSync(
    'bash',
    ['-c', 'eval "$1" && exec "${@:2}"', 'cli-defaults.sh', script, process.execPath, ...report],
    { env, cwd: env.INSTALL_DIR, stdio: ['ignore', 2, 2, 'pipe'], encoding: 'utf8' },
  );
  if (status === 0 && output[3]) return { ...JSON.parse(output[3]), INSTALL_DIR: env.INSTALL_DIR };
  throw new EzbakeError('it failed, so the service would not start on a host either', {
    file: tree.manifest.files[CLI_DEFAULTS]?.source.file ?? CLI_DEFAULTS,
    fix: 'Correct the script. It needs bash, and its last command must succeed.',
  });
}
