// What Windows cannot hold. Staging leaves out the files concerned, and the packagers refuse with these reasons.
import { escapeCmd } from '../../formats/quote/cmd.js';
import { toWindowsWords } from '../../project/schema/values.js';
import type { Service } from '../../service/service.js';
import { FormatError } from '../../support/errors.js';
import { cmdArgument, userArguments } from './command-line.js';
import { identify } from './identity.js';

export interface Obstacle {
  /** A dotted path. */
  readonly setting: string;
  readonly reason: string;
  readonly fix: string;
}

/** cmd reads 8191 characters a line; the rest is for the wrapper's options and the host's folders. */
const MAX_ARGUMENTS_LENGTH = 5000;
const MAX_DISPLAY_NAME_LENGTH = 256;
const MAX_MSI_VERSION = [255, 255, 65535];

const DEVICE_NAME = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;
const OUTSIDE_WINDOWS_1252 = /[^\t -~\xa0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/u;

/** Why a file or folder cannot have this name on Windows, if it cannot. */
export function fileNameFault(name: string): string | undefined {
  const forbidden = /[\x00-\x1f"*:<>?\\|]/.exec(name)?.[0];
  if (forbidden) return `Windows allows no ${JSON.stringify(forbidden)} in a file name`;
  if (/[. ]$/.test(name)) return 'Windows drops a dot or space at the end of a file name';
  if (DEVICE_NAME.test(name)) return `Windows keeps the name "${name}" for a device`;
  return undefined;
}

/** The same for an MSI. wixl records no code page, so each host would read other characters by its own. */
export function msiFileNameFault(name: string): string | undefined {
  const character = /[^ -~]/u.exec(name)?.[0];
  return character && `an MSI's file names must be ASCII, which lacks ${JSON.stringify(character)}`;
}

/** The first thing that keeps the service from being installed on Windows. */
export function windowsObstacle(service: Service): Obstacle | undefined {
  const { displayName, summary } = identify(service);
  const nameFault = fileNameFault(service.realName);
  if (nameFault) return { setting: 'name', reason: nameFault, fix: 'Choose another name.' };
  if (displayName.length > MAX_DISPLAY_NAME_LENGTH) {
    const reason = `Windows allows ${MAX_DISPLAY_NAME_LENGTH} characters in a display name`;
    return { setting: 'vars.windows.display-name', reason, fix: 'Shorten it.' };
  }
  if (service.settings.vars['working-dir']?.startsWith('/')) {
    const fix = "Start it with one of the service's folders, such as {{paths.data}}.";
    return { setting: 'vars.working-dir', reason: 'Windows has no such folder', fix };
  }
  return commandObstacle(service) ?? argumentsObstacle(service) ?? textObstacle('description', [summary]);
}

/** The settings that the project gives and a Windows service goes without, each with what to do instead. */
export function windowsOmissions({ settings: { vars } }: Service): Omit<Obstacle, 'reason'>[] {
  const hasOwnOrder = vars.windows['start-after'] !== undefined;
  const omitted: [keyof typeof vars, unknown, string?][] = [
    ['start-after', !hasOwnOrder && vars['start-after'].length, 'Name Windows services in vars.windows.start-after.'],
    ['start-before', vars['start-before'].length],
    ['capabilities', vars.capabilities?.length],
    ['reload-command', vars['reload-command']],
    ['systemd', vars.systemd],
    ['hardening', vars.hardening !== 'none'],
    ['open-file-limit', vars['open-file-limit']],
    ['tmp-dir', vars['tmp-dir']],
    ['create-dirs', vars['create-dirs'].length],
  ];
  return omitted
    .filter(([, given]) => given)
    .map(([key, , fix = 'It counts only on Linux.']) => ({
      setting: `vars.${key}`,
      fix,
    }));
}

/** The same, for what only an MSI cannot hold. */
export function msiObstacle(service: Service): Obstacle | undefined {
  const { manufacturer, msiVersion } = identify(service);
  const { vendor, vars } = service.settings;
  if (msiVersion.length === 0 || msiVersion.some((part, index) => part > (MAX_MSI_VERSION[index] ?? 0))) {
    return {
      setting: vars.windows['msi-version'] ? 'vars.windows.msi-version' : 'version',
      reason: `an MSI's version is up to three numbers, at most ${MAX_MSI_VERSION.join('.')}`,
      fix: 'Set vars.windows.msi-version to a version that fits, and that rises with each release.',
    };
  }
  const character = OUTSIDE_WINDOWS_1252.exec(manufacturer)?.[0];
  if (!character) return undefined;
  return {
    setting: vendor ? 'vendor' : 'maintainer',
    reason: `an MSI names its publisher in Western European text, which lacks ${JSON.stringify(character)}`,
    fix: 'Set vendor to a name in Latin letters.',
  };
}

function commandObstacle({ settings, runtime }: Service): Obstacle | undefined {
  if (runtime.usesJava) return undefined;
  const setting = 'vars.windows-command';
  const [program] = toWindowsWords(settings.vars['windows-command']);
  if (!program) {
    const fix = 'Set vars.windows-command, such as [node.exe, lib/app/server.js].';
    return { setting, reason: 'the exec runtime has no command for Windows', fix };
  }
  if (!/\.(bat|cmd)$/i.test(program)) return undefined;
  const reason = 'cmd would change the arguments of a batch file, and a stop would not end the program that it starts';
  return { setting, reason, fix: 'Name the .exe that it starts.' };
}

function argumentsObstacle(service: Service): Obstacle | undefined {
  let length = 0;
  for (const [key, words] of Object.entries(userArguments(service))) {
    const setting = `vars.${key}`;
    const obstacle = textObstacle(setting, words);
    if (obstacle) return obstacle;
    length += cmdArgument(words).length;
    if (length > MAX_ARGUMENTS_LENGTH) {
      const reason = `quoted for Windows, the arguments take ${length} characters, and ${MAX_ARGUMENTS_LENGTH} fit`;
      return { setting, reason, fix: 'Move some of them into a file, such as a Java @argument file.' };
    }
  }
  return undefined;
}

function textObstacle(setting: string, texts: readonly string[]): Obstacle | undefined {
  try {
    texts.forEach(escapeCmd);
    return undefined;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return { setting, reason: error.message, fix: error.fix ?? '' };
  }
}
