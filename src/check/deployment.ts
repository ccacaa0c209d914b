import { posix } from 'node:path';
import { FAMILIES } from '../project/schema/hooks.js';
import { HOSTS, type Host } from '../service/hosts.js';
import type { Paths } from '../service/layout.js';
import { placedFiles } from '../stage/placed-files.js';
import type { StagedTree } from '../stage/staged-tree.js';

/** The hosts on which the service's files differ. */
export function hostsOf(tree: StagedTree, targets: readonly string[]): Host[] {
  const hosts: Host[] = [HOSTS.debian];
  if (tree.files.some(({ path }) => path.startsWith(`${HOSTS.image.overlay}/config/`))) hosts.push(HOSTS.image);
  if (targets.some((target) => target === 'windows' || target === 'msi')) hosts.push(HOSTS.windows);
  return hosts;
}

/** The staged files where the running service finds them, on one kind of host. */
export class Deployment {
  readonly paths: Paths;
  /** Staged paths by installed path. */
  private readonly files = new Map<string, string>();

  constructor(
    readonly tree: StagedTree,
    readonly host: Host,
  ) {
    this.paths = host.paths(tree.service);
    // The service finds nothing behind a broken link.
    for (const { path, source } of placedFiles(tree, host, () => {})) if (source) this.files.set(path, source);
  }

  /** The service starts in its app folder. */
  absolute(path: string, from: string = this.paths.app): string {
    const slashed = this.host.isWindows ? path.replaceAll('\\', '/') : path;
    return posix.join(/^([A-Za-z]:)?\//.test(slashed) ? '' : from, slashed).replace(/(?<=.)\/$/, '');
  }

  /** The staged file that is installed at `path`. */
  staged(path: string): string | undefined {
    return this.files.get(this.absolute(path));
  }

  /** All the files below a folder. */
  below(folder: string): { name: string; installed: string; staged: string }[] {
    const prefix = `${this.absolute(folder)}/`;
    return [...this.files]
      .filter(([installed]) => installed.startsWith(prefix))
      .map(([installed, staged]) => ({ name: installed.slice(prefix.length), installed, staged }));
  }

  /** Whether the packages alone decide what is at `path`: it is in our own folders, and no hook names it. */
  controls(path: string): boolean {
    const absolute = this.absolute(path);
    if (![this.paths.app, this.paths.config].some((folder) => absolute.startsWith(`${folder}/`))) return false;
    const name = posix.basename(absolute);
    const blocks = FAMILIES.flatMap((family) => Object.values(this.tree.manifest.hooks[family]).flat());
    return !blocks.some(({ lines }) => lines.some((line) => line.includes(name)));
  }
}
