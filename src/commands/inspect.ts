import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { UsageError } from '../cli/arguments.js';
import { BaseCommand } from '../cli/base-command.js';
import { fromStageFlag, projectFlags, projectOptions, targetsFlag } from '../cli/flags.js';
import { formatPackage } from '../cli/format/package-view.js';
import { SECTIONS } from '../inspect/sections.js';

const inspectArgs = { package: Args.string({ description: 'A built deb, rpm, tar or zip, from any maker.' }) };

const inspectFlags = {
  files: Flags.boolean({ summary: 'Every staged file, the generated ones too, with sizes and sources.' }),
  services: Flags.boolean({ summary: 'The final list of services.' }),
  config: Flags.boolean({ summary: 'The merged config, as the service reads it.' }),
  dependencies: Flags.boolean({ summary: 'The dependency tree, the versions that lost, and what weighs most.' }),
  target: targetsFlag,
  scripts: Flags.boolean({ summary: "With -t or a package: print its scripts' text." }),
  'from-stage': fromStageFlag,
  ...projectFlags,
};

export default class Inspect extends BaseCommand {
  static override summary: string = 'Show the staged tree, what a target installs, or a built package.';
  static override description: string =
    'Without flags it shows your staged files and the services; with --json alone, the config and dependencies too.';
  static override examples: string[] = [
    'ezbake inspect',
    'ezbake inspect --config --dependencies',
    'ezbake inspect -t el-9 --scripts',
    'ezbake inspect output/deb/demo_1.0.0-1_all.deb',
  ];
  static override args: typeof inspectArgs = inspectArgs;
  static override flags: typeof inspectFlags = inspectFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Inspect);
    const asked = SECTIONS.filter((section) => flags[section]);
    if ([args.package, flags.target, asked[0]].filter(Boolean).length > 1) {
      throw new UsageError(
        'a package, -t and the sections of the staged tree are different views',
        'Ask for one at a time.',
      );
    }
    const options = projectOptions(flags, this.terminal);
    const { inspect } = await import('../api/inspect.js');
    if (args.package !== undefined) {
      return this.show(flags, await inspect({ package: args.package }), (view, colours) =>
        formatPackage(view, flags.scripts, colours),
      );
    }
    if (flags.target) {
      return this.show(flags, await inspect({ ...options, targets: flags.target }), ({ packages }, colours) =>
        packages.flatMap((view) => ['', ...formatPackage(view, flags.scripts, colours)]).slice(1),
      );
    }
    const { formatOverview } = await import('../cli/format/overview.js');
    const sections = asked.length > 0 ? asked : SECTIONS.slice(0, flags.json ? 4 : 2);
    this.show(flags, await inspect({ ...options, sections }), (overview, colours) =>
      formatOverview(overview, flags.files, colours),
    );
  }
}
