import { createHash, randomUUID } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { wholeFile, type Piece } from '../../formats/pieces.js';
import { FormatError } from '../../support/errors.js';
import { hashFile } from '../../support/hash.js';
import type { Environment } from '../../support/reporter.js';
import { TransferError } from '../repository/http.js';
import { homeFolder } from '../repository/search-order.js';
import { openArchive } from './archive.js';
import { ARCHIVE_PREFIX } from './base.js';
import { blobPath, digestOf, MAX_DOCUMENT_BYTES, MEDIA_TYPE } from './manifest.js';
import { describeReference, parseReference, type Reference } from './reference.js';
import { Registry, type RegistryOptions } from './registry.js';

const { index, manifest, dockerIndex, dockerManifest } = MEDIA_TYPE;
const ACCEPT = { accept: [index, manifest, dockerIndex, dockerManifest].join(', ') };

/** Where an image is read from. Whatever is asked for by digest has been verified. */
export interface ImageSource {
  /** The digest that its name stands for now. */
  root(): Promise<string>;
  /** An index or a manifest. */
  manifest(digest: string): Promise<Piece>;
  blob(digest: string, size: number): Promise<Piece>;
  close(): Promise<void>;
}

export interface SourceOptions extends RegistryOptions {
  readonly offline?: boolean;
}

/** An archive's path starts at `folder`. */
export async function openSource(name: string, folder: string, options: SourceOptions): Promise<ImageSource> {
  if (!name.startsWith(ARCHIVE_PREFIX)) return remoteSource(parseReference(name), options);
  const [, path = '', image] = /^((?:\w:\/)?[^:]*)(?::(.*))?$/.exec(name.slice(ARCHIVE_PREFIX.length)) ?? [];
  return openArchive(resolve(folder, path), image);
}

export function imageCache(env: Environment): string {
  const { XDG_CACHE_HOME: caches = '' } = env;
  return join(isAbsolute(caches) ? caches : join(homeFolder(env), '.cache'), 'ezbake', 'images');
}

/** A registry, seen through the cache. A file gets its name there only once it is whole and verified. */
function remoteSource(reference: Reference, options: SourceOptions): ImageSource {
  const registry = new Registry(reference, 'pull', options);
  const cache = imageCache(options.env);
  const name = describeReference(reference);

  function fetch<T>(what: string, work: () => Promise<T>): Promise<T> {
    const fix = 'Build once without --offline, or take the base from an archive.';
    if (options.offline) throw new FormatError('it is not in the cache, and --offline is set', undefined, fix);
    options.reporter.progress(`Downloading ${what}`);
    return registry.persist(`download ${what}`, work);
  }

  async function download(kind: string, digest: string, limit: number, file: string): Promise<void> {
    const partial = join(cache, `partial-${randomUUID()}`);
    mkdirSync(dirname(file), { recursive: true });
    const descriptor = openSync(partial, 'w');
    try {
      const hash = createHash('sha256');
      await registry.receive(await registry.send(`${kind}/${digest}`, [200], { headers: ACCEPT }), limit, (chunk) => {
        hash.update(chunk);
        writeFileSync(descriptor, chunk);
      });
      if (`sha256:${hash.digest('hex')}` !== digest) {
        const fix = "It is damaged in the registry or on the way. Tell the registry's administrator.";
        throw new TransferError('what came has another digest', { passing: true, fix });
      }
      fsyncSync(descriptor);
      renameSync(partial, file);
    } finally {
      closeSync(descriptor);
      rmSync(partial, { force: true });
    }
  }

  async function cached(kind: 'manifests' | 'blobs', digest: string, limit: number): Promise<Piece> {
    const file = join(cache, blobPath(digest));
    if (!existsSync(file) || `sha256:${hashFile(file)}` !== digest) {
      await fetch(`${digest.slice(0, 19)} of ${name}`, () => download(kind, digest, limit, file));
    }
    return wholeFile(file);
  }

  const current = async (): Promise<string> =>
    digestOf(
      await registry.read(await registry.send(`manifests/${reference.tag ?? 'latest'}`, [200], { headers: ACCEPT })),
    );

  return {
    root: async () => reference.digest ?? fetch(name, current),
    manifest: (digest) => cached('manifests', digest, MAX_DOCUMENT_BYTES),
    blob: (digest, size) => cached('blobs', digest, size),
    close: () => registry.close(),
  };
}
