import type { ArchiveEntry } from '../../formats/archive-entry.js';
import { decompressArchive } from '../../formats/decompress.js';
import { lengthOf, padding, readPieces, type Piece } from '../../formats/pieces.js';
import { readTar } from '../../formats/tar/reader.js';
import { TAR_BLOCK, writeTar } from '../../formats/tar/writer.js';
import { membersOf } from '../../resolve/image/archive.js';
import {
  blobPath,
  imageConfig,
  indexOrManifest,
  MEDIA_TYPE,
  NAME_ANNOTATION,
  parseDocument,
  type ImageConfig,
} from '../../resolve/image/manifest.js';
import { describeReference, parseReference } from '../../resolve/image/reference.js';
import { FormatError } from '../../support/errors.js';
import { ROOT, viewFiles } from '../contents.js';
import type { PackageContents } from '../packager.js';
import type { Blob } from './base.js';
import { descriptorOf, jsonBlob, MADE_BY, type Image } from './image.js';

const LAYOUT_FILE = 'oci-layout';

function indexOf(manifests: readonly Blob[]): Blob {
  const { index: mediaType } = MEDIA_TYPE;
  return jsonBlob(mediaType, { schemaVersion: 2, mediaType, manifests: manifests.map(descriptorOf) });
}

/** `name` has its tag. */
export function writeArchive(images: readonly [Image, ...Image[]], name: string, time: number): Piece[] {
  const [first] = images;
  const root = images.length > 1 ? indexOf(images.map(({ manifest }) => manifest)) : first.manifest;
  const annotations = { [NAME_ANNOTATION]: name, 'io.containerd.image.name': describeReference(parseReference(name)) };
  const blobs = [root, ...images.flatMap(({ manifest, config, layers }) => [manifest, config, ...layers])];
  const forDocker = {
    Config: blobPath(first.config.digest),
    RepoTags: [name],
    Layers: first.layers.map(({ digest }) => blobPath(digest)),
  };
  const members = new Map([
    [LAYOUT_FILE, [Buffer.from('{"imageLayoutVersion":"1.0.0"}')]],
    ['index.json', indexOf([{ ...root, annotations }]).content],
    // Docker's older image store loads only what this lists.
    ['manifest.json', [Buffer.from(JSON.stringify([forDocker]))]],
    ...blobs.map(({ digest, content }) => [blobPath(digest), content] as const),
  ]);
  const folders = ['blobs', 'blobs/sha256'].map((path) => header({ path, type: 'directory', mode: 0o755 }, time));
  const files = [...members].flatMap(([path, content]) => {
    const length = lengthOf(content);
    const entry = { path, type: 'file', mode: 0o644, content: { file: path, start: 0, length } } as const;
    return [header(entry, time), ...content, padding(length, TAR_BLOCK)];
  });
  return [...folders, ...files, ...writeTar([], time)];
}

/** A blob is many pieces, and a tar entry's content only one. */
function header(entry: Omit<ArchiveEntry, 'owner' | 'group'>, time: number): Piece {
  return writeTar([{ ...entry, ...ROOT }], time)[0] as Piece;
}

export function fieldsOf(name: string, config: ImageConfig['config']): Record<string, string> {
  const fields = {
    Name: name,
    User: config?.User,
    Entrypoint: JSON.stringify(config?.Entrypoint),
    WorkingDir: config?.WorkingDir,
    Env: config?.Env?.join('\n'),
    Ports: Object.keys(config?.ExposedPorts ?? {}).join(', '),
  };
  return Object.fromEntries(Object.entries(fields).filter((field): field is [string, string] => Boolean(field[1])));
}

/** The first platform's image, with the files that we added to its base. */
export async function readArchive(_: string, bytes: Buffer): Promise<PackageContents | undefined> {
  const members = await membersOf(bytes);
  if (!members.has(LAYOUT_FILE)) return undefined;
  const member = (path: string): Piece => {
    const found = members.get(path);
    if (!found) throw new FormatError(`it lacks ${path}`);
    return found;
  };
  let [document, name] = [parseDocument(indexOrManifest, member('index.json')), ''];
  for (let depth = 0; 'manifests' in document; depth++) {
    const [first] = document.manifests;
    if (!first || depth > 2) throw new FormatError('its index leads to no image');
    name ||= first.annotations?.[NAME_ANNOTATION] ?? '';
    document = parseDocument(indexOrManifest, member(blobPath(first.digest)));
  }
  const { config, history } = parseDocument(imageConfig, member(blobPath(document.config.digest)));
  const ours = (history ?? []).filter(({ created_by: maker }) => maker?.startsWith(MADE_BY)).length;
  const files = new Map<string, ArchiveEntry>();
  for (const { digest } of document.layers.slice(document.layers.length - ours)) {
    for (const entry of readTar(await decompressArchive(readPieces([member(blobPath(digest))])))) {
      files.set(entry.path, { ...entry, path: `/${entry.path}` });
    }
  }
  return { fields: fieldsOf(name, config), files: viewFiles([...files.values()]), scripts: {} };
}
