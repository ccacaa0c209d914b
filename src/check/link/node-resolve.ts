// Finds a module among the installed files as Node would. Where Node's answer depends on its version, there is none.
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import type { ModuleRequest } from '../../formats/javascript.js';
import { attempt } from '../../support/errors.js';
import type { Deployment } from '../deployment.js';

/** `file` is installed, and `missing` is where Node would look first. Neither is set where there is nothing to follow. */
export interface Resolved {
  readonly file?: string;
  readonly missing?: string;
}

interface PackageJson {
  readonly name?: unknown;
  readonly main?: unknown;
  readonly exports?: unknown;
}

const ENDINGS = ['.js', '.json', '.node'];

export class NodeResolver {
  private readonly packages = new Map<string, PackageJson | undefined>();

  constructor(private readonly deployment: Deployment) {}

  resolve({ specifier, by }: Omit<ModuleRequest, 'line'>, folder: string): Resolved {
    if (isBuiltin(specifier) || /^(#|\w+:|$)/.test(specifier) || (by === 'import' && /[%?#]/.test(specifier)))
      return {};
    if (/^\.{0,2}\/|^\.{1,2}$/.test(specifier)) {
      const path = posix.resolve(folder, specifier);
      const isFolder = /(^|\/)\.{0,2}$/.test(specifier);
      return this.first(by === 'import' ? [path] : this.candidates(path, isFolder), path);
    }
    const [, name = '', subpath = ''] = /^((?:@[^/]*\/)?[^/]*)(.*)$/s.exec(specifier) ?? [];
    for (let above = folder; above !== '/'; above = posix.dirname(above)) {
      // A package may name itself.
      const own = this.packageIn(above);
      const home = own?.name === name && own.exports ? above : `${above}/node_modules/${name}`;
      const { exports } = this.packageIn(home) ?? {};
      if (exports) {
        const target = exported(exports, `.${subpath}`, by);
        return target ? this.first([posix.join(home, target)], posix.join(home, target)) : {};
      }
      const path = posix.join(home, subpath);
      const found = this.first(
        by === 'import' && subpath ? [path] : this.candidates(path, subpath.endsWith('/')),
        path,
      );
      if (found.file) return found;
    }
    return { missing: `${folder}/node_modules/${name}` };
  }

  private first(paths: readonly string[], missing: string): Resolved {
    const file = paths.find((path) => this.deployment.staged(path) !== undefined);
    return file === undefined ? { missing } : { file };
  }

  /** What `require` tries for a path, in order. */
  private candidates(path: string, isFolder: boolean): string[] {
    const asFile = (stem: string): string[] => ['', ...ENDINGS].map((ending) => stem + ending);
    const asIndex = (folder: string): string[] => ENDINGS.map((ending) => `${folder}/index${ending}`);
    const { main } = this.packageIn(path) ?? {};
    const named = typeof main === 'string' && main !== '' ? [posix.resolve(path, main)] : [];
    return [...(isFolder ? [] : asFile(path)), ...named.flatMap(asFile), ...named.flatMap(asIndex), ...asIndex(path)];
  }

  private packageIn(folder: string): PackageJson | undefined {
    if (!this.packages.has(folder)) {
      const text = this.deployment.read(`${folder}/package.json`)?.toString().trim();
      this.packages.set(folder, text ? attempt(() => JSON.parse(text) as PackageJson) : undefined);
    }
    return this.packages.get(folder);
  }
}

/** The file that `exports` gives for a subpath such as `.` or `./lib`. Patterns are not followed. */
function exported(exports: unknown, subpath: string, by: ModuleRequest['by']): string | undefined {
  const hasSubpaths = Object.keys(exports as object).some((key) => key.startsWith('.'));
  const choose = (target: unknown): string | undefined => {
    if (typeof target === 'string') return target;
    if (typeof target !== 'object' || target === null) return undefined;
    const [condition, inner] =
      Object.entries(target).find(([key]) => [by, 'node', 'node-addons', 'default', 'module-sync'].includes(key)) ?? [];
    return condition === 'module-sync' ? undefined : choose(inner);
  };
  return choose(hasSubpaths ? (exports as Record<string, unknown>)[subpath] : subpath === '.' && exports);
}
