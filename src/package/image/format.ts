import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { writePieces } from '../../formats/pieces.js';
import { FAMILIES } from '../../project/schema/hooks.js';
import { preferring } from '../../stage/cpus.js';
import { copyStagedTree, recordedProject } from '../../stage/staged-tree.js';
import type { Format, PackageJob } from '../packager.js';
import { warnWithoutSystemd } from '../platforms/old-hosts.js';
import { builders, buildImage, imageName } from './build-image.js';

/** An image in a builder's own store. It has a command, docker-build, in place of a target. */
export const image: Format = {
  ending: undefined,
  targets: [],
  hookFamilies: FAMILIES,
  takes: ['builder'],
  cpus: (trees) => [preferring(process.arch, trees)],
  programs: (flags) => [builders(flags)],
  validate({ service, project, target, options }) {
    imageName(service, project);
    warnWithoutSystemd(service, target.name, options.reporter);
  },
  plan(job) {
    const name = imageName(job.tree.service, recordedProject(job.tree));
    return [
      {
        fileName: name,
        view: () => ({ fields: {}, files: [], scripts: {} }),
        write: async (_, { scratch }) => buildImage(name, await withHookFiles(job, scratch), job.options),
      },
    ];
  },
  read: async () => undefined,
};

/** The staged tree, or a copy with what the install hooks wrote in `extra/`, where install.sh finds it. */
async function withHookFiles({ tree, extra }: PackageJob, scratch: string): Promise<string> {
  if (extra.length === 0) return tree.folder;
  const folder = join(scratch, 'image');
  await copyStagedTree(tree, folder);
  mkdirSync(join(folder, 'extra'));
  for (const { path, type, target = '', content } of extra) {
    const copy = join(folder, 'extra', path);
    if (type === 'link') symlinkSync(target, copy);
    else if (content) writePieces(copy, [content]);
    else mkdirSync(copy);
  }
  // Last, since a folder's mode may forbid writing in it.
  for (const { path, type, mode } of extra) if (type !== 'link') chmodSync(join(folder, 'extra', path), mode);
  return folder;
}
