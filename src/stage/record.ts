import { lstatSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { BundleEntry } from '../formats/bundle/bundle.js';
import { attempt } from '../support/errors.js';
import { changeTimeIn } from '../support/facts.js';
import { tryReadJson } from '../support/files.js';
import { sha256 } from '../support/hash.js';
import { skippedNames } from '../support/own-names.js';

/** Outside the committed files, because it names this machine's folders. Losing it costs only time. */
export const RECORD_FILE = '.git/ezbake-stage.json';

/** The flags that a stage was made with. */
export interface Invocation {
  readonly profiles: readonly string[];
  readonly set: readonly string[];
  readonly repositories: readonly string[];
  readonly offline: boolean;
}

export interface StageRecord {
  readonly commit: string;
  readonly invocation: Invocation;
  /** The local files and folders that were read. */
  readonly sources: readonly string[];
  readonly fingerprint: string;
}

export function readRecord(tree: string): StageRecord | undefined {
  const record = tryReadJson<Partial<StageRecord>>(join(tree, RECORD_FILE));
  return record?.invocation && Array.isArray(record.sources) ? (record as StageRecord) : undefined;
}

export function writeRecord(tree: string, record: StageRecord): void {
  writeFileSync(join(tree, RECORD_FILE), JSON.stringify(record));
}

/**
 * Changes when a source does. It tells a reader that the stage is behind; nothing is reused on its word.
 * What has just been `listed` counts as it was then.
 */
export function fingerprint(
  projectFolder: string,
  sources: readonly string[],
  listed: readonly BundleEntry[] = [],
): { digest: string; files: number } {
  const known = new Map<string | undefined, BundleEntry>();
  for (const entry of listed) known.set(entry.range?.file ?? entry.listing?.location, entry);
  let [text, files] = ['', 0];
  function addFile(name: string, size?: number, changeTime?: number | string): void {
    text += `${name} ${size} ${changeTime}\0`;
    files++;
  }
  function addFolder(path: string, name: string, children: readonly string[]): void {
    const skipped = skippedNames(children);
    // An empty folder ships too.
    if (children.length === 0) text += `${name}/\0`;
    for (const child of children) if (!skipped.includes(child)) add(path + sep + child, `${name}/${child}`, false);
  }
  function add(path: string, name: string, isRoot: boolean): void {
    const { range, listing } = known.get(path) ?? {};
    if (range?.stamp) return addFile(name, range.length, changeTimeIn(range.stamp));
    if (listing) return addFolder(path, name, listing.names);
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (!stats?.isDirectory()) addFile(name, stats?.size, stats?.ctimeMs);
    else if (isRoot || !lstatSync(path).isSymbolicLink()) addFolder(path, name, readdirSync(path).sort());
  }
  for (const source of sources) add(resolve(projectFolder, source), source, true);
  return { digest: sha256(text), files };
}
