// An update turns the last staged tree into the next: a list of what to remove, and a folder of what to move in.
import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const REMOVALS = 'removals.json';

/** Holds the new and changed files, at their paths in the tree. */
export function filesOfUpdate(update: string): string {
  return join(update, 'files');
}

export function writeRemovals(update: string, paths: readonly string[]): void {
  writeFileSync(join(update, REMOVALS), JSON.stringify(paths));
}

/** Uses up the update. If this is cut short, calling it again does the rest. */
export function applyUpdate(update: string, tree: string): void {
  const removals = join(update, REMOVALS);
  if (existsSync(removals)) {
    for (const path of JSON.parse(readFileSync(removals, 'utf8')) as string[])
      rmSync(join(tree, path), { recursive: true, force: true });
    rmSync(removals);
  }
  if (existsSync(filesOfUpdate(update))) moveInto(filesOfUpdate(update), tree);
  rmSync(update, { recursive: true });
}

function moveInto(from: string, to: string): void {
  if (!lstatSync(to, { throwIfNoEntry: false })?.isDirectory()) return renameSync(from, to);
  for (const name of readdirSync(from)) moveInto(join(from, name), join(to, name));
}
