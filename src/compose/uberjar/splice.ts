import { crc32 } from 'node:zlib';
import { checkEntryCount } from '../../formats/archive-limits.js';
import type { BundleEntry } from '../../formats/bundle/bundle.js';
import { followLinks } from '../../formats/bundle/links.js';
import { JAR_MANIFEST, writeJarManifest } from '../../formats/jar-manifest.js';
import { dosTime, type ZipTime } from '../../formats/zip/entry.js';
import type { ZipWriter } from '../../formats/zip/writer.js';
import type { Artifact } from '../../resolve/resolution.js';
import type { JarSummary } from '../composition.js';
import { isEditorBackup } from '../editor-backups.js';
import { readDependency } from '../dependency.js';
import { UNMERGEABLE } from './built-in-mergers.js';
import { joinManifests } from './manifest.js';
import { mergerLookup } from './mergers.js';
import type { JarPlan } from './plan.js';
import type { Copy, Merger } from './strategies.js';

// Signatures would no longer match, an index would hide classes, and the jar is no module.
const DROPPED = /^(META-INF\/([^/]*\.(SF|RSA|DSA|EC)|SIG-[^/]*|INDEX\.LIST|MANIFEST\.MF)|module-info\.class)$/i;

const VERSIONED = /^META-INF\/versions\/\d+\/(?!module-info\.class$)(.*[^/])$/;

interface Merge {
  readonly merger: Merger;
  readonly time: ZipTime;
  readonly copies: (Copy & { readonly dependency: string })[];
}

/** Writes the dependencies' entries into one jar. The first entry of a name wins, unless that name is merged. */
export function spliceJar(
  plan: JarPlan,
  zip: ZipWriter,
): Pick<JarSummary, 'runs' | 'merged' | 'conflicts' | 'unmerged' | 'backups'> {
  const exclusions = plan.exclusions.map((pattern) => new RegExp(pattern));
  const mergerOf = mergerLookup(plan.mergeRules);
  const written = new Map<string, { readonly dependency: string; readonly crc: number }>();
  const { sections, multiRelease } = joinManifests(plan);
  const firstVersionedBy = new Map<string, string>();
  const merges = new Map<string, Merge>();
  const conflicts = new Map<string, { kept: string; dropped: string; classes: string[] }>();
  const unmerged = new Set<string>();
  const backups: string[] = [];
  const sourceTime = { time: dosTime(plan.time) };
  // Clojure uses a compiled class only when it is newer than its source.
  const classTime = { time: dosTime(plan.time + 2) };
  const timeOf = (entry: BundleEntry): ZipTime =>
    entry.zipped?.entry ?? (entry.path.endsWith('.class') ? classTime : sourceTime);
  const crcOf = (entry: BundleEntry): number => entry.zipped?.entry.crc ?? crc32(entry.read());

  function noteConflict(name: string, kept: string, dropped: string): void {
    const key = `${kept}\0${dropped}`;
    const conflict = conflicts.get(key) ?? { kept, dropped, classes: [] };
    conflicts.set(key, conflict);
    conflict.classes.push(name);
  }

  /** In a multi-release jar a versioned entry hides the plain one, but on a classpath only that of its own such jar. */
  function wouldHideAnother(name: string, artifact: Artifact): boolean {
    const plain = multiRelease.size > 0 ? VERSIONED.exec(name)?.[1] : undefined;
    if (plain === undefined) return false;
    if (!multiRelease.has(artifact)) return true;
    const owner = firstVersionedBy.get(plain) ?? written.get(plain)?.dependency ?? artifact.id;
    firstVersionedBy.set(plain, owner);
    return owner !== artifact.id;
  }

  function add(entry: BundleEntry, artifact: Artifact): void {
    const { id: dependency } = artifact;
    const { path, zipped } = entry;
    const isFile = entry.kind !== 'directory';
    const name = isFile ? path : `${path}/`;
    if (DROPPED.test(name) || exclusions.some((pattern) => pattern.test(name))) return;
    if (wouldHideAnother(name, artifact)) return;
    if (!zipped && isEditorBackup(name)) {
      // Those under ext/ are reported when it is gathered.
      if (!name.startsWith('ext/')) backups.push(`${dependency}!${name}`);
      return;
    }
    const merger = isFile ? mergerOf(name) : undefined;
    if (merger) {
      const merge = merges.get(name) ?? { merger, time: timeOf(entry), copies: [] };
      merges.set(name, merge);
      merge.copies.push({ dependency, file: `${dependency}!${name}`, content: entry.read() });
      return;
    }
    const first = written.get(name);
    if (first) {
      const isClass = name.endsWith('.class') && !name.endsWith('/module-info.class');
      if (isClass && first.dependency !== dependency && first.crc !== crcOf(entry))
        noteConflict(name, first.dependency, dependency);
      else if (UNMERGEABLE.test(name) && first.crc !== crcOf(entry)) unmerged.add(name);
      return;
    }
    written.set(name, { dependency, crc: crcOf(entry) });
    checkEntryCount(written.size);
    if (zipped) zip.addCompressed(name, zipped.entry, zipped.archive.compressed(zipped.entry));
    else zip.add(name, entry.read(), timeOf(entry));
  }

  zip.add(JAR_MANIFEST, writeJarManifest(sections), sourceTime);
  const runs = plan.artifacts.map((artifact) => {
    const before = zip.count;
    readDependency(artifact, (entries) => {
      for (const entry of followLinks(entries)) add(entry, artifact);
    });
    return { dependency: artifact.id, entries: zip.count - before };
  });

  const merged: Record<string, string[]> = {};
  for (const [name, { merger, time, copies }] of merges) {
    const [only, second] = copies;
    zip.add(name, only && !second ? only.content : merger(copies), time);
    merged[name] = copies.map(({ dependency }) => dependency);
  }
  return { runs, merged, conflicts: [...conflicts.values()], unmerged: [...unmerged], backups };
}
