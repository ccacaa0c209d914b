// A project's own templates may be copies of ones that knew fewer settings, and another command.
import type { TreeFile } from '../../compose/composition.js';
import { readPieces } from '../../formats/pieces.js';
import { EzbakeError } from '../../support/errors.js';
import type { GeneratorInput } from '../generator.js';

const EARLIER_PARTIALS = ['cli/settings', 'cli/process', 'cli/launch', 'cli/steps', 'cli/actions'];

/** The settings that only cli/command honours. */
const COMMAND_SETTINGS = ['env', 'working-dir', 'capabilities', 'reload-command', 'restart-limit'] as const;

const textOf = ({ content }: TreeFile): string => readPieces([content]).toString();

export function commandTemplate({ templates }: GeneratorInput): string {
  const needsEarlier =
    !templates.isReplaced('cli/command') && EARLIER_PARTIALS.some((name) => templates.isReplaced(name));
  return needsEarlier ? 'cli/earlier-command' : 'cli/command';
}

/** Whether the command reads the settings by itself, and cannot take them from systemd. */
export function isEarlierCommand({ service, manifest, templates }: GeneratorInput, command: TreeFile): boolean {
  if (textOf(command).includes('SETTINGS_FROM')) return false;
  const ignored = COMMAND_SETTINGS.find((key) => service.settings.vars[key] !== undefined);
  if (!ignored) return true;
  const replaced = ['cli/command', ...EARLIER_PARTIALS].find((name) => templates.isReplaced(name));
  throw new EzbakeError(`vars.${ignored} would be ignored, because the project replaces the template ${replaced}`, {
    file: manifest.projectFile,
    fix: "Make your changes to a new copy of ezbake's cli/command, or of its partials in command/.",
  });
}

/** Refuses a unit that lacks what the settings ask for. */
export function checkUnit({ service, manifest }: GeneratorInput, unit: TreeFile): void {
  const { vars } = service.settings;
  const keys = {
    capabilities: vars.capabilities?.length ? ['AmbientCapabilities'] : [],
    'restart-limit': vars['restart-limit'] ? ['StartLimitBurst'] : [],
    systemd: Object.values(vars.systemd ?? {}).flatMap((section) =>
      Object.entries(section).flatMap(([key, values]) => [values].flat().map(() => key)),
    ),
  };
  for (const [setting, wanted] of Object.entries(keys)) {
    const missing = wanted.find((key) => !textOf(unit).includes(`\n${key}=`));
    if (!missing) continue;
    throw new EzbakeError(
      `vars.${setting} would be ignored, because the project's systemd/service has no ${missing}=`,
      {
        file: manifest.projectFile,
        fix: "Make your changes to a new copy of ezbake's template.",
      },
    );
  }
}
