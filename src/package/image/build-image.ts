import type { Service } from '../../service/service.js';
import { placeOf, type Project } from '../../project/project.js';
import { EzbakeError } from '../../support/errors.js';
import { suggestion } from '../../support/suggest.js';
import type { FormatFlags, FormatOptions } from '../packager.js';
import { findProgram, requireProgram, type Program } from '../programs.js';

const BUILDERS = ['docker', 'podman', 'buildah'] as const;
export type BuilderName = (typeof BUILDERS)[number];

/** How much of a failed builder's output the error repeats. */
const OUTPUT_LINES = 20;

const COMPONENT = String.raw`[a-z0-9]+((\.|__?|-+)[a-z0-9]+)*`;
const IMAGE_NAME = new RegExp(String.raw`^([A-Za-z0-9.-]+(:\d+)?/)?${COMPONENT}(/${COMPONENT})*:\w[\w.-]{0,127}$`);

export function builders({ builder }: FormatFlags): Program {
  const names = BUILDERS.filter((name) => builder === undefined || name === builder);
  if (names.length === 0) {
    throw new EzbakeError(`"${builder}" is not an image builder`, { fix: suggestion(builder ?? '', BUILDERS) });
  }
  const fix = 'Install it; or run "ezbake stage", and build the Dockerfile in target/staging on another machine.';
  return { names, neededBy: 'building an image', fix };
}

/** The builder that was asked for, or else the first that is installed. */
export function findBuilder(options: FormatOptions): BuilderName {
  return requireProgram(builders(options), options.env) as BuilderName;
}

/** The image's name and tag. Throws where no builder would take them. */
export function imageName(
  { packageName, settings, version }: Service,
  project: Pick<Project, 'file' | 'origins'>,
): string {
  const given = settings.vars.docker['image-name'];
  const name = given ?? packageName.toLowerCase();
  const image = /:[^/]*$/.test(name) ? name : `${name}:${version.tag.replaceAll('+', '_')}`;
  if (IMAGE_NAME.test(image)) return image;
  throw new EzbakeError(`an image cannot be named "${image}"`, {
    ...placeOf(project, given ? 'vars.docker.image-name' : 'name'),
    fix: 'Set vars.docker.image-name to lower-case letters and digits, joined by ".", "_", "-" or "/".',
  });
}

export async function buildImage(image: string, folder: string, options: FormatOptions): Promise<void> {
  const { execa } = await import('execa');
  const { env, reporter } = options;
  const builder = findBuilder(options);
  reporter.progress(`Building ${image} with ${builder}`);
  const build = execa(findProgram(builder, env) ?? builder, ['build', '--tag', image, '.'], {
    cwd: folder,
    // Docker before 23 needs this to mount the tree.
    env: { DOCKER_BUILDKIT: '1', ...env },
    extendEnv: false,
    stdin: 'ignore',
    all: true,
    reject: false,
  });
  for await (const line of build.iterable({ from: 'all' })) if (line.trim()) reporter.progress(line);
  const { failed, all, shortMessage = '' } = await build;
  if (!failed) return;
  throw new EzbakeError(`${builder} could not build the image`, {
    details: (all || shortMessage).split('\n').slice(-OUTPUT_LINES),
    fix: 'Check that the builder works and can get the base image (vars.docker.base-image), or choose another with --builder.',
  });
}
