import { isUtf8 } from 'node:buffer';
import { chmodSync, constants, copyFileSync, lstatSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { localHost, type Host } from '../service/hosts.js';
import { installedFiles } from '../service/installed-files.js';
import { readStagedFile, type StagedTree } from '../stage/staged-tree.js';
import { describePlace, EzbakeError } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { lineAt } from '../support/text.js';
import { relocation, type Relocation } from './relocation.js';

/** The service, laid out below one folder. */
export interface LocalService {
  readonly host: Host;
  readonly relocation: Relocation;
  readonly tmp: string;
}

/** Makes the app and config folders anew. Data and logs stay from run to run. */
export function layOut(tree: StagedTree, root: string, reporter: Reporter): LocalService {
  const { service, files, manifest } = tree;
  const host = localHost(root);
  const paths = host.paths(service);
  const moves = relocation(service, root);
  const tmp = join(root, 'tmp');
  for (const folder of [root, paths.data, paths.logs]) refuseLink(folder);
  for (const folder of [paths.app, paths.config, paths.run, tmp]) rmSync(folder, { recursive: true, force: true });
  for (const folder of [paths.run, tmp, ...service.settings.vars['create-dirs'].map(moves.apply)])
    mkdirSync(folder, { recursive: true });

  for (const { path, type, mode, shared, source = '', target = '' } of installedFiles({
    service,
    files,
    extras: manifest.extras,
    host,
  })) {
    if (shared) continue;
    if (type === 'directory') mkdirSync(path, { recursive: true });
    else if (type === 'link') symlinkSync(target, path);
    else {
      const isConfig = [paths.config, paths.systemConfig].some((folder) => path.startsWith(`${folder}/`));
      if (isConfig) writeFileSync(path, relocatedFile(tree, source, moves, reporter));
      else copyFileSync(join(tree.folder, source), path, constants.COPYFILE_FICLONE);
      chmodSync(path, mode);
    }
  }
  return { host, relocation: moves, tmp };
}

/** A template gets its folders from us. Any other file that names one would fit only a Linux host, and gets a warning. */
function relocatedFile(tree: StagedTree, path: string, moves: Relocation, reporter: Reporter): Buffer {
  const bytes = readStagedFile(tree, path);
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const text = bytes.toString(encoding);
  const file = tree.manifest.files[path]?.source.file ?? path;
  const [named] = text.replace(/^[ \t]*[#;].*/gm, '').matchAll(moves.pattern);
  if (named && !/\.(hbs|erb)$/.test(file)) {
    reporter.warn(
      `${describePlace({ file, line: lineAt(named.input, named.index) })} names ${named[0]}, which only an installed service has. ` +
        `This run reads a copy with ${moves.apply(named[0])} in its place. A variable such as \${LOG_DIR} fits everywhere.`,
    );
  }
  return Buffer.from(moves.apply(text), encoding);
}

function refuseLink(folder: string): void {
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  throw new EzbakeError('this is a link, and a run writes nothing outside the project', {
    file: folder,
    fix: 'Remove the link.',
  });
}
