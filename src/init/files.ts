import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { attempt } from '../support/errors.js';

export const isFile = (path: string): boolean => attempt(() => statSync(path).isFile()) ?? false;

/** The files in `below`, to so many levels, the nearest first. Their paths start from `folder`. */
export function filesIn(folder: string, below: string, levels: number = 1): string[] {
  const entries = attempt(() => readdirSync(join(folder, below), { withFileTypes: true })) ?? [];
  const visible = entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules');
  const pathsOf = (some: typeof entries): string[] => some.map(({ name }) => posix.join(below, name)).sort();
  const folders = levels > 1 ? pathsOf(visible.filter((entry) => entry.isDirectory())) : [];
  return [
    ...pathsOf(visible).filter((path) => isFile(join(folder, path))),
    ...folders.flatMap((path) => filesIn(folder, path, levels - 1)),
  ].sort((a, b) => a.split('/').length - b.split('/').length);
}
