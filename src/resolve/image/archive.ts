// An OCI archive: a plain tar file that holds index.json, and everything else under the name of its digest.
import { statSync } from 'node:fs';
import { digestPieces, readPieces, slicePiece, wholeFile, type Piece } from '../../formats/pieces.js';
import { TAR_BLOCK } from '../../formats/tar/writer.js';
import { FormatError } from '../../support/errors.js';
import { remember } from '../../support/facts.js';
import { blobPath, digestOf, imageIndex, NAME_ANNOTATION, parseDocument } from './manifest.js';
import type { ImageSource } from './source.js';

const WRITE_FIX = 'Write it with "podman save --format oci-archive", "skopeo copy" or, from version 25, "docker save".';

/** `name` chooses among several images. */
export async function openArchive(file: string, name?: string): Promise<ImageSource> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new FormatError('there is no such file', undefined, WRITE_FIX);
  }
  const whole = wholeFile(file);
  const members = await membersOf(whole);
  const index = members.get('index.json');
  if (!index) throw new FormatError('it is not an uncompressed OCI archive', undefined, WRITE_FIX);
  const { manifests } = parseDocument(imageIndex, index);
  const indexDigest = digestOf(readPieces([index]));

  async function blob(digest: string): Promise<Piece> {
    const content = digest === indexDigest ? index : members.get(blobPath(digest));
    if (!content) throw new FormatError(`it lacks ${digest}`);
    const actual = remember(file, whole.stamp, digest, () => `sha256:${digestPieces('sha256', [content])}`);
    if (actual !== digest) throw new FormatError(`its ${blobPath(digest)} is damaged`, undefined, WRITE_FIX);
    return content;
  }

  async function root(): Promise<string> {
    const chosen = manifests.filter(({ annotations }) => !name || annotations?.[NAME_ANNOTATION] === name);
    const [digest, ...others] = new Set(chosen.map((each) => each.digest));
    if (digest && others.length === 0) return digest;
    if (digest && !name && manifests.every(({ platform }) => platform)) return indexDigest;
    const names = manifests.flatMap(({ annotations }) => annotations?.[NAME_ANNOTATION] ?? []);
    const cause = digest ? 'it holds several images' : `it holds no image${name ? ` named ${name}` : ''}`;
    throw new FormatError(cause, undefined, `Add ":" and one of its names to the path: ${names.join(', ')}.`);
  }

  return { root, manifest: blob, blob, close: async () => {} };
}

/** Reads only the headers. */
export async function membersOf(archive: Piece): Promise<Map<string, Piece>> {
  const { Header } = await import('tar');
  const members = new Map<string, Piece>();
  for (let at = 0; at + TAR_BLOCK <= archive.length;) {
    const header = new Header();
    try {
      header.decode(readPieces([slicePiece(archive, at, TAR_BLOCK)]), 0);
    } catch {
      break;
    }
    const { cksumValid, path = '', size = 0 } = header;
    if (!cksumValid || size < 0) break;
    members.set(path.replace(/^\.\//, ''), slicePiece(archive, at + TAR_BLOCK, size));
    at += TAR_BLOCK * (1 + Math.ceil(size / TAR_BLOCK));
  }
  return members;
}
