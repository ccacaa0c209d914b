import { writePieces } from '../../formats/pieces.js';
import { rpmMetadata, type RpmPackage } from '../../formats/rpm/metadata.js';
import { readRpm } from '../../formats/rpm/reader.js';
import { LEAD_MAGIC, SCRIPTLETS, SENSE } from '../../formats/rpm/tags.js';
import { writeRpm } from '../../formats/rpm/writer.js';
import { cpuOf } from '../../service/cpus.js';
import { describePlace, EzbakeError } from '../../support/errors.js';
import { hasLeinLayout, leinRpmFolder } from '../lein-layout.js';
import { neededLibraries } from '../libraries.js';
import {
  linuxPackages,
  maintainerScripts,
  stagedScripts,
  validateLinux,
  type LinuxJob,
  type LinuxPackage,
} from '../linux-packages.js';
import type { Format, PlannedPackage } from '../packager.js';
import type { LinuxPlatform } from '../platforms/table.js';
import { blame } from '../refusals.js';
import { rpmConflicts, rpmLibraries, rpmProvides, rpmReplaces, rpmRequires } from './relations.js';
import { rpmView } from './view.js';

export const rpm: Format<LinuxPlatform> = {
  ending: '.rpm',
  targets: [],
  hookFamilies: ['redhat'],
  takes: [],
  programs: () => [],
  validate(validation) {
    const { project, service, target, signer, options } = validation;
    validateLinux(validation, (blocks) => rpmRequires(blocks, target));
    blame(project, 'vars.replaces-pkgs', () => rpmReplaces(service.settings.vars['replaces-pkgs']));
    if (!signer || signer.isRsa) return;
    if (target.rsaOnly) {
      throw new EzbakeError(`the signing key is not RSA, and the rpm of ${target.name} could not open the package`, {
        fix: `Sign with an RSA key, or leave ${target.name} out.`,
      });
    }
    options.reporter.warn('The signing key is not RSA, the only kind that every rpm distribution can verify.');
  },
  plan: (job) => linuxPackages(job).map((each) => planPackage(job, each)),
  async read(_, bytes) {
    if (!bytes.subarray(0, LEAD_MAGIC.length).equals(LEAD_MAGIC)) return undefined;
    const { header, files } = await readRpm(bytes);
    return rpmView(header, files);
  },
};

function planPackage(job: LinuxJob, linux: LinuxPackage): PlannedPackage {
  const { service } = job.tree;
  const described = describePackage(job, linux);
  const { name, version, release, arch } = described.about;
  return {
    fileName: `${name}-${version}-${release}.${arch}.rpm`,
    folder: hasLeinLayout(service.settings)
      ? leinRpmFolder(service, job.target.name, cpuOf(service.settings).rpm)
      : undefined,
    view: () => rpmView(rpmMetadata(described), described.files),
    async write(destination, tools) {
      writePieces(destination, await writeRpm(described, { ...tools, legacy: job.target.legacy ?? false }));
    },
  };
}

function describePackage(job: LinuxJob, linux: LinuxPackage): RpmPackage {
  const { tree, target: platform, peVersion } = job;
  const { service } = tree;
  const { about, isService } = linux;
  const { version } = service.version;
  const release = `${service.version.release}${platform.dist && `.${platform.dist}`}`;
  const replaces = rpmReplaces(linux.replaces);
  const { epoch } = service.settings;
  const first = linux.requiresFirst.map((name) => ({ name, flags: SENSE.pre, version: '' }));
  for (const block of linux.recommends.filter(({ file }) => file && platform.legacy)) {
    job.options.reporter.warn(
      `${describePlace(block)}: the rpm of ${platform.name} has no "recommends", so this is left out.`,
    );
  }
  return {
    about: {
      name: about.name,
      epoch: epoch ? [epoch] : undefined,
      version,
      release,
      arch: isService ? cpuOf(service.settings).rpm : 'noarch',
      summary: about.summary,
      description: about.details,
      group: isService ? 'System Environment/Daemons' : 'Development/Libraries',
      license: about.license ?? 'Unspecified',
      packager: about.maintainer,
      vendor: about.vendor,
      url: about.url,
      distribution: peVersion && `Puppet Enterprise ${peVersion}`,
      changelogTimes: [service.time],
      changelogNames: [`${about.maintainer} - ${epoch ? `${epoch}:` : ''}${version}-${release}`],
      changelogTexts: [`- Release ${version}.`],
    },
    time: service.time,
    requires: [...first, ...rpmRequires(linux.requires, platform), ...rpmLibraries(neededLibraries(tree, linux.files))],
    recommends: platform.legacy ? [] : rpmRequires(linux.recommends, platform),
    suggests: platform.legacy ? [] : rpmRequires(linux.preferred, platform),
    provides: rpmProvides(linux.provides),
    conflicts: [...replaces, ...rpmConflicts(linux.conflicts, platform)],
    obsoletes: replaces,
    scripts: isService ? maintainerScripts(job, linux, 'ext/redhat', SCRIPTLETS) : {},
    triggers: isService ? stagedScripts(tree, 'ext/redhat/triggerin') : new Map(),
    files: linux.files.filter(({ shared }) => !shared),
  };
}
