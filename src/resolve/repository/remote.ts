// A repository behind a URL, seen through the cache. A file gets its name there only once it is whole and
// verified, by a rename, so builds can share the cache and be killed at any moment.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { errorCode, errorMessage, EzbakeError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { memo } from '../memo.js';
import type { ResolveOptions } from '../options.js';
import type { Downloader } from './downloader.js';
import { METADATA_FILE, readMetadata, type Metadata } from './metadata.js';
import type { Repository, RepositorySpec } from './repository.js';
import { TransferFailure } from './retries.js';
import { homeFolder } from './search-order.js';

const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
/** Metadata, and snapshots that were deployed without a timestamp. */
const CHANGEABLE = /\/maven-metadata\.xml$|SNAPSHOT[^/]*$/;

export class RemoteRepository implements Repository {
  readonly remote = true;
  readonly caveat?: string;
  private readonly cache: string;
  /** Once the server has stayed silent through every try, no other file waits for it. */
  private silence?: TransferFailure;
  private readonly downloads = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly spec: RepositorySpec,
    private readonly downloader: Downloader,
    options: ResolveOptions,
  ) {
    const { XDG_CACHE_HOME: caches = '' } = options.env;
    const host = new URL(spec.location).hostname.replace(/[^\w.-]/g, '_');
    // What one project accepts unverified must not reach another that does not.
    const name = `${host}-${sha256(spec.location).slice(0, 12)}${(spec.checksum ?? 'fail') === 'fail' ? '' : '-unverified'}`;
    this.cache = join(isAbsolute(caches) ? caches : join(homeFolder(options.env), '.cache'), 'ezbake', 'maven', name);
    if (spec.offline) this.caveat = `not in the cache, and ${options.offline ? '--offline' : '"offline"'} is set`;
  }

  describe(path: string): string {
    return `${this.spec.location}/${path.split('/').map(encodeURIComponent).join('/').replaceAll('%2B', '+')}`;
  }

  async file(path: string, thorough: boolean): Promise<string | undefined> {
    const cached = join(this.cache, 'files', path);
    const missed = join(this.cache, 'misses', sha256(path));
    if (this.spec.offline) return existsSync(cached) ? cached : undefined;
    if (!CHANGEABLE.test(path)) {
      if (existsSync(cached)) return cached;
      if (!thorough && existsSync(missed)) return undefined;
    }
    return memo(this.downloads, path, () => this.download(path, cached, missed));
  }

  async metadata(folder: string): Promise<Metadata[]> {
    const path = `${folder}/${METADATA_FILE}`;
    const file = await this.file(path, true);
    return file === undefined ? [] : [readMetadata(file, this.describe(path))];
  }

  async versions(folder: string): Promise<string[]> {
    return (await this.metadata(folder)).flatMap(({ versions }) => versions);
  }

  private async download(path: string, cached: string, missed: string): Promise<string | undefined> {
    if (this.silence) throw this.silence;
    const partial = join(this.cache, 'partial', randomUUID());
    try {
      mkdirSync(dirname(partial), { recursive: true });
      if (this.downloads.size === 0) removeAbandoned(dirname(partial));
      const found = await this.downloader.download(this.spec, this.describe(path), partial);
      mkdirSync(dirname(found ? cached : missed), { recursive: true });
      if (found) renameSync(partial, cached);
      else if (CHANGEABLE.test(path)) rmSync(cached, { force: true });
      else writeFileSync(missed, '');
      return found ? cached : undefined;
    } catch (error) {
      if (error instanceof TransferFailure && error.kind === 'silence') this.silence = error;
      if (error instanceof EzbakeError || errorCode(error) === undefined) throw error;
      throw new EzbakeError(`the cache cannot be written: ${errorMessage(error)}`, {
        file: this.cache,
        fix: 'Make room there, or set XDG_CACHE_HOME to a folder that you can write.',
      });
    } finally {
      if (existsSync(partial)) rmSync(partial);
    }
  }
}

/** What killed builds left behind. */
function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder)) {
    const modified = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (modified < Date.now() - ABANDONED_AFTER_MS) rmSync(join(folder, name), { force: true });
  }
}
