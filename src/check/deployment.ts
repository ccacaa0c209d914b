import { closeSync, openSync, readSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readShebang, SHEBANG_BYTES, type Shebang } from '../formats/shebang.js';
import { FAMILIES } from '../project/schema/hooks.js';
import { HOSTS, type Host } from '../service/hosts.js';
import { launchOf, type Launch } from '../service/launch.js';
import type { Paths } from '../service/layout.js';
import { placedFiles } from '../stage/placed-files.js';
import { readStagedFile, type StagedTree } from '../stage/staged-tree.js';

/** Absolute, with nothing to tidy; finding Node's modules asks for many thousands of these. */
const NORMAL_PATH = /^(\/[^./\\][^/\\]*)+$/;

const WINDOWS_TARGETS = ['windows', 'msi'];
const IMAGE_TARGETS = ['image', 'oci'];

/** Whether a target installs on a Linux machine, where no container engine has a say. */
export function installsOnLinux(target: string): boolean {
  return ![...WINDOWS_TARGETS, ...IMAGE_TARGETS].includes(target);
}

/** The hosts on which the service's files differ. */
export function hostsOf(tree: StagedTree, targets: readonly string[]): Host[] {
  const hosts: Host[] = [HOSTS.debian];
  if (tree.files.some(({ path }) => path.startsWith(`${HOSTS.image.overlay}/config/`))) hosts.push(HOSTS.image);
  if (targets.some((target) => WINDOWS_TARGETS.includes(target))) hosts.push(HOSTS.windows);
  return hosts;
}

/** The staged files where the running service finds them, on one kind of host. */
export class Deployment {
  readonly paths: Paths;
  readonly launch: Launch;
  /** Staged paths by installed path. */
  private readonly files = new Map<string, string>();

  constructor(
    readonly tree: StagedTree,
    readonly host: Host,
  ) {
    this.paths = host.paths(tree.service);
    this.launch = launchOf(tree, host);
    // The service finds nothing behind a broken link.
    for (const { path, source } of placedFiles(tree, host, () => {})) if (source) this.files.set(path, source);
  }

  absolute(path: string, from: string = this.launch.folder): string {
    if (NORMAL_PATH.test(path)) return path;
    const slashed = this.host.isWindows ? path.replaceAll('\\', '/') : path;
    return posix.join(/^([A-Za-z]:)?\//.test(slashed) ? '' : from, slashed).replace(/(?<=.)\/$/, '');
  }

  /** The staged file that is installed at `path`. */
  staged(path: string): string | undefined {
    return this.files.get(this.absolute(path));
  }

  read(path: string): Buffer | undefined {
    const staged = this.staged(path);
    return staged === undefined ? undefined : readStagedFile(this.tree, staged);
  }

  /** What runs a program, if that is a shipped script. One without a slash is found on the PATH. */
  shebangOf(program: string): Shebang | undefined {
    const staged = program.includes('/') ? this.staged(program) : undefined;
    if (staged === undefined) return undefined;
    const bytes = Buffer.alloc(SHEBANG_BYTES);
    const descriptor = openSync(join(this.tree.folder, staged), 'r');
    try {
      return readShebang(bytes.subarray(0, readSync(descriptor, bytes)));
    } finally {
      closeSync(descriptor);
    }
  }

  /** Where the file at `path` really is, if links below lib/ lead to it. */
  withoutLinks(path: string): string {
    const staged = this.staged(path);
    return staged?.startsWith('lib/') ? `${this.paths.app}/${staged}` : path;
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
    return this.isInOwnFolders(path) && !this.hooksMention(posix.basename(this.absolute(path)));
  }

  isInOwnFolders(path: string): boolean {
    return [this.paths.app, this.paths.config].some((folder) => this.absolute(path).startsWith(`${folder}/`));
  }

  /** The packages that ours depends on count as hooks. */
  hooksMention(text: string | RegExp): boolean {
    const blocks = FAMILIES.flatMap((family) => Object.values(this.tree.manifest.hooks[family]).flat());
    return blocks.some(({ lines }) =>
      lines.some((line) => (typeof text === 'string' ? line.includes(text) : text.test(line))),
    );
  }
}
