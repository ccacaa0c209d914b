import { join } from 'node:path';
import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { nextCommand, outputFlags, projectFlags } from '../cli/flags.js';
import { formatNext } from '../cli/format/summaries.js';
import { shortPath } from '../cli/style.js';
import { withSystemErrors } from '../support/system-errors.js';

const { project, repository, offline } = projectFlags;
const initFlags = {
  name: Flags.string({
    helpValue: 'NAME',
    summary: "The service's name. Default: from the folder.",
    exclusive: ['from'],
  }),
  from: Flags.string({ helpValue: 'project.clj', summary: 'Convert this Leiningen project, with its profiles.' }),
  project,
  repository,
  offline,
  ...outputFlags,
};

export default class Init extends BaseCommand {
  static override summary: string = 'Write a project for what is in the folder.';
  static override description: string =
    'Writes ezbake.yaml for a project.clj, pom.xml, package.json, jar or native program, and says what it inferred. Where there is none, it adds a small service that stages at once. No file is ever overwritten.';
  static override examples: string[] = ['ezbake init', 'ezbake init -C billing', 'ezbake init --from project.clj'];
  static override flags: typeof initFlags = initFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const [{ contextOf }, { artifactFetcher }, { initProject }, { recognise }] = await Promise.all([
      import('../api/options.js'),
      import('../api/project.js'),
      import('../project/init/init.js'),
      import('../init/recognise.js'),
    ]);
    const { name, from } = flags;
    const options = { project: flags.project, repositories: flags.repository, offline: flags.offline };
    const context = contextOf({ ...options, reporter: this.terminal });
    const fetchArtifact = artifactFetcher(context);
    const result = await withSystemErrors(() =>
      initProject({ ...context, folder: context.project, name, from, fetchArtifact, recognise }),
    );
    this.summarise(flags, result, ({ folder, written, kept, updated, inferred, profiles }, colours) => [
      ...inferred,
      ...written.map((path) => `${colours.green('Wrote')} ${shortPath(join(folder, path))}`),
      ...updated.map((path) => `${colours.green('Added')} our folders to ${shortPath(join(folder, path))}`),
      ...kept.map((path) => `${colours.yellow('Kept')}  ${shortPath(join(folder, path))}`),
      ...(from ? ['ezbake now reads ezbake.yaml, and no longer project.clj.'] : []),
      '',
      formatNext(colours, nextCommand(flags, profiles.includes('ezbake') ? 'build -p ezbake' : 'build')),
    ]);
  }
}
