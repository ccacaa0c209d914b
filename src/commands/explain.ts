import * as Args from '@oclif/core/args';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, projectFlags, projectOptions } from '../cli/flags.js';

const explainArgs = {
  thing: Args.string({ required: true, description: 'A file, class, service, config key, variable or dependency.' }),
};
const explainFlags = { 'from-stage': fromStageFlag, ...projectFlags };

export default class Explain extends BaseCommand {
  static override summary: string = 'Say where something came from, and what it overrode.';
  static override examples: string[] = [
    'ezbake explain conf.d/webserver.conf',
    'ezbake explain webserver.port',
    'ezbake explain java-args -p pe',
    'ezbake explain status-service',
    'ezbake explain org.clojure:clojure',
  ];
  static override args: typeof explainArgs = explainArgs;
  static override flags: typeof explainFlags = explainFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Explain);
    const [{ explain }, { formatExplanations }] = await Promise.all([
      import('../api/inspect.js'),
      import('../cli/format/explanations.js'),
    ]);
    const result = await explain(args.thing, projectOptions(flags, this.terminal));
    this.show(flags, result, ({ explanations }, colours) => formatExplanations(explanations, colours));
  }
}
