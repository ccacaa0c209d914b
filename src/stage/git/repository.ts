// The new stage's repository, as far as it follows from the last one's.
import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../support/errors.js';
import { note, recall, stampOf, type Stamp } from '../../support/facts.js';
import { sha256 } from '../../support/hash.js';
import { treeGit } from './run.js';

export interface Commit {
  readonly id: string;
  readonly tree: string;
}

/** What a repository holds for its last stage. Packs go by their paths below the objects folder, without an ending. */
export interface Holdings {
  /** The last two, newest first. */
  readonly commits: readonly Commit[];
  /** The ids of the last commit's trees and blobs. Each is loose or in `pack`. */
  readonly objects: readonly string[];
  readonly pack?: string;
  /** The commits that were taken from a repository which we did not leave as it was. */
  readonly carried?: string;
}

export const BRANCH = 'refs/heads/main';
// These hold for the user's own git commands, so that `git status` finds the tree clean.
const CONFIG = `[gc]
\tauto = 0
[core]
\trepositoryformatversion = 0
\tbare = false
\tcompression = 0
\tautocrlf = false
\tlogAllRefUpdates = false
`;
const ATTRIBUTES = '* -text -filter -ident -working-tree-encoding -export-ignore -export-subst\n';

interface Listing {
  /** Below the objects folder. */
  readonly objects: readonly string[];
  /** The names beside that folder. */
  readonly others: readonly string[];
}

export interface Repository {
  readonly holdings: Holdings;
  /** What the last tree's repository has, if its objects are as we left them. Only then do any of them stay. */
  readonly untouched?: Listing;
}

/** Makes `folder` a repository that is to be laid over that of the tree `last`. */
export async function createRepository(folder: string, last?: string): Promise<Repository> {
  const repository = join(folder, '.git');
  writeEmptyRepository(repository);
  const empty = { commits: [], objects: [] };
  if (last === undefined || !existsSync(join(last, '.git'))) return { holdings: empty };
  const untouched = attempt(() => survey(last));
  const holdings = recall<Holdings>(last, untouched?.stamp, 'holdings');
  if (holdings) return { holdings, untouched };
  // All that is lost with a damaged repository is the comparison with the last stage.
  return { holdings: { ...empty, ...(await carryHistory(last, repository).catch(() => undefined)) } };
}

/** Starting "git init" would take longer than all the rest of a small commit. */
function writeEmptyRepository(git: string): void {
  for (const folder of ['info', 'objects/pack', 'refs/heads', 'refs/tags'])
    mkdirSync(join(git, folder), { recursive: true });
  writeFileSync(join(git, 'info/attributes'), ATTRIBUTES);
  writeFileSync(join(git, 'HEAD'), `ref: ${BRANCH}\n`);
  writeFileSync(join(git, 'config'), `${CONFIG}\tfilemode = ${keepsModes(join(git, 'HEAD'))}\n`);
}

/** Windows and some mounts make every file executable, or none. */
function keepsModes(file: string): boolean {
  return [0o755, 0o644].every((mode) => {
    attempt(() => chmodSync(file, mode));
    return (statSync(file).mode & 0o100) === (mode & 0o100);
  });
}

/** Call it once the tree is in its place. */
export function noteHoldings(tree: string, holdings: Holdings): void {
  note(tree, survey(tree).stamp, 'holdings', holdings);
}

/** The stamp changes with any object file, and with the last commit. */
function survey(tree: string): Listing & { stamp: Stamp } {
  const git = join(tree, '.git');
  const objects = readdirSync(join(git, 'objects')).flatMap((folder) =>
    readdirSync(join(git, 'objects', folder)).map((name) => `${folder}/${name}`),
  );
  const paths = ['HEAD', BRANCH, ...objects.map((file) => `objects/${file}`)];
  const stamps = paths.map((path) => stampOf(lstatSync(join(git, path))));
  // Removing from a linked folder would reach outside the tree.
  const isStamped =
    [git, join(git, 'objects')].every((folder) => lstatSync(folder).isDirectory()) && !stamps.includes(undefined);
  const others = readdirSync(git).filter((name) => name !== 'objects');
  return { objects, others, stamp: isStamped ? sha256(JSON.stringify([paths, stamps])) : undefined };
}

/** Copies the last two commits, once git has found every object whole. */
async function carryHistory(tree: string, repository: string): Promise<Pick<Holdings, 'commits' | 'carried'>> {
  const git = (args: readonly string[], input?: string): Promise<string> =>
    treeGit(tree, ['-c', 'core.bigFileThreshold=1m', '-c', 'core.fsmonitor=', ...args], { input });
  await git(['fsck', '--no-dangling']);
  const log = await git(['rev-list', '--max-count=2', '--first-parent', '--format=%T', 'HEAD']);
  const commits = [...log.matchAll(/^commit (\w+)\n(\w+)$/gm)].map(([, id = '', root = '']) => ({ id, tree: root }));
  const objects = await git(['rev-list', '--objects', '--no-walk', ...commits.map(({ id }) => id)]);
  const id = await git(
    ['pack-objects', '--quiet', '--window=0', join(repository, 'objects/pack/pack')],
    `${objects}\n`,
  );
  return { commits, carried: `pack/pack-${id}` };
}
