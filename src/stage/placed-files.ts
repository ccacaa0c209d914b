import type { BundleEntry } from '../formats/bundle/entry.js';
import { followLinks } from '../formats/bundle/links.js';
import type { InstalledFile } from '../service/files.js';
import type { Host } from '../service/hosts.js';
import { installedFiles } from '../service/installed-files.js';
import type { StagedTree } from './staged-tree.js';

/** What a host has of the staged tree, with each staged link replaced by what it leads to. */
export function placedFiles(tree: StagedTree, host: Host, onBroken: (link: string) => void): InstalledFile[] {
  // A file "holds" its own staged path, so that a copy tells where it is from.
  const entries = tree.files.map((file): BundleEntry => ({
    ...file,
    read: () => Buffer.from(file.target ?? file.path),
  }));
  const followed = followLinks(entries, undefined, onBroken);
  const originals = new Map(followed.map((entry) => [entry.path, entry]));
  const files = followed.map(({ path, kind }) => ({ path, kind: kind === 'executable' ? kind : ('file' as const) }));
  return installedFiles({ service: tree.service, files, extras: tree.manifest.extras, host }).map((file) =>
    file.source === undefined ? file : { ...file, source: originals.get(file.source)?.read().toString() },
  );
}
