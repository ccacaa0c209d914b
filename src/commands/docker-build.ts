import * as Flags from '@oclif/core/flags';
import { BaseCommand } from '../cli/base-command.js';
import { projectFlags, projectOptions } from '../cli/flags.js';
import { formatFindings } from '../cli/format/findings.js';
import { formatNext } from '../cli/format/summaries.js';
import { coloursFor } from '../cli/style.js';

const dockerBuildFlags = {
  builder: Flags.string({
    options: ['docker', 'podman', 'buildah'],
    summary: 'The program that builds. Default: the first that is installed.',
  }),
  'no-check': Flags.boolean({ summary: 'Do not check the service.' }),
  'no-install-hooks': Flags.boolean({ summary: "Do not run dependencies' or the project's install hooks." }),
  ...projectFlags,
};

export default class DockerBuild extends BaseCommand {
  static override summary: string = 'Stage, check, and build a container image.';
  static override description: string =
    "The image is built from the staged Dockerfile, and stays in the builder's store. vars.docker sets its base, name and ports.";
  static override examples: string[] = [
    'ezbake docker-build',
    'ezbake docker-build --builder buildah --set vars.docker.image-name=example/demo:test',
  ];
  static override flags: typeof dockerBuildFlags = dockerBuildFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(DockerBuild);
    const { dockerBuild } = await import('../api/docker-build.js');
    const result = await dockerBuild({
      ...projectOptions(flags, this.terminal),
      builder: flags.builder,
      check: !flags['no-check'],
      installHooks: !flags['no-install-hooks'],
    });
    this.terminal.print(formatFindings(result.findings, coloursFor(process.stderr)));
    this.summarise(flags, result, ({ image, builder, ports }, colours) => {
      // buildah shares its store with podman, which runs images.
      const run = [
        builder === 'docker' ? 'docker' : 'podman',
        'run --rm',
        ...ports.map((port) => `-p ${port}:${port}`),
      ];
      return [
        `${colours.green('Built')} ${colours.bold(image)} with ${builder}`,
        formatNext(colours, [...run, image].join(' ')),
      ];
    });
  }
}
