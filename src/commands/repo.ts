import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { projectFlags, projectOptions, targetsFlag } from '../cli/flags.js';
import { count, indent, shortPath, table } from '../cli/style.js';
import { askSecret } from '../cli/terminal.js';

const repoArgs = { dir: Args.string({ required: true, description: 'The folder that holds the repositories.' }) };

const repoFlags = {
  target: targetsFlag,
  output: Flags.string({ helpValue: 'DIR', summary: "Where the packages are. Default: the project's output folder." }),
  'sign-key': Flags.string({ helpValue: 'FILE', summary: 'An OpenPGP private key that signs the indexes and rpms.' }),
  'base-url': Flags.string({ helpValue: 'URL', summary: 'Where hosts find DIR. Default: the one last given.' }),
  ...projectFlags,
};

export default class Repo extends BaseCommand {
  static override summary: string = 'Add the built packages to static apt and yum repositories.';
  static override description: string =
    'Earlier releases stay. DIR also gets the public key, and the .sources and .repo files that hosts need.';
  static override examples: string[] = [
    'ezbake repo /srv/packages --sign-key release.asc --base-url https://packages.example.org',
  ];
  static override args: typeof repoArgs = repoArgs;
  static override flags: typeof repoFlags = repoFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Repo);
    const { repo } = await import('../api/repo.js');
    const result = await repo(args.dir, {
      ...projectOptions(flags, this.terminal),
      targets: flags.target,
      output: flags.output,
      baseUrl: flags['base-url'],
      signKey: flags['sign-key'],
      askPassphrase: process.stdin.isTTY ? () => askSecret(`Passphrase for ${flags['sign-key']}: `) : undefined,
    });
    this.summarise(flags, result, ({ folder, packages, clientFiles, key }, colours) => {
      const added = packages.filter((each) => each.added);
      const known = packages.length - added.length;
      const note = known > 0 ? ` (${known} there already)` : '';
      return [
        `${colours.green('Added')} ${count(added.length, 'package')} to ${shortPath(folder)}${note}`,
        ...indent(table(added.map(({ target, name, version, architecture }) => [target, name, version, architecture]))),
        'For hosts:',
        ...indent([...clientFiles, ...(key ? [key] : [])].map(shortPath)),
      ];
    });
  }
}
