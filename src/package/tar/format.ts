import { posix } from 'node:path';
import { decompressArchive } from '../../formats/decompress.js';
import { writePieces } from '../../formats/pieces.js';
import { readTar } from '../../formats/tar/reader.js';
import { streamTar } from '../../formats/tar/writer.js';
import { FAMILIES } from '../../project/schema/hooks.js';
import { cpuOf } from '../../service/cpus.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles, terminiFiles } from '../../service/installed-files.js';
import { CPUS_FOLDER } from '../../stage/manifest.js';
import type { StagedFile, StagedTree } from '../../stage/staged-tree.js';
import { compareText } from '../../support/text.js';
import { ROOT, stagedContent, viewFiles, type PackagedFile } from '../contents.js';
import { hasLeinLayout, leinTarballName } from '../lein-layout.js';
import { nameHostNeeds } from '../libraries.js';
import type { Format, PackageJob, PlannedPackage } from '../packager.js';
import { validateUnitName } from '../refusals.js';

export const tar: Format = {
  ending: '.tar.gz',
  targets: ['tar'],
  hookFamilies: FAMILIES,
  takes: [],
  programs: () => [],
  validate: validateUnitName,
  plan,
  async read(_, bytes) {
    const archive = await decompressArchive(bytes);
    if (archive.toString('latin1', 257, 262) !== 'ustar') return undefined;
    return { fields: {}, scripts: {}, files: viewFiles(readTar(archive)) };
  },
};

function plan(job: PackageJob): PlannedPackage[] {
  const { tree, extra } = job;
  const { packageName, version, time, settings } = tree.service;
  const asLein = hasLeinLayout(settings);
  const again = version.snapshot || version.release === '1' ? '' : `-${version.release}`;
  const top = asLein ? leinTarballName(tree.service) : `${packageName}-${version.tag}${again}`;
  const architecture = cpuOf(tree.service.settings).rpm;
  const files = withFolders(
    [
      ...(asLein ? tree.files.filter(({ path }) => !path.startsWith(`${CPUS_FOLDER}/`)) : neededFiles(tree)).map(
        (file) => staged(tree, file),
      ),
      ...extra.map((addition) => ({ ...addition, ...ROOT, path: `extra${addition.path}` })),
    ].map((file) => ({ ...file, path: `${top}/${file.path}` })),
  );
  nameHostNeeds(job, files);
  const fileName = `${top}${architecture === 'noarch' ? '' : `.${architecture}`}.tar.gz`;
  return [
    {
      fileName,
      folder: asLein ? '' : undefined,
      view: () => ({ fields: {}, files: viewFiles(files), scripts: {} }),
      write: async (destination, { gzip }) => writePieces(destination, await gzip(streamTar(files, time))),
    },
  ];
}

/** install.sh, and what it installs on any host. It makes the links itself. */
function neededFiles({ service, files, manifest: { extras } }: StagedTree): StagedFile[] {
  const installed = FAMILIES.flatMap((family) =>
    installedFiles({ service, files, extras, host: HOSTS[family], init: 'both' }),
  );
  const needed = new Set(['install.sh', ...[...installed, ...terminiFiles(files)].map(({ source }) => source)]);
  return files.filter(({ path }) => needed.has(path));
}

function staged(tree: StagedTree, file: StagedFile): PackagedFile {
  const { path, kind, target } = file;
  if (kind === 'link') return { path, type: 'link', mode: 0o777, ...ROOT, target };
  const mode = kind === 'executable' ? 0o755 : 0o644;
  return { path, type: 'file', mode, ...ROOT, source: path, content: stagedContent(file) };
}

/** In the order of a walk, since tar sets a folder's time and mode as soon as it has left it. */
function withFolders(files: readonly PackagedFile[]): PackagedFile[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  for (const each of byPath.keys()) {
    const path = posix.dirname(each);
    if (path !== '.' && !byPath.has(path)) byPath.set(path, { path, type: 'directory', mode: 0o755, ...ROOT });
  }
  return [...byPath.values()].sort((a, b) => compareText(a.path.replaceAll('/', '\0'), b.path.replaceAll('/', '\0')));
}
