// Installed npm packages, found as Node finds them.
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Keep } from '../formats/bundle/folder-entries.js';
import { NPM_NAME } from '../project/schema/dependencies.js';
import { attempt } from '../support/errors.js';
import { skippedNames } from '../support/own-names.js';
import { isInside } from '../support/paths.js';
import { memo } from './memo.js';
import { parsePackageJson, type PackageJson } from './package-json.js';

/** The outermost package that a path below a node_modules lies in. pnpm's are in its store, `.pnpm`. */
const PACKAGE = /^(\.pnpm\/([^/]+\/)?node_modules\/)?(@[^/]+\/)?[^/@.][^/]*/;
/** What else a node_modules needs: the folders on the way to packages, and the client that Prisma generates. */
const FRAME = /^(@[^/]+|\.bin|\.prisma(\/.*)?|\.pnpm(\/(?!lock\.yaml$)[^/]+(\/node_modules)?(\/@[^/]+)?)?)?$/;

export function moduleFolders(from: string): string[] {
  const own = basename(from) === 'node_modules' ? [] : [join(from, 'node_modules')];
  return dirname(from) === from ? own : [...own, ...moduleFolders(dirname(from))];
}

export function installedIn(modules: string, name: string): string | undefined {
  return existsSync(join(modules, name, 'package.json')) ? realpathSync(join(modules, name)) : undefined;
}

/** The real folder of the package that code in `from` gets by that name. */
export function locate(from: string, name: string): string | undefined {
  if (!NPM_NAME.test(name)) return undefined;
  for (const folder of moduleFolders(from)) {
    const root = installedIn(folder, name);
    if (root !== undefined) return root;
  }
  return undefined;
}

/** An npm package outside node_modules is linked from a folder that someone is working in. */
export const isPublished = (root: string): boolean => /[\\/]node_modules[\\/]/.test(root);

export function tryPackageJson(root: string): PackageJson | undefined {
  return attempt(() => parsePackageJson(readFileSync(join(root, 'package.json'))));
}

/**
 * Narrows `keep` to the installed packages that the folder's own package.json files need in production. Unless
 * `always` is set, a folder that names no development dependency keeps all, since it may hold packages that it does not name.
 */
export function withoutDevelopment(folder: string, keep: Keep, always: boolean): Keep {
  const root = realpathSync(folder);
  // Most folders have no node_modules, and are spared the search.
  let production: Keep | undefined;
  return (path) =>
    keep(path) && (!path.includes('node_modules') || (production ??= productionIn(root, keep, always))(path));
}

/** The folders that hold a package.json, outside any node_modules. */
function sourcesIn(root: string, prefix: string, keep: Keep): string[] {
  const children = readdirSync(join(root, prefix), { withFileTypes: true });
  const names = children.map(({ name }) => name);
  const skipped = ['node_modules', ...skippedNames(names)];
  const folders = children.filter(
    (child) => child.isDirectory() && !skipped.includes(child.name) && keep(prefix + child.name),
  );
  return [
    ...(names.includes('package.json') ? [prefix] : []),
    ...folders.flatMap(({ name }) => sourcesIn(root, `${prefix}${name}/`, keep)),
  ];
}

function productionIn(root: string, keep: Keep, always: boolean): Keep {
  const sources = sourcesIn(root, '', keep);
  const needed = new Set(sources.map((prefix) => resolve(root, prefix)));
  if (!always && ![...needed].some((source) => tryPackageJson(source)?.hasDevelopment)) return () => true;
  for (const user of needed) {
    for (const name of tryPackageJson(user)?.needs.keys() ?? []) {
      const found = locate(user, name);
      if (found !== undefined) needed.add(found);
    }
  }
  // Any other node_modules was put there by a build, and is part of its result.
  const installs = ['', ...sources].map((prefix) => `${prefix}node_modules/`);
  const real = new Map<string, string>();
  const realOf = (path: string): string => memo(real, path, () => attempt(() => realpathSync(join(root, path))) ?? '');
  return (path) => {
    const modules = installs.find((install) => path.startsWith(install));
    if (modules === undefined) return true;
    const rest = path.slice(modules.length);
    const [name] = PACKAGE.exec(rest) ?? [];
    if (name !== undefined) return needed.has(realOf(modules + name));
    if (!rest.startsWith('.bin/')) return FRAME.test(rest);
    return [...needed].some((one) => isPublished(one) === isPublished(realOf(path)) && isInside(one, realOf(path)));
  };
}
