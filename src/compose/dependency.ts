import { statSync } from 'node:fs';
import { withBundle, type BundleEntry } from '../formats/bundle/bundle.js';
import { zipMentions } from '../formats/zip/reader.js';
import type { Artifact } from '../resolve/resolution.js';
import { inFile } from '../support/errors.js';

const REFETCH = 'Fetch or build this dependency again.';

export function readDependency<T>(artifact: Artifact, use: (entries: readonly BundleEntry[]) => T): T {
  return inFile(artifact.id, REFETCH, () =>
    withBundle(artifact.roots, ({ entries }) => use(entries), { keep: artifact.keep }),
  );
}

export function isJarFile({ roots: [root = ''], roots }: Artifact): boolean {
  return roots.length === 1 && /\.[jw]ar$/i.test(root) && statSync(root).isFile();
}

/** False where no entry's name matches, which for most jars spares reading the entries. */
export function mayHold(artifact: Artifact, pattern: RegExp): boolean {
  return !isJarFile(artifact) || inFile(artifact.id, REFETCH, () => zipMentions(artifact.roots[0] ?? '', pattern));
}
