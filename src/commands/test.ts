import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, projectFlags, projectOptions } from '../cli/flags.js';
import { formatFindings } from '../cli/format/findings.js';
import { coloursFor, type Colours } from '../cli/style.js';
import type { TrialStep } from '../trial/trial.js';

const testFlags = {
  target: Flags.string({ char: 't', helpValue: 'TARGET', summary: "Default: the project's first deb or rpm target." }),
  image: Flags.string({ helpValue: 'REF', summary: "The container's image. Default: the target's." }),
  engine: Flags.string({ options: ['podman', 'docker'], summary: 'Default: the first that is installed.' }),
  'upgrade-from': Flags.string({ helpValue: 'FILE', summary: 'An earlier package to upgrade from.' }),
  keep: Flags.boolean({ summary: 'Leave the container running.' }),
  'from-stage': fromStageFlag,
  'no-check': Flags.boolean({ summary: 'Do not check the service.' }),
  'no-install-hooks': Flags.boolean({ summary: "Do not run dependencies' or the project's install hooks." }),
  ...projectFlags,
};

export default class Test extends BaseCommand {
  static override summary: string = 'Try the package in a throw-away container.';
  static override description: string =
    "It is built, installed, started, reloaded, upgraded with edited config, and removed. A failure shows the service's log.";
  static override examples: string[] = [
    'ezbake test',
    'ezbake test -t el-9 --upgrade-from demo-1.0.0-1.el9.noarch.rpm',
  ];
  static override flags: typeof testFlags = testFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(Test);
    const { test } = await import('../api/test.js');
    const result = await test({
      ...projectOptions(flags, this.terminal),
      target: flags.target,
      image: flags.image,
      engine: flags.engine,
      upgradeFrom: flags['upgrade-from'],
      keep: flags.keep,
      check: !flags['no-check'],
      installHooks: !flags['no-install-hooks'],
      onStep: flags.json ? undefined : (step) => this.summarise(flags, step, formatStep),
    });
    this.terminal.print(formatFindings(result.findings, coloursFor(process.stderr)));
    this.summarise(flags, result, ({ name, target }, colours) => [
      `${colours.green('Passed')}: ${colours.bold(name)} for ${target}`,
    ]);
  }
}

function formatStep({ name, subject, ok, seconds }: TrialStep, colours: Colours): string[] {
  const mark = ok ? colours.green('ok    ') : colours.red('FAILED');
  return [`${mark} ${name.padEnd(7)} ${subject} ${colours.dim(`(${seconds} s)`)}`];
}
