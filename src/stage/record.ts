import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { FileRange } from '../formats/pieces.js';
import { attempt } from '../support/errors.js';
import { changeTimeIn, sizeIn, type Stamp } from '../support/facts.js';
import { tryReadJson } from '../support/files.js';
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
 * Files that have just been `listed` count as they were then.
 */
export function fingerprint(
  projectFolder: string,
  sources: readonly string[],
  listed: readonly FileRange[] = [],
): { digest: string; files: number } {
  const stamps = new Map<string, Stamp>();
  for (const { file, stamp } of listed) stamps.set(file, stamp);
  const hash = createHash('sha256');
  let [text, files] = ['', 0];
  function addFile(name: string, size?: number, changeTime?: number | string): void {
    text += `${name} ${size} ${changeTime}\0`;
    files++;
  }
  function add(path: string, name: string, isRoot: boolean): void {
    const stamp = stamps.get(path);
    if (stamp !== undefined) return addFile(name, sizeIn(stamp), changeTimeIn(stamp));
    const own = attempt(() => lstatSync(path, { throwIfNoEntry: false }));
    const stats = own?.isSymbolicLink() ? attempt(() => statSync(path)) : own;
    if (!stats?.isDirectory()) return addFile(name, stats?.size, stats?.ctimeMs);
    if (stats !== own && !isRoot) return;
    const children = readdirSync(path).sort();
    const skipped = skippedNames(children);
    // An empty folder ships too.
    hash.update(children.length === 0 ? `${text}${name}/\0` : text);
    text = '';
    for (const child of children) if (!skipped.includes(child)) add(path + sep + child, `${name}/${child}`, false);
  }
  for (const source of sources) add(resolve(projectFolder, source), source, true);
  return { digest: hash.update(text).digest('hex'), files };
}
