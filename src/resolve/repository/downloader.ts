// Whole, verified downloads: a few at a time, and tried again where that may help.
import { setMaxListeners } from 'node:events';
import { closeSync, fsyncSync, openSync, readSync, writeFileSync } from 'node:fs';
import { hashFile } from '../../support/hash.js';
import type { ResolveOptions } from '../options.js';
import { TransferError, type HttpClient } from './http.js';
import type { RepositorySpec } from './repository.js';
import { httpClient, withRetries } from './retries.js';

export const PARALLEL_DOWNLOADS = 8;
const MAX_DOWNLOAD_BYTES = 4 * 2 ** 30;
const MAX_CHECKSUM_BYTES = 1 << 16;
/** Nearly every repository has SHA-1, so asking for it first saves requests. */
const CHECKSUMS = ['sha1', 'sha256', 'sha512', 'md5'];

export class Downloader {
  private client?: HttpClient;
  private readonly closing = new AbortController();
  private readonly running = new Set<Promise<boolean>>();
  private readonly waiting: (() => void)[] = [];
  private readonly unverified = new Set<RepositorySpec>();
  private active = 0;
  private files = 0;
  private bytes = 0;

  constructor(private readonly options: ResolveOptions) {
    setMaxListeners(0, this.closing.signal);
  }

  /** Writes what is at `url` to `file`. False where the repository does not have it. */
  async download(repository: RepositorySpec, url: string, file: string): Promise<boolean> {
    const work = this.inTurn(() =>
      withRetries(`download ${url}`, this.options, this.closing.signal, () => this.transfer(repository, url, file)),
    );
    this.running.add(work);
    return work.finally(() => this.running.delete(work));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.client?.close();
    await Promise.allSettled(this.running);
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.active < PARALLEL_DOWNLOADS) this.active++;
    else await new Promise<void>((start) => this.waiting.push(start));
    try {
      this.closing.signal.throwIfAborted();
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.active--;
    }
  }

  private async transfer(repository: RepositorySpec, url: string, file: string): Promise<boolean> {
    const client = (this.client ??= httpClient(this.options.env, this.closing.signal));
    const name = url.slice(url.lastIndexOf('/') + 1);
    const descriptor = openSync(file, 'w+');
    try {
      this.report(name, 0);
      const found = await client.get(repository, url, MAX_DOWNLOAD_BYTES, (chunk) => {
        writeFileSync(descriptor, chunk);
        this.report(name, chunk.length);
      });
      if (!found) return false;
      checkContent(name, descriptor);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (repository.checksum !== 'ignore') await this.verify(client, repository, url, file);
    this.files++;
    return true;
  }

  private async verify(client: HttpClient, repository: RepositorySpec, url: string, file: string): Promise<void> {
    for (const algorithm of CHECKSUMS) {
      let text = '';
      const found = await client
        .get(repository, `${url}.${algorithm}`, MAX_CHECKSUM_BYTES, (chunk) => (text += chunk))
        .catch((error: unknown) => {
          // A bucket that has just served the file refuses only what it does not have.
          if (error instanceof TransferError && error.kind === 'refusal') return false;
          throw error;
        });
      if (!found) continue;
      const actual = hashFile(file, algorithm);
      // Some tools write the file's name before or after the sum.
      const sums: string[] = text.toLowerCase().match(/\b[\da-f]{32,}\b/g) ?? [];
      if (sums.includes(actual)) return;
      const fault = `its ${algorithm} checksum is ${actual}, but the repository gives ${sums[0] ?? 'something that is no checksum'}`;
      if (repository.checksum === 'warn')
        return this.options.reporter.warn(`${url}: ${fault}. It is used all the same.`);
      throw new TransferError(fault, {
        passing: true,
        kind: 'damage',
        fix: 'The file is damaged in the repository or on the way. Tell its administrator, or use another repository.',
      });
    }
    if (this.unverified.has(repository)) return;
    this.unverified.add(repository);
    this.options.reporter.warn(`${repository.location} has files without a checksum, which cannot be verified.`);
  }

  /** At the start of a file, and at each further MiB. */
  private report(name: string, received: number): void {
    const mebibytes = (bytes: number): number => Math.floor(bytes / 2 ** 20);
    this.bytes += received;
    if (received > 0 && mebibytes(this.bytes) === mebibytes(this.bytes - received)) return;
    const left = this.active + this.waiting.length;
    this.options.reporter.progress(
      `Downloading ${name} (${this.files} done, ${left} to go, ${mebibytes(this.bytes)} MiB)`,
    );
  }
}

/** Keeps an empty answer or a proxy's sign-in page out of the cache, even where there is no checksum to tell. */
function checkContent(name: string, descriptor: number): void {
  const start = Buffer.alloc(256);
  const text = start.toString('latin1', 0, readSync(descriptor, start, 0, start.length, 0));
  if (text !== '' && !/^\s*<(!doctype html|html)/i.test(text)) return;
  throw new TransferError(`the server sent ${text === '' ? 'nothing' : 'a web page'} in place of ${name}`, {
    passing: true,
    fix: "Check the repository's URL, and whether the network wants you to sign in.",
  });
}
