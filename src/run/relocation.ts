import { pathsBelow } from '../service/layout.js';
import type { Service } from '../service/service.js';

/** Turns the folders of an installed service into those of a local run. */
export interface Relocation {
  /** Matches each installed folder, where it is a whole path or the start of one. */
  readonly pattern: RegExp;
  apply(text: string): string;
}

/** `create-dirs` and `tmp-dir` keep their paths, below `root`/other. */
export function relocation({ paths, settings: { vars } }: Service, root: string): Relocation {
  const local = pathsBelow(root);
  const own = (['app', 'config', 'data', 'logs', 'run'] as const).map((key): [string, string] => [
    paths[key],
    local[key],
  ]);
  const others = [...vars['create-dirs'], ...(vars['tmp-dir'] ? [vars['tmp-dir']] : [])]
    .map((path) => path.replace(/\/$/, ''))
    .filter((path) => !own.some(([folder]) => `${path}/`.startsWith(`${folder}/`)));
  const moves = new Map([
    // The project may itself lie in one of those folders.
    [root, root],
    ...own,
    [`/var${paths.run}`, local.run],
    ...others.map((path): [string, string] => [path, `${root}/other${path}`]),
  ]);
  const escaped = [...moves.keys()].map((path) => path.replace(/[^\w/-]/g, '\\$&'));
  const pattern = new RegExp(`(?<![\\w.}-])(?:${escaped.join('|')})(?![\\w.-])`, 'g');
  return { pattern, apply: (text) => text.replace(pattern, (path) => moves.get(path) ?? path) };
}
