import * as Flags from '@oclif/core/flags';
import { ownArguments, UsageError } from '../cli/arguments.js';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, projectFlags, projectOptions } from '../cli/flags.js';

const runFlags = {
  'no-check': Flags.boolean({ summary: 'Run it even if the check finds errors.' }),
  'from-stage': fromStageFlag,
  ...projectFlags,
};

export default class Run extends BaseCommand {
  static override summary: string = 'Run the service here, in the foreground.';
  static override description: string =
    'Stages, checks, and starts the service as you, with its folders in target/run. No hook runs. Words after -- go to the service. Ctrl-C stops it, and its exit status is that of this command.';
  static override usage: string = 'run [FLAGS] [-- ARGUMENT...]';
  static override examples: string[] = ['ezbake run', 'ezbake run -p pe -- --debug'];
  static override flags: typeof runFlags = runFlags;
  static override strict: boolean = false;

  async run(): Promise<void> {
    const own = ownArguments(this.argv);
    const args = this.argv.slice(own.length + 1);
    const { flags, argv } = await this.parse(Run, own);
    if (argv.length > 0) throw new UsageError(`"${argv[0]}" is not a flag`, "Put the service's arguments after --.");
    const { run } = await import('../api/run.js');
    process.exitCode = await run({ ...projectOptions(flags, this.terminal), check: !flags['no-check'], args });
  }
}
