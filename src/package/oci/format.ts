import { FAMILIES } from '../../project/schema/hooks.js';
import { baseImageName, OCI_TARGET } from '../../resolve/image/base.js';
import { parseReference, type Reference } from '../../resolve/image/reference.js';
import { treesByCpu } from '../../stage/cpus.js';
import { recordedProject } from '../../stage/staged-tree.js';
import { attempt, EzbakeError, inFile } from '../../support/errors.js';
import { viewFiles } from '../contents.js';
import { imageName } from '../image/build-image.js';
import type { Format, PackageJob, PlannedPackage } from '../packager.js';
import { warnWithoutSystemd } from '../platforms/old-hosts.js';
import { planImage, type ImagePlan } from './plan.js';

/** An image as a file, made with no container engine. What it needs is loaded only when it is used. */
export const oci: Format = {
  ending: '.oci.tar',
  targets: [OCI_TARGET],
  hookFamilies: FAMILIES,
  takes: ['push'],
  cpus: (trees) => trees.slice(0, 1),
  programs: () => [],
  validate({ service, project, options: { push, offline, reporter } }) {
    const name = imageName(service, project);
    warnWithoutSystemd(service, OCI_TARGET, reporter);
    if (push === undefined) return;
    destinationOf(push, name);
    if (offline) throw new EzbakeError('--push contacts a registry, and --offline is set', { fix: 'Leave one out.' });
  },
  plan,
  read: async (file, bytes) => (await import('./archive.js')).readArchive(file, bytes),
};

async function plan(job: PackageJob): Promise<PlannedPackage[]> {
  const { tree, extra, options } = job;
  const { packageName, version, settings } = tree.service;
  const name = imageName(tree.service, recordedProject(tree));
  const plans = treesByCpu(tree).map((each) => planImage(each, extra));
  if (plans.length > 1 && extra.length > 0) {
    options.reporter.warn("The install hooks ran for the first CPU, and every CPU's image gets what they wrote.");
  }
  const { fieldsOf } = await import('./archive.js');
  const { runConfig } = await import('./image.js');
  const first = plans[0] as ImagePlan;
  return [
    {
      fileName: `${packageName}-${version.tag}.oci.tar`,
      view: () => ({
        fields: fieldsOf(name, runConfig(first, `${settings.vars.user}:${settings.vars.group}`)),
        files: viewFiles([...first.folders, ...first.program, ...first.rest]),
        scripts: {},
      }),
      write: async (destination, tools) =>
        (await import('./write.js')).writeImages(job, plans, name, destination, tools),
      async deliver(path) {
        if (options.push === undefined) return;
        const { pushArchive } = await import('./push.js');
        const base = attempt(() => parseReference(baseImageName(settings)));
        await pushArchive(path, destinationOf(options.push, name), options, base);
      },
    },
  ];
}

/** Without a tag, it gets that of the image's own name. */
function destinationOf(push: string, name: string): Reference {
  const reference = inFile('--push', '', () => parseReference(push));
  if (reference.digest === undefined) return { ...reference, tag: reference.tag ?? name.replace(/.*:/, '') };
  throw new EzbakeError('--push takes a tag, and not a digest', { fix: 'Leave out "@sha256:" and what follows.' });
}
