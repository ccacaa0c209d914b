import { AR_MAGIC, readAr } from '../../formats/ar.js';
import type { ArchiveEntry } from '../../formats/archive-entry.js';
import { overLimit } from '../../formats/archive-limits.js';
import { readControl } from '../../formats/deb/control.js';
import { decompressArchive } from '../../formats/decompress.js';
import { lengthOf } from '../../formats/pieces.js';
import { readTar } from '../../formats/tar/reader.js';
import { FormatError } from '../../support/errors.js';
import { viewFiles } from '../contents.js';
import type { PackageContents } from '../packager.js';

const MAX_CONTROL_SIZE = 64 << 20;
const NOT_SCRIPTS = ['/control', '/conffiles', '/md5sums'];

export async function readDeb(_: string, bytes: Buffer): Promise<PackageContents | undefined> {
  if (bytes.toString('latin1', 0, AR_MAGIC.length) !== AR_MAGIC) return undefined;
  const members = readAr(bytes);
  const controlFiles = await unpack(members, 'control');
  if (lengthOf(controlFiles.flatMap(({ content }) => content ?? [])) > MAX_CONTROL_SIZE) {
    throw overLimit(`its control files are larger than the limit of ${MAX_CONTROL_SIZE >> 20} MiB`);
  }
  const texts = new Map(controlFiles.flatMap(({ path, content }) => (content ? [[path, content.toString()]] : [])));
  const control = texts.get('/control');
  if (control === undefined) throw new FormatError('it has no control file');
  const conffiles = new Set(texts.get('/conffiles')?.split('\n'));
  const files = (await unpack(members, 'data')).map((file) =>
    conffiles.has(file.path) ? { ...file, config: true } : file,
  );
  const scripts = [...texts]
    .filter(([path]) => !NOT_SCRIPTS.includes(path))
    .map(([path, text]) => [path.slice(1), text]);
  return {
    fields: readControl(control),
    files: viewFiles(files),
    scripts: Object.fromEntries(scripts),
  };
}

/** With absolute paths, and without the top folder. */
async function unpack(members: ReadonlyMap<string, Buffer>, part: string): Promise<ArchiveEntry<Buffer>[]> {
  const member = [...members].find(([name]) => name.startsWith(`${part}.tar`))?.[1];
  if (!member) throw new FormatError(`it has no ${part}.tar, so it is not a deb`);
  return readTar(await decompressArchive(member))
    .map((entry) => ({ ...entry, path: `/${entry.path.replace(/^\.?(\/|$)/, '')}` }))
    .filter(({ path }) => path !== '/');
}
