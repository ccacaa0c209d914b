import { locate } from '../support/errors.js';
import type { PackageJob, PlannedPackage } from './packager.js';
import { formatOf } from './registry.js';

/** The packages of one target. Writes nothing. */
export async function planTarget(job: PackageJob): Promise<PlannedPackage[]> {
  const { manifest, service } = job.tree;
  try {
    return (await formatOf(job.target).plan(job)).map((planned) => ({
      ...planned,
      fileName: distinctName(planned.fileName, service.isPe),
    }));
  } catch (error) {
    throw locate(error, manifest.projectFile, 'Correct that setting.');
  }
}

/** A file's name starts with `pe-` for a PE build and for no other, so that neither overwrites the other. */
function distinctName(fileName: string, isPe: boolean): string {
  return fileName.startsWith('pe-') === isPe ? fileName : `${isPe ? 'pe' : 'foss'}-${fileName}`;
}
