import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode, EzbakeError } from '../support/errors.js';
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
  readonly fileName: string;
  write(destination: string): Promise<void>;
}

const CHECKSUMS = 'SHA256SUMS';
const PARTIAL = '.ezbake-partial';

/**
 * Writes everything under temporary names, and renames only once all of it is whole.
 * The caller holds the folder's lock, so any temporary file that is there was left by a run that died.
 */
export async function publish(
  output: string,
  pending: readonly PendingPackage[],
  sign?: (checksums: Buffer) => Promise<string>,
): Promise<BuildOutputs> {
  const madeFolders: string[] = [];
  removePartials(output);
  try {
    const packages: BuiltPackage[] = [];
    for (const { target, fileName, write } of pending) {
      const path = join(output, target, fileName);
      if (mkdirSync(dirname(path), { recursive: true })) madeFolders.push(dirname(path));
      const partial = partialOf(path);
      await write(partial);
      packages.push({ target, path, size: statSync(partial).size, sha256: hashFile(partial) });
    }
    const checksums = join(output, CHECKSUMS);
    const signature = `${checksums}.asc`;
    const sums = Buffer.from(listChecksums(output, packages));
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
    removePartials(output);
    for (const folder of madeFolders) if (readdirSync(folder).length === 0) rmdirSync(folder);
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

/** What is in the output folder's subfolders, as `target/name`. */
function targetFiles(output: string): string[] {
  return readdirSync(output)
    .filter((folder) => !folder.startsWith('.'))
    .flatMap((folder) => {
      try {
        return readdirSync(join(output, folder)).map((name) => `${folder}/${name}`);
      } catch (error) {
        // A plain file, a broken link, or someone else's folder, such as lost+found.
        if (['ENOTDIR', 'ENOENT', 'EACCES'].includes(errorCode(error) ?? '')) return [];
        throw error;
      }
    });
}

function removePartials(output: string): void {
  for (const path of [...readdirSync(output), ...targetFiles(output)]) {
    if (path.endsWith(PARTIAL)) rmSync(join(output, path), { force: true });
  }
}

/** Earlier packages are hashed again, so that the list is true of them as they are now. */
function listChecksums(output: string, packages: readonly BuiltPackage[]): string {
  const sums = new Map(packages.map((built) => [`${built.target}/${basename(built.path)}`, built.sha256]));
  for (const path of targetFiles(output)) {
    const file = join(output, path);
    const isPackage =
      hasPackageEnding(path) && !/\/\.|\n/.test(path) && statSync(file, { throwIfNoEntry: false })?.isFile();
    if (isPackage && !sums.has(path)) sums.set(path, hashFile(file));
  }
  return [...sums]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, sum]) => `${sum}  ${path}\n`)
    .join('');
}
