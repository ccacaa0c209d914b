import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, nextCommand, projectFlags, projectOptions } from '../cli/flags.js';
import { formatFindings, formatVerdict } from '../cli/format/findings.js';
import { formatNext } from '../cli/format/summaries.js';

const checkFlags = {
  strict: Flags.boolean({ summary: 'Fail on warnings too.' }),
  'from-stage': fromStageFlag,
  ...projectFlags,
};

export default class Check extends BaseCommand {
  static override summary: string = 'Find what would stop the service from starting.';
  static override description: string =
    'Reads the staged tree, with no JVM, after staging again if the sources have changed. A finding is an error only where the service cannot start.';
  static override examples: string[] = ['ezbake check', 'ezbake check -p pe --strict', 'ezbake check --json'];
  static override flags: typeof checkFlags = checkFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(Check);
    const { check } = await import('../api/check.js');
    const result = await check({ ...projectOptions(flags, this.terminal), strict: flags.strict });
    this.show(flags, result, ({ findings, ok }, colours) => [
      ...formatFindings(findings, colours),
      ...(flags.quiet ? [] : [formatVerdict(result, colours)]),
      ...(flags.quiet || !ok ? [] : [formatNext(colours, nextCommand(flags, 'build --from-stage'))]),
    ]);
    if (!result.ok) process.exitCode = 1;
  }
}
