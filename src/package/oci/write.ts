import { writePieces } from '../../formats/pieces.js';
import { blamingBase } from '../../resolve/image/base.js';
import { cpuOf } from '../../service/cpus.js';
import { recordedProject } from '../../stage/staged-tree.js';
import type { PackageJob, WriteTools } from '../packager.js';
import { writeArchive } from './archive.js';
import { readBases } from './base.js';
import { checkHooks, checkLibraries, hookFamilyOf } from './fitness.js';
import { makeImage, type Image } from './image.js';
import type { ImagePlan } from './plan.js';

/** One archive, with an image for each plan and platform. */
export async function writeImages(
  { tree, options }: PackageJob,
  plans: readonly ImagePlan[],
  name: string,
  destination: string,
  tools: WriteTools,
): Promise<void> {
  const images: Image[] = [];
  await blamingBase(recordedProject(tree), async () => {
    for (const plan of plans) {
      for (const base of await readBases(plan.tree, cpuOf(plan.tree.service.settings), options)) {
        checkHooks(plan.tree, hookFamilyOf(base.files), options.reporter);
        checkLibraries(plan, base.files, options.reporter);
        images.push(await makeImage(plan, base, tools));
      }
    }
  });
  writePieces(destination, writeArchive(images as [Image], name, tree.service.time));
}
