import { shellWords } from '../../formats/quote/shell.js';
import type { Family } from '../../project/schema/hooks.js';
import { HOSTS } from '../../service/hosts.js';
import { extraPath } from '../../service/installed-files.js';
import { javaVersions } from '../../service/java.js';
import { packagedChoices, wordsOn, type Choices } from '../../service/launch.js';
import { folderVariables } from '../../service/layout.js';
import type { Service } from '../../service/service.js';
import { EzbakeError } from '../../support/errors.js';
import type { GeneratorInput } from '../generator.js';

/** One line of the defaults file. */
interface Variable {
  readonly name: string;
  readonly value: string;
  readonly comment?: string;
}

/** How the service's command starts it, and how it tells that it is up. */
export function describeLaunch({ service, manifest }: GeneratorInput, family: Family): object {
  const { settings, runtime } = service;
  const { vars } = settings;
  const choices = packagedChoices({ service, manifest }, HOSTS[family]);
  const classpathJars = manifest.extras.flatMap((extra) =>
    extra.path.startsWith('ext/classpath-jars/') ? (extraPath(extra) ?? []) : [],
  );
  const jar = settings['uberjar-name'];
  const withColon = runtime.usesJava && [jar, ...classpathJars].find((path) => path.includes(':'));
  if (withColon) {
    throw new EzbakeError(`${withColon} cannot be on a Java classpath, where ":" separates the entries`, {
      file: manifest.projectFile,
      fix: 'Choose a name without a colon.',
    });
  }
  return {
    isTrapperkeeper: runtime.bootstraps,
    isJar: runtime.reloadsBy === 'restart',
    usesJava: runtime.usesJava,
    isExecutableJar: manifest.jars[0]?.untouched ?? false,
    jar,
    classpathJars,
    javaVersions: javaVersions(settings, family).map(String),
    command: wordsOn(service.paths, vars.command),
    health: runtime.upWhen === 'healthy' && vars['health-url'] !== undefined && describeHealth(vars['health-url']),
    variables: [...(runtime.usesJava ? javaVariables(service, choices) : []), ...serviceVariables(service, choices)],
    folderVariables: folderVariables(service.paths),
  };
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
