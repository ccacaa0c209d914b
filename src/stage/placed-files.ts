import type { BundleEntry } from '../formats/bundle/entry.js';
import { followLinks } from '../formats/bundle/links.js';
import type { InstalledFile, StagedEntry } from '../service/files.js';
import type { Host } from '../service/hosts.js';
import { installedFiles } from '../service/installed-files.js';
import type { StagedTree } from './staged-tree.js';

/** What a host has of the staged tree, with each staged link replaced by what it leads to. */
export function placedFiles(tree: StagedTree, host: Host, onBroken: (link: string) => void): InstalledFile[] {
  const request = { service: tree.service, files: tree.files, extras: tree.manifest.extras, host };
  if (!tree.files.some(({ kind }) => kind === 'link')) return installedFiles(request);
  // A file "holds" its own staged path, so that a copy tells where it is from.
  const entries = tree.files.map(({ path, kind, size, target }): BundleEntry => {
    return { path, kind, size, read: () => Buffer.from(target ?? path) };
  });
  const files = followLinks(entries, undefined, onBroken) as readonly (BundleEntry & StagedEntry)[];
  const staged = new Set(entries);
  const originals = new Map(
    files.filter((file) => !staged.has(file)).map((copy) => [copy.path, copy.read().toString()]),
  );
  return installedFiles({ ...request, files }).map((file) => {
    const source = originals.get(file.source ?? '');
    return source === undefined ? file : { ...file, source };
  });
}
