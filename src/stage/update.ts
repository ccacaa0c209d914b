// An update turns the last staged tree into the next: a list of what to remove, and a folder of what to move in.
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../support/errors.js';
import { isInside } from '../support/paths.js';

const REMOVALS = 'removals.json';

/** Holds the new and changed files, at their paths in the tree. */
export function filesOfUpdate(update: string): string {
  return join(update, 'files');
}

/** The empty path stands for the whole tree. */
export function writeRemovals(update: string, paths: readonly string[]): void {
  writeFileSync(join(update, REMOVALS), JSON.stringify(paths));
}

/** Uses up the update. If this is cut short, calling it again does the rest. */
export function applyUpdate(update: string, tree: string): void {
  const removals = join(update, REMOVALS);
  if (existsSync(removals)) {
    const root = join(realpathSync(dirname(tree)), basename(tree));
    for (const path of JSON.parse(readFileSync(removals, 'utf8')) as string[]) {
      // The list may have been left by another run, so nothing goes on its word that is not in the tree.
      const parent = attempt(() => realpathSync(dirname(join(root, path))));
      if (path === '' || (parent && isInside(root, parent))) rmSync(join(root, path), { recursive: true, force: true });
    }
    rmSync(removals);
  }
  if (existsSync(filesOfUpdate(update))) moveInto(filesOfUpdate(update), tree);
  rmSync(update, { recursive: true });
}

function moveInto(from: string, to: string): void {
  if (![to, from].every((path) => lstatSync(path, { throwIfNoEntry: false })?.isDirectory()))
    return renameSync(from, to);
  for (const name of readdirSync(from)) moveInto(join(from, name), join(to, name));
}
