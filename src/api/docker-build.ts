import type { Finding } from '../check/check.js';
import { buildInPlace } from '../package/build.js';
import { findBuilder, imageName, type BuilderName } from '../package/image/build-image.js';
import { recordedProject } from '../stage/staged-tree.js';
import { withCheckedTree, type BuildOptions } from './build.js';
import type { ProjectOptions } from './options.js';

export interface DockerBuildOptions extends ProjectOptions, Pick<BuildOptions, 'check' | 'installHooks'> {
  /** `docker`, `podman` or `buildah`. Default: the first of them that is installed. */
  readonly builder?: string;
}

export interface DockerBuildResult {
  /** Its name and tag. */
  readonly image: string;
  readonly builder: BuilderName;
  readonly ports: readonly number[];
  /** The staged tree that it was built from. */
  readonly staging: string;
  /** The check's warnings. */
  readonly findings: readonly Finding[];
}

/** Stages, checks, and builds the image. */
export function dockerBuild(options: DockerBuildOptions = {}): Promise<DockerBuildResult> {
  return withCheckedTree(
    options,
    () => [{ name: 'image', format: 'image' }],
    async (tree, findings, packaging) => {
      await buildInPlace(tree, packaging);
      const image = imageName(tree.service, recordedProject(tree));
      const { ports } = tree.service.settings.vars.docker;
      return { image, builder: findBuilder(packaging), ports, staging: tree.folder, findings };
    },
  );
}
