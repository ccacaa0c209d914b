import type { Interfaces } from '@oclif/core';
import * as Flags from '@oclif/core/flags';
import type { ProjectOptions } from '../api/options.js';
import type { Reporter } from '../support/reporter.js';

const REPEATABLE = { multiple: true, multipleNonGreedy: true } as const;
const helpGroup = 'COMMON';

export const outputFlags = {
  json: Flags.boolean({ summary: 'Print the result as JSON.', helpGroup }),
  quiet: Flags.boolean({ char: 'q', summary: 'Print no progress and no summary.', helpGroup }),
};

export const projectFlags = {
  project: Flags.string({ char: 'C', helpValue: 'DIR', summary: "The project's folder.", helpGroup }),
  profile: Flags.string({
    char: 'p',
    helpValue: 'A,B',
    summary: 'Profiles to apply, left to right.',
    delimiter: ',',
    ...REPEATABLE,
    helpGroup,
  }),
  set: Flags.string({
    helpValue: 'KEY=VALUE',
    summary: 'Override a setting, such as vars.user=demo.',
    ...REPEATABLE,
    helpGroup,
  }),
  repository: Flags.string({
    helpValue: 'DIR|URL',
    summary: 'A Maven repository to search first.',
    ...REPEATABLE,
    helpGroup,
  }),
  offline: Flags.boolean({ summary: 'Contact no server.', helpGroup }),
  frozen: Flags.boolean({ summary: 'Fail on any difference from ezbake.lock.', helpGroup }),
  ...outputFlags,
};

export const fromStageFlag = Flags.boolean({ summary: 'Take the staged tree as it stands, and never stage.' });

export const targetsFlag = Flags.string({
  char: 't',
  helpValue: 'A,B',
  summary: 'Targets, such as deb, el-9 or windows.',
  delimiter: ',',
  ...REPEATABLE,
});

type ProjectFlags = Interfaces.InferredFlags<typeof projectFlags>;

export function projectOptions(
  flags: ProjectFlags & { 'from-stage'?: boolean },
  reporter: Reporter,
): ProjectOptions & { fromStage?: boolean } {
  const { project, profile, set, repository, offline, frozen } = flags;
  return {
    project,
    profiles: profile?.filter(Boolean),
    set,
    repositories: repository,
    offline,
    frozen,
    fromStage: flags['from-stage'],
    reporter,
  };
}

/** A command to suggest next, for the same project. */
export function nextCommand(flags: Pick<ProjectFlags, 'project'>, words: string): string {
  const { project } = flags;
  if (project === undefined) return `ezbake ${words}`;
  return `ezbake ${words} -C ${/^[\w./-]+$/.test(project) ? project : JSON.stringify(project)}`;
}
