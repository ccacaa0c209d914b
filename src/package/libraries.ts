// The shared libraries that a package's native files load from the host.
import { posix } from 'node:path';
import type { StagedTree } from '../stage/staged-tree.js';
import { compareText } from '../support/text.js';
import type { PackageJob } from './packager.js';

export interface Library {
  /** Such as `libc.so.6`. */
  readonly soname: string;
  readonly bits: 32 | 64;
  /** Of its symbols, such as `GLIBC_2.34`. */
  readonly versions: readonly string[];
  /** A staged file that loads it. */
  readonly neededBy: string;
}

/** A JVM has these loaded before any native library that asks for them. */
const OF_THE_JVM = /^lib(jvm|java|jawt|jli)\.so$/;

/** `files` are the package's: what one of them supplies is not needed, nor what a file that is only staged loads. */
export function neededLibraries(
  { manifest, service }: StagedTree,
  files: readonly { readonly path: string; readonly source?: string }[],
): Library[] {
  if (!manifest.native) return [];
  const sources = new Set(files.map(({ source }) => source));
  const supplied = new Set(files.map(({ path }) => posix.basename(path)));
  const libraries = new Map<string, Library>();
  for (const [neededBy, { system, optional, bits, needs, versions }] of Object.entries(manifest.native)) {
    if (system !== 'linux' || optional || !sources.has(neededBy)) continue;
    for (const soname of needs) {
      if (supplied.has(soname) || (service.runtime.usesJava && OF_THE_JVM.test(soname))) continue;
      const known = libraries.get(soname) ?? { soname, bits, neededBy, versions: [] };
      libraries.set(soname, { ...known, versions: [...new Set([...known.versions, ...(versions?.[soname] ?? [])])] });
    }
  }
  return [...libraries.values()].sort((a, b) => compareText(a.soname, b.soname));
}

/** For a format that has no dependencies. */
export function nameHostNeeds(
  { tree, target, options }: PackageJob,
  files: Parameters<typeof neededLibraries>[1],
): void {
  const { node } = tree.manifest;
  const needs = [
    ...(node ? [`Node${node.range ? ` ${node.range}` : ''}`] : []),
    ...neededLibraries(tree, files).map(({ soname }) => soname),
  ];
  if (needs.length > 0) options.reporter.info(`${target.name}: the host must have ${needs.join(', ')}.`);
}
