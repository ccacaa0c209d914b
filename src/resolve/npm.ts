// npm packages and all that they load. Nothing is installed here, and no script is run.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { digestBundle, withBundle } from '../formats/bundle/bundle.js';
import type { Keep } from '../formats/bundle/folder-entries.js';
import { placeOf, type Project } from '../project/project.js';
import { NPM_NAME, type NpmSpec } from '../project/schema/dependencies.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError, inFile } from '../support/errors.js';
import { installedIn, isPublished, locate, moduleFolders, withoutDevelopment } from './node-modules.js';
import { packedFiles } from './npm-pack.js';
import { parsePackageJson, type PackageJson } from './package-json.js';
import { digestPublic, withoutPrivateFiles } from './private-files.js';
import type { Artifact, DependencyNode, DependencySet } from './resolution.js';

const MAX_NPM_NESTING = 32;
const REINSTALL_FIX = 'Install it again with "npm install".';

interface Found {
  readonly id: string;
  /** By which it is loaded. */
  readonly name: string;
  readonly root: string;
  /** For a package that is packed from its source, and so without its node_modules. */
  readonly packed?: Keep;
}

/** A package at its place in the service's lib/ folder. */
interface Placed extends Found {
  readonly artifact: Artifact;
  readonly manifest: PackageJson;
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
export async function resolveNpm(project: Project, spec: NpmSpec, setting: string): Promise<DependencySet> {
  const notInstalled = (from: string, chain: readonly string[]): EzbakeError =>
    new EzbakeError(`the npm package ${chain.at(-1)} is not installed`, {
      ...placeOf(project, setting),
      details: [
        `Needed by: ${[project.settings.name, ...chain].join(' > ')}`,
        'Looked in:',
        ...moduleFolders(from).map((folder) => `  ${folder}`),
      ],
      fix: `Run "npm install${chain.length === 1 ? ` ${spec.npm}` : ''}" in the project's folder.`,
    });
  const installed = (name: string): Found => {
    const root = locate(project.folder, name);
    if (root === undefined) throw notInstalled(project.folder, [name]);
    return { id: name, name, root };
  };

  const top = place(project, NPM_NAME.test(spec.npm) ? installed(spec.npm) : await packed(project, spec, setting));
  const all = [top];
  // Breadth first, so that a package's node_modules is settled before those inside it look there.
  for (const user of runtimeOf(project.settings).usesJava ? [] : all) {
    for (const [name, required] of user.manifest.needs) {
      const root = locate(user.root, name);
      if (root === undefined && required) throw notInstalled(user.root, [...user.chain, name]);
      if (root === undefined) continue;
      const host = hostFor(user, name, root, top);
      const present = host.modules.get(name);
      const placed = present ?? place(project, { id: `${host.id}/node_modules/${name}`, name, root }, host, user);
      user.node.children.push(present ? { ...placed.node, children: [] } : placed.node);
      if (!present) all.push(placed);
    }
  }
  return { artifacts: all.map(({ artifact }) => artifact), tree: [{ ...top.node, setting }] };
}

/** The package whose source is in a folder. It goes by the name in its package.json, and never by the folder's. */
async function packed(project: Project, { npm: path, architecture }: NpmSpec, setting: string): Promise<Found> {
  const file = posix.join(path, 'package.json');
  if (!existsSync(resolve(project.folder, file))) {
    throw new EzbakeError(`there is no ${file}`, {
      ...placeOf(project, setting),
      fix: `Name the folder that has one, or write "path: ${path}" to ship a folder that is no npm package.`,
    });
  }
  const root = realpathSync(resolve(project.folder, path));
  const manifest = inFile(file, 'Correct it.', () => parsePackageJson(readFileSync(join(root, 'package.json'))));
  const name = manifest.name !== undefined && NPM_NAME.test(manifest.name) ? manifest.name : project.settings.name;
  // One package may be named once for each CPU.
  return { id: architecture ? path : name, name, root, packed: await packedFiles(root, manifest) };
}

/** The package whose node_modules is to hold `name` for `user`: the outermost, unless another version is in the way. */
function hostFor(user: Placed, name: string, root: string, top: Placed): Placed {
  for (let host: Placed | undefined = user; host; host = host.host) {
    const seen = host.modules.get(name)?.root ?? installedIn(join(host.root, 'node_modules'), name);
    if (seen !== undefined) return seen === root ? host : user;
  }
  return top;
}

/** A published package ships whole. */
function selectionOf(project: Project, { root, packed }: Found): Keep | undefined {
  if (!packed && (isPublished(root) || runtimeOf(project.settings).usesJava)) return undefined;
  const isPublic = withoutPrivateFiles(project, root);
  return packed ? (path) => packed(path) && isPublic(path) : withoutDevelopment(root, isPublic, false);
}

function place(project: Project, found: Found, host?: Placed, user?: Placed): Placed {
  const { id, name, root } = found;
  const chain = [...(user?.chain ?? []), name];
  if (id.split('/node_modules/').length > MAX_NPM_NESTING) {
    throw new EzbakeError(`npm packages nest more than ${MAX_NPM_NESTING} deep below ${chain[0]}`, {
      fix: 'Run "npm dedupe".',
    });
  }
  const manifest = inFile(`${id}!package.json`, REINSTALL_FIX, () =>
    parsePackageJson(readFileSync(join(root, 'package.json'))),
  );
  const { version, licenses } = manifest;
  const roots = [root];
  const keep = inFile(id, REINSTALL_FIX, () => selectionOf(project, found));
  const liesInHost = host && !host.packed && installedIn(join(host.root, 'node_modules'), name) === root;
  const artifact: Artifact = {
    id,
    kind: 'npm',
    name: host ? `${host.artifact.name}/node_modules/${name}` : basename(name),
    ...(name.startsWith('@') && { group: dirname(name) }),
    version,
    direct: !host,
    ...inFile(id, REINSTALL_FIX, () =>
      keep ? withBundle(roots, ({ entries }) => digestPublic(root, entries), { keep }) : digestBundle(roots),
    ),
    licenses,
    ...(user?.manifest.needs.get(name) === false && { partOf: user.artifact.partOf ?? user.id }),
    roots: liesInHost ? [] : roots,
    keep,
  };
  const placed = { ...found, artifact, manifest, host, modules: new Map(), node: { id, version, children: [] }, chain };
  host?.modules.set(name, placed);
  return placed;
}
