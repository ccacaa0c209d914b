import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import minVersion from 'semver/ranges/min-version.js';
import { readPieces, slicePiece, wholeFile, type Piece } from '../formats/pieces.js';
import { readShebang, SHEBANG_BYTES } from '../formats/shebang.js';
import type { Project } from '../project/project.js';
import { parsePackageJson } from '../resolve/package-json.js';
import { attempt } from '../support/errors.js';
import type { CommandWord } from './command-files.js';
import type { HostNeeds, TreeFile } from './composition.js';

const HOST_NODE = /^((\/usr)?\/bin\/)?node(js)?$/;

/** Whether the command runs the host's Node, and then the version that the code asks for. */
export function nodeNeeds(
  project: Project,
  command: readonly CommandWord[],
  files: readonly TreeFile<Piece>[],
): HostNeeds['node'] {
  if (!HOST_NODE.test(programOf(command) ?? '')) return undefined;
  // A package further down may ask for more than it needs, and npm does not enforce that either.
  const entry = command.find(({ file }) => file)?.file?.path ?? '';
  const manifests = files
    .filter(({ path }) => path.startsWith('lib/') && path.endsWith('/package.json'))
    .filter(({ path }) => path.split('/').length === 3 || entry.startsWith(`${posix.dirname(path)}/`));
  const ofProject = join(project.folder, 'package.json');
  const shipped = manifests.flatMap(({ content }) => enginesOf(content));
  const [strictest] = (shipped.length === 0 && existsSync(ofProject) ? enginesOf(wholeFile(ofProject)) : shipped).sort(
    (a, b) => b.lowest.compare(a.lowest),
  );
  if (!strictest?.lowest.compare('0.0.0')) return {};
  const { major, minor, patch } = strictest.lowest;
  return { range: strictest.range, minimum: `${major}.${minor}.${patch}` };
}

/** The name of what runs in the end, after `#!` or `env`. */
function programOf([first, ...args]: readonly CommandWord[]): string | undefined {
  if (first?.file) return readShebang(readPieces([slicePiece(first.file.content, 0, SHEBANG_BYTES)]))?.name;
  return posix.basename(first?.word ?? '') === 'env' ? args.find(({ word }) => !/^-|=/.test(word))?.word : first?.word;
}

/** As npm does, this passes over a range that it cannot read. */
function enginesOf(manifest: Piece): { range: string; lowest: NonNullable<ReturnType<typeof minVersion>> }[] {
  const range = attempt(() => parsePackageJson(readPieces([manifest])).nodeRange);
  const lowest = range && attempt(() => minVersion(range, { loose: true }));
  return lowest ? [{ range, lowest }] : [];
}
