import {
  closeSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { HookBlock } from '../compose/composition.js';
import { readPieces } from '../formats/pieces.js';
import type { Family } from '../project/schema/hooks.js';
import { cpuOf } from '../service/cpus.js';
import { HOSTS } from '../service/hosts.js';
import { installedFiles } from '../service/installed-files.js';
import { copyStagedTree, type StagedTree } from '../stage/staged-tree.js';
import { describePlace, EzbakeError } from '../support/errors.js';
import type { Environment, Reporter } from '../support/reporter.js';
import { compareText } from '../support/text.js';
import type { Addition } from './contents.js';
import { PASSPHRASE_VARIABLE } from './signing.js';

export interface HookOptions {
  readonly scratch: string;
  readonly env: Environment;
  readonly reporter: Reporter;
}

const SHOWN_LINES = 20;
const SHOWN_BYTES = 8192;

/** Runs one family's `install` hooks in a copy of the staged tree, and lists what they wrote under DESTDIR. */
export async function runInstallHooks(tree: StagedTree, family: Family, options: HookOptions): Promise<Addition[]> {
  const folder = join(realpathSync(options.scratch), `hooks-${family}-${cpuOf(tree.service.settings).deb}`);
  mkdirSync(folder);
  if (/^[\w./:\\-]+$/.test(folder)) return runIn(folder, tree, family, options);
  // Hooks seldom quote $DESTDIR, so they get a way to it that the shell does not split.
  const temporary = mkdtempSync(join(tmpdir(), 'ezbake-'));
  try {
    symlinkSync(folder, join(temporary, 'hooks'));
    return await runIn(join(temporary, 'hooks'), tree, family, options);
  } finally {
    rmSync(temporary, { recursive: true });
  }
}

async function runIn(folder: string, tree: StagedTree, family: Family, options: HookOptions): Promise<Addition[]> {
  const { service, manifest, files } = tree;
  const [cwd, destination, log] = [join(folder, 'tree'), join(folder, 'root'), join(folder, 'log')];
  await copyStagedTree(tree, cwd);

  // Hooks written for lein-ezbake expect the service's folders to be there.
  const installed = installedFiles({ service, files, extras: manifest.extras, host: HOSTS[family], init: 'both' });
  const prepared = new Set(installed.filter(({ type }) => type === 'directory').map(({ path }) => path));
  for (const path of prepared) mkdirSync(join(destination, path), { recursive: true });

  const env = {
    ...options.env,
    [PASSPHRASE_VARIABLE]: undefined,
    DESTDIR: destination,
    PWD: cwd,
    SOURCE_DATE_EPOCH: String(service.time),
  };
  for (const block of manifest.hooks[family].install) {
    const lines = block.lines.map((line) => `\n  ${line}`).join('');
    options.reporter.info(`Running the ${family} install hook of ${describePlace(block)}:${lines}`);
    await runBlock(block, { cwd, env }, log);
  }
  if (!lstatSync(destination, { throwIfNoEntry: false })?.isDirectory()) {
    throw new EzbakeError(`a ${family} install hook removed DESTDIR itself`, { fix: 'Write only below "$DESTDIR".' });
  }
  return collect({ folders: [realpathSync(folder), folder], prepared }, '');
}

async function runBlock(
  { lines, file, line }: HookBlock,
  options: { cwd: string; env: Environment },
  log: string,
): Promise<void> {
  const { execa } = await import('execa');
  // A file and not a pipe, which a program left running in the background would hold open.
  const output = openSync(log, 'w') as 1;
  const result = await execa('bash', ['-e', '-c', `umask 022; ${lines.join('\n')}`, 'install-hook'], {
    ...options,
    extendEnv: false,
    stdio: ['ignore', output, output],
    reject: false,
  }).finally(() => closeSync(output));
  if (!result.failed) return;
  const skip = 'or pass --no-install-hooks to build without it.';
  if (result.code === 'ENOENT') {
    throw new EzbakeError('the install hook needs bash, which is not on the PATH', {
      file,
      line,
      fix: `Install bash, ${skip}`,
    });
  }
  const cause = result.exitCode === undefined ? (result.signal ?? result.code) : `exit status ${result.exitCode}`;
  throw new EzbakeError(`the install hook failed with ${cause}`, {
    file,
    line,
    details: lastLines(log),
    fix: `Correct the hook, ${skip}`,
  });
}

function lastLines(file: string): string[] {
  const { size } = statSync(file);
  const length = Math.min(size, SHOWN_BYTES);
  const text = readPieces([{ file, start: size - length, length }]).toString();
  return text.split('\n').filter(Boolean).slice(-SHOWN_LINES);
}

interface HookFolders {
  /** Holds the copy of the tree, and DESTDIR as `root`: its real path, and the one that hooks were given. */
  readonly folders: readonly [string, string];
  /** Made by us, so of interest only for what is in them. */
  readonly prepared: ReadonlySet<string>;
}

/** Links are listed as links and never followed, so none pulls in a file of the build machine. */
function collect(places: HookFolders, parent: string): Addition[] {
  const { folders, prepared } = places;
  const destination = join(folders[0], 'root');
  return readdirSync(join(destination, parent))
    .sort(compareText)
    .flatMap((name): Addition[] => {
      const path = `${parent}/${name}`;
      const refuse = (what: string, fix: string): EzbakeError =>
        new EzbakeError(`an install hook wrote ${path}, ${what}`, { fix });
      const file = join(destination, path);
      const stats = lstatSync(file, { throwIfNoEntry: false });
      if (!stats) throw refuse('whose name is not UTF-8', 'Rename it.');
      if (stats.isFile()) {
        return [{ path, type: 'file', mode: stats.mode & 0o7777, content: { file, start: 0, length: stats.size } }];
      }
      if (stats.isDirectory()) {
        const inside = collect(places, path);
        if (prepared.has(path) && inside.length === 0) return [];
        // A folder inherits its set-group-id bit from the build machine's.
        return [{ path, type: 'directory', mode: prepared.has(path) ? 0o755 : stats.mode & 0o1777 }, ...inside];
      }
      if (!stats.isSymbolicLink()) throw refuse('which is a device, socket or pipe', 'Have the hook remove it.');
      const written = readlinkSync(file);
      const root = folders.map((folder) => join(folder, 'root')).find((each) => written.startsWith(`${each}/`));
      const target = written.slice(root?.length);
      if (folders.some((folder) => target.startsWith(folder)))
        throw refuse('a link into the folder that it ran in', 'Copy the file instead.');
      return [{ path, type: 'link', mode: 0o777, target }];
    });
}
