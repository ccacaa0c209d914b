// Installed npm packages, found as Node finds them. Nothing is installed here, and no script is run.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digestBundle } from '../formats/bundle/bundle.js';
import { placeOf, type Project } from '../project/project.js';
import { NPM_NAME } from '../project/schema/dependencies.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError, inFile } from '../support/errors.js';
import { parsePackageJson, type PackageJson } from './package-json.js';
import type { Artifact, DependencyNode, DependencySet } from './resolution.js';

const MAX_NPM_NESTING = 32;
const REINSTALL_FIX = 'Install it again with "npm install".';

/** A package at its place in the service's lib/ folder. */
interface Placed {
  readonly artifact: Artifact;
  readonly root: string;
  readonly needs: PackageJson['needs'];
  /** The package whose node_modules holds it. */
  readonly host?: Placed;
  readonly modules: Map<string, Placed>;
  readonly node: DependencyNode & { readonly children: DependencyNode[] };
  readonly chain: readonly string[];
}

/**
 * The package, and for an `exec` service all that it loads. Those go into a node_modules of its own, laid out so
 * that each finds the very version that it finds here, however npm, Yarn or pnpm arranged them.
 */
export function resolveNpm(project: Project, name: string, setting: string): DependencySet {
  const locate = (from: string, wanted: string): string | undefined =>
    moduleFolders(from)
      .map((folder) => installedIn(folder, wanted))
      .find((root) => root !== undefined);
  const notInstalled = (from: string, chain: readonly string[]): EzbakeError =>
    new EzbakeError(`the npm package ${chain.at(-1)} is not installed`, {
      ...placeOf(project, setting),
      details: [
        `Needed by: ${[project.settings.name, ...chain].join(' > ')}`,
        'Looked in:',
        ...moduleFolders(from).map((folder) => `  ${folder}`),
      ],
      fix: `Run "npm install${chain.length === 1 ? ` ${name}` : ''}" in the project's folder.`,
    });

  const topRoot = locate(project.folder, name);
  if (topRoot === undefined) throw notInstalled(project.folder, [name]);
  const top = place(name, topRoot, undefined, [name]);
  const all = [top];
  // Breadth first, so that a package's node_modules is settled before those inside it look there.
  for (const user of runtimeOf(project.settings).usesJava ? [] : all) {
    for (const [wanted, required] of user.needs) {
      const root = NPM_NAME.test(wanted) ? locate(user.root, wanted) : undefined;
      if (root === undefined && required) throw notInstalled(user.root, [...user.chain, wanted]);
      if (root === undefined) continue;
      const host = hostFor(user, wanted, root, top);
      const present = host.modules.get(wanted);
      const placed = present ?? place(wanted, root, host, [...user.chain, wanted]);
      user.node.children.push(present ? { ...placed.node, children: [] } : placed.node);
      if (!present) all.push(placed);
    }
  }
  return { artifacts: all.map(({ artifact }) => artifact), tree: [{ ...top.node, setting }] };
}

function moduleFolders(from: string): string[] {
  const own = basename(from) === 'node_modules' ? [] : [join(from, 'node_modules')];
  return dirname(from) === from ? own : [...own, ...moduleFolders(dirname(from))];
}

function installedIn(modules: string, name: string): string | undefined {
  return existsSync(join(modules, name, 'package.json')) ? realpathSync(join(modules, name)) : undefined;
}

/** The package whose node_modules is to hold `name` for `user`: the outermost, unless another version is in the way. */
function hostFor(user: Placed, name: string, root: string, top: Placed): Placed {
  for (let host: Placed | undefined = user; host; host = host.host) {
    const seen = host.modules.get(name)?.root ?? installedIn(join(host.root, 'node_modules'), name);
    if (seen !== undefined) return seen === root ? host : user;
  }
  return top;
}

function place(name: string, root: string, host: Placed | undefined, chain: readonly string[]): Placed {
  const id = host ? `${host.artifact.id}/node_modules/${name}` : name;
  if (id.split('/node_modules/').length > MAX_NPM_NESTING) {
    throw new EzbakeError(`npm packages nest more than ${MAX_NPM_NESTING} deep below ${chain[0]}`, {
      fix: 'Run "npm dedupe".',
    });
  }
  const manifest = inFile(`${id}!package.json`, REINSTALL_FIX, () =>
    parsePackageJson(readFileSync(join(root, 'package.json'))),
  );
  const { version, licenses, needs } = manifest;
  const roots = [root];
  const artifact: Artifact = {
    id,
    kind: 'npm',
    name: host ? `${host.artifact.name}/node_modules/${name}` : basename(name),
    ...(name.startsWith('@') && { group: dirname(name) }),
    version,
    direct: !host,
    ...inFile(id, REINSTALL_FIX, () => digestBundle(roots)),
    licenses,
    roots: host && installedIn(join(host.root, 'node_modules'), name) === root ? [] : roots,
  };
  const placed = { artifact, root, needs, host, modules: new Map(), node: { id, version, children: [] }, chain };
  host?.modules.set(name, placed);
  return placed;
}
