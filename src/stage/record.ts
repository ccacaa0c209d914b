import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt } from '../support/errors.js';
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

/** Changes when a source does. It tells a reader that the stage is behind; nothing is reused on its word. */
export function fingerprint(projectFolder: string, sources: readonly string[]): { digest: string; files: number } {
  const hash = createHash('sha256');
  let files = 0;
  function add(path: string, name: string, isRoot: boolean): void {
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (!stats?.isDirectory()) {
      hash.update(`${name} ${stats?.size} ${stats?.ctimeMs}\0`);
      files++;
    } else if (isRoot || !lstatSync(path).isSymbolicLink()) {
      const children = readdirSync(path).sort();
      const skipped = skippedNames(children);
      // An empty folder ships too.
      if (children.length === 0) hash.update(`${name}/\0`);
      for (const child of children) if (!skipped.includes(child)) add(`${path}/${child}`, `${name}/${child}`, false);
    }
  }
  for (const source of sources) add(resolve(projectFolder, source), source, true);
  return { digest: hash.digest('hex'), files };
}
