import * as Args from '@oclif/core/args';
import { BaseCommand } from '../cli/base-command.js';
import { completionScript, SHELLS, type Shell } from '../cli/completion.js';
import { outputFlags } from '../cli/flags.js';
import type { Settings } from '../project/schema/settings.js';

const completionArgs = {
  shell: Args.string({ required: true, options: [...SHELLS], description: 'The shell to complete for.' }),
};

export default class Completion extends BaseCommand {
  static override summary: string = 'Print completions for bash, zsh or fish.';
  static override examples: string[] = [
    'source <(ezbake completion bash)',
    'source <(ezbake completion zsh)',
    'ezbake completion fish > ~/.config/fish/completions/ezbake.fish',
  ];
  static override args: typeof completionArgs = completionArgs;
  static override flags: typeof outputFlags = outputFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Completion);
    const { targetNames } = await import('../package/platforms/select.js');
    const commands = this.config.commands.map(({ id, flags: known }) => ({
      name: id,
      flags: [
        ...Object.entries(known).flatMap(([name, { char }]) => [`--${name}`, ...(char ? [`-${char}`] : [])]),
        '--help',
      ],
    }));
    this.show(
      flags,
      {
        script: completionScript(
          args.shell as Shell,
          commands,
          targetNames({ settings: { platforms: {} } as Settings }),
        ),
      },
      ({ script }) => [script],
    );
  }
}
