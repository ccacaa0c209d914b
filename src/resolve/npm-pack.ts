import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import type { Keep } from '../formats/bundle/folder-entries.js';
import { skippedNames } from '../support/own-names.js';
import type { PackageJson } from './package-json.js';

/** The files that `npm pack` would take from a folder, without its bundled packages. No script is run. */
export async function packedFiles(root: string, { packing }: PackageJson): Promise<Keep> {
  const { default: packlist } = await import('npm-packlist');
  // The walk is spared our own results, which can be large.
  const workspaces = skippedNames(readdirSync(root)).map((name) => `${root}/${name}`);
  const tree = { path: root, package: packing, isProjectRoot: true, edgesOut: new Map() };
  const kept = new Set<string>();
  for (const file of await packlist(tree, { prefix: root, workspaces })) {
    for (let path = posix.normalize(file); path !== '.' && !kept.has(path); path = posix.dirname(path)) kept.add(path);
  }
  return (path) => kept.has(path);
}
