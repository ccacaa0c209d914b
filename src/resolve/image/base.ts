// Which image the service's image is built on.
import { placeOf, type Project } from '../../project/project.js';
import type { Settings } from '../../project/schema/settings.js';
import { javaVersions } from '../../service/java.js';
import { runtimeOf } from '../../service/runtimes/table.js';
import { EzbakeError, FormatError } from '../../support/errors.js';
import type { Pins } from '../lock.js';
import type { ResolveOptions } from '../options.js';

export const OCI_TARGET = 'oci';
export const ARCHIVE_PREFIX = 'oci-archive:';
export const NO_BASE = 'scratch';
export const BASE_SETTING = 'vars.docker.base-image';

/** Only these Java versions have images that are kept up to date. */
const LONG_TERM_JAVA = [8, 11, 17, 21, 25];

export function baseImageName(settings: Settings): string {
  const given = settings.vars.docker['base-image'];
  if (given) return given;
  if (!runtimeOf(settings).usesJava) return 'debian:13-slim';
  const versions = javaVersions(settings);
  return `eclipse-temurin:${versions.find((version) => LONG_TERM_JAVA.includes(version)) ?? versions[0]}-jre`;
}

/**
 * The base's digest. A tag keeps the one that was locked, and an archive is followed as it changes. Unless the `oci`
 * target is wanted, nothing is looked up.
 */
export async function pinBaseImage(
  project: Project,
  pins: Pins,
  options: ResolveOptions & { readonly targets?: readonly string[] },
): Promise<string | undefined> {
  const name = baseImageName(project.settings);
  const key = `image ${name}`;
  const isWanted = name !== NO_BASE && (options.targets ?? project.settings.targets).includes(OCI_TARGET);
  let digest = pins.locked(key).find((each) => /^sha256:[\da-f]{64}$/.test(each));
  if (isWanted && (digest === undefined || name.startsWith(ARCHIVE_PREFIX))) {
    const { openSource } = await import('./source.js');
    digest = await blamingBase(project, async () => {
      const source = await openSource(name, project.folder, options);
      return source.root().finally(source.close);
    });
  }
  if (digest !== undefined) pins.record(key, digest);
  return digest;
}

/** Says of a FormatError that it is about the base image. */
export async function blamingBase<T>(
  project: Pick<Project, 'file' | 'origins' | 'settings'>,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new EzbakeError(`the base image ${baseImageName(project.settings)} will not do: ${error.message}`, {
      ...placeOf(project, BASE_SETTING),
      fix: error.fix ?? `Name another in ${BASE_SETTING}.`,
    });
  }
}
