import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKSUMS } from '../package/output.js';
import type { ProjectSettings } from '../package/packager.js';
import { targetOfOutput } from '../package/platforms/select.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import { formatOf } from '../package/registry.js';
import { EzbakeError } from '../support/errors.js';
import { compareText } from '../support/text.js';

export interface BuiltFile {
  /** Absolute. */
  readonly file: string;
  readonly target: LinuxPlatform;
  /** What the build's checksum file says, where it lists this one. */
  readonly sha256?: string;
}

/** The debs and rpms in an output folder, which may have the repository's own folder in it. */
export function findBuilt(project: ProjectSettings, output: string, repository: string): BuiltFile[] {
  const checksums = join(output, CHECKSUMS);
  const lines = existsSync(checksums) ? [...readFileSync(checksums, 'utf8').matchAll(/^(\w{64}) {2}(.+)$/gm)] : [];
  const sums = new Map(lines.map(([, sum, path]) => [path, sum]));

  const walk = (prefix: string): string[] =>
    readdirSync(join(output, prefix), { withFileTypes: true }).flatMap((entry) => {
      const path = prefix + entry.name;
      if (/^\.|^lost\+found$/.test(entry.name) || join(output, path) === repository) return [];
      return entry.isDirectory() ? walk(`${path}/`) : /\.(deb|rpm)$/.test(path) ? [path] : [];
    });

  return (existsSync(output) ? walk('') : []).sort(compareText).map((path) => {
    const file = join(output, path);
    const target = targetOfOutput(project, path) as LinuxPlatform | undefined;
    if (target && path.endsWith(formatOf(target).ending ?? '')) return { file, target, sha256: sums.get(path) };
    throw new EzbakeError("this package is not in the folder of one of the project's targets", {
      file,
      fix: 'Move it away; or pass the -p and --set that it was built with, if they change "output-layout" or "platforms".',
    });
  });
}
