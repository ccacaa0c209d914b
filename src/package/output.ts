import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { attempt, errorCode, EzbakeError } from '../support/errors.js';
import { hashFile, sha256 } from '../support/hash.js';
import { compareText } from '../support/text.js';
import { hasPackageEnding } from './registry.js';

export interface BuiltPackage {
  readonly target: string;
  /** Absolute. */
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
}

export interface BuildOutputs {
  readonly packages: readonly BuiltPackage[];
  /** The path of SHA256SUMS. */
  readonly checksums: string;
  /** The path of its detached signature. */
  readonly signature?: string;
}

export interface PendingPackage {
  readonly target: string;
  /** Within the output folder, with forward slashes. */
  readonly path: string;
  write(destination: string): Promise<void>;
}

export interface PublishOptions {
  /** The least and the most folders that lie between the output folder and a package. */
  readonly depths: Depths;
  readonly sign?: (checksums: Buffer) => Promise<string>;
}

type Depths = readonly [number, number];

export const CHECKSUMS = 'SHA256SUMS';
const PARTIAL = '.ezbake-partial';

/**
 * Writes everything under temporary names, and renames only once all of it is whole.
 * The caller holds the folder's lock, so any temporary file that is there was left by a run that died.
 */
export async function publish(
  output: string,
  pending: readonly PendingPackage[],
  { depths, sign }: PublishOptions,
): Promise<BuildOutputs> {
  const madeFolders: string[] = [];
  removePartials(output, depths);
  try {
    const packages: BuiltPackage[] = [];
    for (const { target, path: name, write } of pending) {
      const path = join(output, name);
      const rival = packages.find((other) => other.path === path);
      if (rival)
        throw new EzbakeError(`${rival.target} and ${target} would both write ${name}`, { fix: 'Leave one out.' });
      for (let folder = dirname(path); !existsSync(folder); folder = dirname(folder)) madeFolders.push(folder);
      mkdirSync(dirname(path), { recursive: true });
      const partial = partialOf(path);
      await write(partial);
      packages.push({ target, path, size: statSync(partial).size, sha256: hashFile(partial) });
    }
    const checksums = join(output, CHECKSUMS);
    const signature = `${checksums}.asc`;
    const sums = Buffer.from(listChecksums(output, depths, packages));
    writeFileSync(partialOf(checksums), sums);
    if (sign) writeFileSync(partialOf(signature), await sign(sums));

    const finals = [...packages.map(({ path }) => path), checksums, ...(sign ? [signature] : [])];
    finals.forEach(checkReplaceable);
    // Should the run die among the renames, these are missing and not wrong.
    rmSync(signature, { force: true });
    if (!existsSync(checksums) || hashFile(checksums) !== sha256(sums)) rmSync(checksums, { force: true });
    for (const path of finals) renameSync(partialOf(path), path);
    return { packages, checksums, ...(sign && { signature }) };
  } catch (error) {
    removePartials(output, depths);
    for (const folder of madeFolders.sort().reverse()) attempt(() => rmdirSync(folder));
    throw error;
  }
}

function partialOf(path: string): string {
  return join(dirname(path), `.${basename(path)}${PARTIAL}`);
}

function checkReplaceable(file: string): void {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    throw new EzbakeError('a folder has the name of this output', {
      file,
      fix: 'Move it away, or pass another --output.',
    });
  }
}

/** Relative to `folder`. Hidden folders are not entered. */
function entriesAt(folder: string, [least, most]: Depths): string[] {
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    // A plain file, a broken link, or someone else's folder, such as lost+found.
    if (['ENOTDIR', 'ENOENT', 'EACCES', 'ELOOP'].includes(errorCode(error) ?? '')) return [];
    throw error;
  }
  const deeper = names
    .filter((name) => most > 0 && !name.startsWith('.'))
    .flatMap((name) => entriesAt(join(folder, name), [least - 1, most - 1]).map((path) => `${name}/${path}`));
  return least > 0 ? deeper : [...names, ...deeper];
}

function removePartials(output: string, [, most]: Depths): void {
  for (const path of entriesAt(output, [0, most])) {
    if (path.endsWith(PARTIAL)) rmSync(join(output, path), { force: true });
  }
}

/** Earlier packages are hashed again, so that the list is true of them as they are now. */
function listChecksums(output: string, depths: Depths, packages: readonly BuiltPackage[]): string {
  const sums = new Map(packages.map(({ path, sha256 }) => [relative(output, path).replaceAll(sep, '/'), sha256]));
  for (const path of entriesAt(output, depths)) {
    const file = join(output, path);
    const isPackage =
      hasPackageEnding(path) && !/(^|\/)\.|\n/.test(path) && statSync(file, { throwIfNoEntry: false })?.isFile();
    if (isPackage && !sums.has(path)) sums.set(path, hashFile(file));
  }
  return [...sums]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, sum]) => `${sum}  ${path}\n`)
    .join('');
}
