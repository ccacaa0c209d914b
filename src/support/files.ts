import { readFileSync } from 'node:fs';
import { attempt } from './errors.js';

/** For files that may be missing or damaged without harm. */
export function tryReadJson<T>(file: string): T | undefined {
  return attempt(() => JSON.parse(readFileSync(file, 'utf8')) as T | null) ?? undefined;
}
