import { writeAr } from '../../formats/ar.js';
import type { ArchiveEntry } from '../../formats/archive-entry.js';
import { writeControl } from '../../formats/deb/control.js';
import type { Digester } from '../../formats/digests.js';
import { writePieces } from '../../formats/pieces.js';
import { streamTar } from '../../formats/tar/writer.js';
import { cpuOf } from '../../service/cpus.js';
import { ROOT, viewFiles, withAdditions, type PackagedFile } from '../contents.js';
import { hasLeinLayout, leinDebFolder } from '../lein-layout.js';
import { linuxPackages, maintainerScripts, type LinuxJob, type LinuxPackage } from '../linux-packages.js';
import type { Format, PlannedPackage } from '../packager.js';
import type { LinuxPlatform } from '../platforms/table.js';
import { debDocuments } from './documents.js';
import { debLibraries } from './libraries.js';
import { readDeb } from './read.js';
import { debRelations, debReplaces } from './relations.js';
import { validateDeb } from './validate.js';

const SCRIPTS = ['postinst', 'postrm', 'preinst', 'prerm', 'triggers'];
const TOP: ArchiveEntry = { path: '.', type: 'directory', mode: 0o755, ...ROOT };

export const deb: Format<LinuxPlatform> = {
  ending: '.deb',
  targets: [],
  hookFamilies: ['debian'],
  takes: [],
  programs: () => [],
  validate: validateDeb,
  plan: (job) => linuxPackages(job).map((each) => planPackage(job, each)),
  read: readDeb,
};

function planPackage(job: LinuxJob, linux: LinuxPackage): PlannedPackage {
  const { tree, target: platform } = job;
  const { service } = tree;
  const { time } = service;
  const version = `${service.version.version}-${service.version.release}${platform.dist && `+${platform.dist}`}`;
  const fullVersion = service.settings.epoch ? `${service.settings.epoch}:${version}` : version;
  const taken = new Set(linux.files.map(({ path }) => path));
  // A project may ship its own.
  const documents = debDocuments(linux.about, fullVersion, time).filter(({ path }) => !taken.has(path));
  const files = withAdditions(service, linux.files, documents, "the deb's documents");
  const fields = controlFields(job, { ...linux, files }, fullVersion);
  const scripts = linux.isService ? maintainerScripts(job, linux, 'ext/debian', SCRIPTS) : {};
  const fileName = `${fields.Package}_${version}_${fields.Architecture}.deb`;
  return {
    fileName,
    folder: hasLeinLayout(service.settings) ? leinDebFolder(service, platform.dist) : undefined,
    view: () => ({ fields, files: viewFiles(files), scripts }),
    async write(destination, { gzip, payload, digest }) {
      const data = await payload.compress(streamTar(dataEntries(files), time), (file, bytes) =>
        digest('md5', [file], bytes),
      );
      const texts = { control: writeControl(fields), ...fileLists(files, digest), ...scripts };
      const control = await gzip(streamTar([TOP, ...controlEntries(texts)], time));
      const members = {
        'debian-binary': [Buffer.from('2.0\n')],
        'control.tar.gz': control,
        [`data.tar${payload.ending}`]: data,
      };
      writePieces(destination, writeAr(members, time));
    },
  };
}

function controlFields(job: LinuxJob, linux: LinuxPackage, version: string): Record<string, string> {
  const { service } = job.tree;
  const { about, isService, files } = linux;
  const replaces = debReplaces(linux.replaces);
  const kibibytes = files.reduce((sum, { content }) => sum + (content ? Math.ceil(content.length / 1024) : 1), 0);
  const fields = {
    Package: about.name,
    Version: version,
    Architecture: isService ? cpuOf(service.settings).deb : 'all',
    Maintainer: about.maintainer,
    'Installed-Size': String(kibibytes),
    'Pre-Depends': linux.requiresFirst.join(', '),
    Depends: debRelations([...linux.requires, debLibraries(job, linux)]),
    Recommends: debRelations(linux.recommends),
    Conflicts: debRelations([{ lines: [replaces] }, ...linux.conflicts], 'Conflicts'),
    Provides: debRelations(linux.provides, 'Provides'),
    Replaces: replaces,
    Section: 'misc',
    Priority: 'optional',
    Homepage: about.url,
    'PE-Version': job.peVersion,
    Description: `${about.summary}\n${about.details}`,
  };
  return Object.fromEntries(Object.entries(fields).filter((field): field is [string, string] => Boolean(field[1])));
}

/** Links come last, as dpkg-deb puts them, so that their targets are unpacked first. */
function* dataEntries(files: readonly PackagedFile[]): Generator<ArchiveEntry> {
  yield TOP;
  const links = files.filter(({ type }) => type === 'link');
  const others = files.filter(({ type }) => type !== 'link');
  for (const { path, type, mode, owner, group, content, target } of others.concat(links))
    yield { path: `.${path}`, type, mode, owner, group, content, target };
}

/** dpkg records conffiles' sums itself. */
function fileLists(files: readonly PackagedFile[], digest: Digester): Record<string, string> {
  return {
    conffiles: files.map(({ path, config }) => (config ? `${path}\n` : '')).join(''),
    md5sums: files
      .map(({ path, content, config }) => (content && !config ? `${digest('md5', [content])}  ${path.slice(1)}\n` : ''))
      .join(''),
  };
}

function controlEntries(texts: Readonly<Record<string, string>>): ArchiveEntry[] {
  return Object.entries(texts)
    .filter(([, text]) => text !== '')
    .map(([name, text]) => ({
      path: `./${name}`,
      type: 'file',
      mode: /^(pre|post)/.test(name) ? 0o755 : 0o644,
      ...ROOT,
      content: Buffer.from(text),
    }));
}
