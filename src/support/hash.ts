import { createHash, hash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { remember, stampOf } from './facts.js';

const chunk = Buffer.allocUnsafe(1 << 20);

export function sha256(content: Buffer | string): string {
  return hash('sha256', content);
}

/** Hashes a file of any size in constant memory, unless it has not changed since it was last hashed. */
export function hashFile(path: string, algorithm: string = 'sha256'): string {
  return remember(path, stampOf(statSync(path)), algorithm, () => readAndHash(path, algorithm));
}

function readAndHash(path: string, algorithm: string): string {
  const running = createHash(algorithm);
  const descriptor = openSync(path, 'r');
  try {
    for (let size; (size = readSync(descriptor, chunk)) > 0;) running.update(chunk.subarray(0, size));
  } finally {
    closeSync(descriptor);
  }
  return running.digest('hex');
}
