import { existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt, EzbakeError } from '../support/errors.js';
import { settle, withFacts } from '../support/facts.js';
import { tryReadJson } from '../support/files.js';
import type { Reporter } from '../support/reporter.js';
import { trimCache } from './cache.js';
import { acquireLock } from './lock.js';
import { MANIFEST_FILE, METADATA_FILE, type Manifest } from './manifest.js';
import { RECORD_FILE } from './record.js';
import { applyUpdate } from './update.js';

/** A project's `target` folder, held by one run at a time. */
export interface Workspace {
  /** The staged tree, which may not exist yet. */
  readonly staging: string;
  /** A folder that outlasts this run, for what is only worth time. */
  readonly cache: string;
  /** A new, empty folder that lasts as long as this run. */
  scratch(): string;
  /** Applies an update to the staged tree, so that nobody sees a mix of the old and the new. */
  publish(update: string): void;
}

export function stagingFolder(projectFolder: string): string {
  return join(projectFolder, 'target', 'staging');
}

/** Holds the lock, the caches and work in progress. */
export function workspaceHome(projectFolder: string): string {
  return join(projectFolder, 'target', '.ezbake');
}

export async function withWorkspace<T>(
  projectFolder: string,
  reporter: Reporter,
  use: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const staging = stagingFolder(projectFolder);
  const home = workspaceHome(projectFolder);
  const work = join(home, 'work');
  const replaced = join(home, 'replaced');
  const pending = join(home, 'update');
  const cache = join(home, 'cache');
  const started = Date.now();

  // The tree is updated while it lies aside. If a run is killed meanwhile, the next one finishes that.
  function putBack(): void {
    try {
      if (existsSync(staging)) return;
      if (existsSync(pending)) applyUpdate(pending, replaced);
      if (!existsSync(replaced)) return;
      attempt(() => settle(join(home, 'clock')));
      renameSync(replaced, staging);
    } finally {
      // The tree goes first: without its update it would pass for a whole one.
      for (const left of [replaced, pending].filter(existsSync)) renameSync(left, join(scratch(), 'left'));
    }
  }

  function scratch(): string {
    mkdirSync(work, { recursive: true });
    return mkdtempSync(join(work, 'run-'));
  }

  function tidy(): void {
    putBack();
    try {
      rmSync(work, { recursive: true, force: true });
    } catch {
      // A killed run's child may still be writing there. The next run tries again.
    }
  }

  const release = await acquireLock(join(home, 'lock'), (pid) =>
    reporter.info(`Waiting for another ezbake (process ${pid}) to finish with this project`),
  );
  try {
    tidy();
    const workspace: Workspace = {
      staging,
      cache,
      scratch,
      publish(update) {
        requireOwnStaging(staging);
        if (existsSync(staging)) renameSync(staging, replaced);
        renameSync(update, pending);
        putBack();
      },
    };
    return await withFacts(join(home, 'facts'), () => use(workspace));
  } finally {
    try {
      tidy();
      attempt(() => trimCache(cache, started));
    } finally {
      release();
    }
  }
}

/** For reading a tree whose `target` folder cannot be written, and so cannot change under us either. */
export async function readOnlyWorkspace<T>(
  projectFolder: string,
  use: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const staging = stagingFolder(projectFolder);
  const work = mkdtempSync(join(tmpdir(), 'ezbake-'));
  try {
    return await use({
      staging,
      cache: join(work, 'cache'),
      scratch: () => mkdtempSync(join(work, 'run-')),
      publish() {
        throw new EzbakeError('it cannot be written', {
          file: staging,
          fix: 'Correct its permissions, or pass --from-stage.',
        });
      },
    });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Refuses a staging folder that ezbake did not make. */
export function requireOwnStaging(staging: string): void {
  const stats = lstatSync(staging, { throwIfNoEntry: false });
  if (!stats || (stats.isDirectory() && isOwn(staging))) return;
  const byPlugin = existsSync(join(staging, 'ezbake.rb'));
  throw new EzbakeError(
    `ezbake did not make this ${stats.isSymbolicLink() ? 'link' : 'folder'}, so it will not replace it`,
    {
      file: staging,
      fix: byPlugin ? 'It is what lein-ezbake staged: delete it, or move it away.' : 'Move it away.',
    },
  );
}

function isOwn(staging: string): boolean {
  if (existsSync(join(staging, RECORD_FILE))) return true;
  const manifest = tryReadJson<Partial<Manifest>>(join(staging, MANIFEST_FILE));
  if (manifest?.format !== undefined && manifest.ezbake !== undefined) return true;
  // The manifest command writes this one file where nothing is staged.
  return readdirSync(staging, { recursive: true, encoding: 'utf8' }).every((path) =>
    ['ext', join(METADATA_FILE)].includes(path),
  );
}
