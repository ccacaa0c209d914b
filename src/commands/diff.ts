import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { UsageError } from '../cli/arguments.js';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, projectFlags, projectOptions } from '../cli/flags.js';
import { formatComparison } from '../cli/format/comparison.js';

const diffArgs = {
  a: Args.string({ description: 'A list of profiles ("," for none), or a package file.' }),
  b: Args.string({ description: 'Another of the same kind.' }),
};
const diffFlags = {
  'fail-on': Flags.option({ options: ['upgrade'] as const })({
    summary: 'Exit with 1 where an upgrade would break a host that keeps its config.',
  }),
  all: Flags.boolean({ summary: 'Show the changes that come only from the version, too.' }),
  'from-stage': fromStageFlag,
  ...projectFlags,
};

export default class Diff extends BaseCommand {
  static override summary: string = 'Compare two stages, lists of profiles, or packages.';
  static override description: string =
    'Without arguments it compares this stage with the one before. It warns where an upgrade would break a config file that hosts keep.';
  static override examples: string[] = [
    'ezbake diff',
    'ezbake diff foss pe',
    'ezbake diff --fail-on upgrade demo_1.0.0-1_all.deb demo_1.1.0-1_all.deb',
  ];
  static override args: typeof diffArgs = diffArgs;
  static override flags: typeof diffFlags = diffFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Diff);
    const { a, b } = args;
    if (a !== undefined && b === undefined)
      throw new UsageError('diff compares two things, and got one', 'Write it as in "ezbake diff foss pe".');
    const { diff } = await import('../api/diff.js');
    const result = await diff({
      ...projectOptions(flags, this.terminal),
      between: a === undefined || b === undefined ? undefined : [a, b],
      failOn: flags['fail-on'],
    });
    this.show(flags, result, (_, colours) => formatComparison(result, flags.all, colours));
    if (!result.ok) process.exitCode = 1;
  }
}
