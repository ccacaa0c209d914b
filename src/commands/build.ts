import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { nextCommand, projectFlags, projectOptions, targetsFlag } from '../cli/flags.js';
import { formatFindings } from '../cli/format/findings.js';
import { formatBuild, formatNext } from '../cli/format/summaries.js';
import { coloursFor, shortPath } from '../cli/style.js';
import { askSecret } from '../cli/terminal.js';

const buildFlags = {
  target: targetsFlag,
  output: Flags.string({ helpValue: 'DIR', summary: "Where the packages go. Default: the project's output folder." }),
  'from-stage': Flags.boolean({ summary: 'Package the staged tree as it stands; uncommitted edits are refused.' }),
  'no-check': Flags.boolean({ summary: 'Do not check the service.' }),
  'no-install-hooks': Flags.boolean({ summary: "Do not run dependencies' or the project's install hooks." }),
  'sign-key': Flags.string({
    helpValue: 'FILE',
    summary: 'An OpenPGP private key that signs the rpms and SHA256SUMS.',
  }),
  push: Flags.string({ helpValue: 'REF', summary: "Send the oci target's image to this registry reference." }),
  ...projectFlags,
};

export default class Build extends BaseCommand {
  static override summary: string = 'Stage, check, and write the packages.';
  static override description: string =
    'Each package goes to output/<target>/, with SHA256SUMS beside them. If any fails, that folder stays as it was.';
  static override aliases: string[] = ['local-build'];
  static override examples: string[] = [
    'ezbake build',
    'ezbake build -t debian-12,el-9,windows',
    'ezbake with-profile ezbake,pe build',
    'ezbake build --from-stage --sign-key release.asc',
  ];
  static override flags: typeof buildFlags = buildFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(Build);
    const { build } = await import('../api/build.js');
    const result = await build({
      ...projectOptions(flags, this.terminal),
      targets: flags.target,
      output: flags.output,
      check: !flags['no-check'],
      installHooks: !flags['no-install-hooks'],
      push: flags.push,
      signKey: flags['sign-key'],
      askPassphrase: process.stdin.isTTY ? () => askSecret(`Passphrase for ${flags['sign-key']}: `) : undefined,
    });
    this.terminal.print(formatFindings(result.findings, coloursFor(process.stderr)));
    const { isReadable } = await import('../package/read.js');
    const readable = result.packages.find(({ path }) => isReadable(path));
    this.summarise(flags, result, (built, colours) => [
      ...formatBuild(built, colours),
      formatNext(colours, readable ? `ezbake inspect ${shortPath(readable.path)}` : nextCommand(flags, 'inspect')),
    ]);
  }
}
