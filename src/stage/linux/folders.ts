import { posix } from 'node:path';
import type { InstalledFile } from '../../service/files.js';
import type { Service } from '../../service/service.js';

/** A folder of the service user's in which an installer, as root, writes. */
export interface GuardedFolder {
  readonly path: string;
  /** Relative paths of the files and links that we ship in it. */
  readonly files: readonly string[];
  /** The same for folders. */
  readonly folders: readonly string[];
}

/** What each name in one folder is, in the words of rpm's Lua. The folder's path is `top` and then `rest`. */
export interface FolderKinds {
  readonly top: string;
  readonly rest: string;
  readonly kinds: Readonly<Record<string, string>>;
}

/** The installed folders that the service user owns, parents first. */
export function serviceFolders(service: Service, installed: readonly InstalledFile[]): InstalledFile[] {
  const { user, group } = service.settings.vars;
  return ofAccount(service, installed).filter(
    (entry) => entry.type === 'directory' && entry.owner === user && entry.group === group,
  );
}

/** What the service's user or group owns. Where that is root, most of what root owns is not the account's. */
function ofAccount({ paths, settings: { vars } }: Service, entries: readonly InstalledFile[]): InstalledFile[] {
  const homes = [paths.config, paths.data, paths.logs, ...vars['create-dirs']];
  const prefixes = homes.map((home) => posix.join(home, '/'));
  const isOurs = (name: string, ours: string, path: string): boolean =>
    name === ours && (name !== 'root' || prefixes.some((prefix) => `${path}/`.startsWith(prefix)));
  return entries.filter(
    ({ path, type, shared, owner, group }) =>
      type !== 'link' && !shared && (isOurs(owner, vars.user, path) || isOurs(group, vars.group, path)),
  );
}

/** The arguments of each call of `own_files`, children first, since a folder that is handed over can change. */
export function ownedFiles(service: Service, entries: readonly InstalledFile[]): string[][] {
  const calls = new Map<string, string[]>();
  for (const { path, owner, group } of ofAccount(service, entries)) {
    const place = [`${owner}:${group}`, posix.dirname(path)];
    const call = calls.get(place.join()) ?? place;
    calls.set(place.join(), call);
    call.push(posix.basename(path));
  }
  return [...calls.values()].reverse();
}

/** The folder that holds this path, of the two in which paths may change their kind between versions. */
function topOf({ paths }: Service, path: string): string | undefined {
  return [paths.app, paths.config].find((top) => path[top.length] === '/' && path.startsWith(top));
}

/** The arguments of each call of preinst's `make_way`. The app's many files and folders need none. */
export function dpkgWays(service: Service, entries: readonly InstalledFile[]): string[][] {
  return entries.flatMap(({ path, type }) => {
    const top = topOf(service, path);
    const needed = top === service.paths.config || (top !== undefined && type === 'link');
    return needed ? [[type === 'directory' ? 'folder' : type, path]] : [];
  });
}

/** Parents first. */
export function rpmKinds(service: Service, entries: readonly InstalledFile[]): FolderKinds[] {
  const folders = new Map<string, { top: string; kinds: [string, string][] }>();
  for (const { path, type } of entries) {
    const top = topOf(service, path);
    if (top === undefined) continue;
    const slash = path.lastIndexOf('/');
    const parent = path.slice(0, slash);
    const folder = folders.get(parent) ?? { top, kinds: [] };
    folders.set(parent, folder);
    folder.kinds.push([path.slice(slash + 1), type === 'file' ? 'regular' : type]);
  }
  return [...folders].map(([path, { top, kinds }]) => ({
    top,
    rest: path.slice(top.length),
    kinds: Object.fromEntries(kinds),
  }));
}

export function outermost(folders: readonly InstalledFile[]): string[] {
  const paths = folders.map(({ path }) => path);
  return paths.filter((path) => !paths.some((other) => path.startsWith(`${other}/`)));
}

export function guardedFolders(
  folders: readonly InstalledFile[],
  installed: readonly InstalledFile[],
): GuardedFolder[] {
  return outermost(folders).flatMap((path) => {
    const inside = installed.filter((entry) => entry.path.startsWith(`${path}/`));
    const relative = (isFolder: boolean): string[] =>
      inside
        .filter(({ type }) => (type === 'directory') === isFolder)
        .map((entry) => entry.path.slice(path.length + 1));
    return inside.length > 0 ? [{ path, files: relative(false), folders: relative(true) }] : [];
  });
}
