import { isServiceName, readBootstrapLines } from '../../formats/bootstrap.js';
import type { PackageView } from '../../package/packager.js';
import { readStagedFile, type StagedTree } from '../../stage/staged-tree.js';
import { decodeText } from '../../support/text.js';
import { listDependencies, listServices } from '../overview.js';

export interface SideFile {
  /** Its type, mode, owner and so on, as one would read them out. */
  readonly attributes: string;
  /** An upgrade keeps the host's copy. */
  readonly kept: boolean;
  readonly size: number;
  readonly read?: () => Buffer;
}

interface SideDependency {
  readonly version: string;
  readonly sha256?: string;
}

/** One of the two things compared: a staged tree or a package, in the same terms. */
export interface Side {
  readonly label: string;
  /** The ways in which its files may spell its version, in the same order for every side of a kind. */
  readonly versions: readonly string[];
  /** A tree's settings, or a package's header fields. */
  readonly fields: ReadonlyMap<string, string>;
  readonly files: ReadonlyMap<string, SideFile>;
  readonly scripts: ReadonlyMap<string, string>;
  readonly services: readonly string[];
  readonly dependencies: ReadonlyMap<string, SideDependency>;
}

const BOOTSTRAP_LIST = /(^|\/)(bootstrap\.cfg|services\.d\/[^/]+\.cfg)$/;

export function servicesIn(path: string, file: SideFile): { service: string; line: number }[] {
  if (!BOOTSTRAP_LIST.test(path) || !file.read) return [];
  return readBootstrapLines(decodeText(file.read())).flatMap(({ entry, line }) =>
    isServiceName(entry) ? { service: entry, line } : [],
  );
}

export function treeSide(label: string, tree: StagedTree): Side {
  const { declared, version, release, tag } = tree.service.version;
  const files = tree.files.map(({ path, kind, target, size }): [string, SideFile] => [
    path,
    {
      attributes: kind === 'link' ? `link to ${target}` : kind === 'executable' ? '0755' : '0644',
      kept: path.startsWith('ext/config/'),
      size,
      read: kind === 'link' ? undefined : () => readStagedFile(tree, path),
    },
  ]);
  return {
    label,
    versions: [declared, version, `${version}-${release}`, release, tag],
    fields: new Map(flatten(tree.manifest.settings, '').filter(([key]) => key !== 'dependencies')),
    files: new Map(files),
    scripts: new Map(),
    services: listServices(tree).map(({ service }) => service),
    dependencies: new Map(
      listDependencies(tree).artifacts.map(({ id, version = '', sha256 }) => [id, { version, sha256 }]),
    ),
  };
}

function flatten(value: unknown, path: string): [string, string][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return [[path, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, item]) => flatten(item, path === '' ? key : `${path}.${key}`));
}

export function packageSide(view: PackageView): Side {
  // A tarball's or a zip's one folder is named after the version.
  const top = `${view.files[0]?.path.split('/')[0]}/`;
  const wrapped = top !== '/' && view.files.every(({ path }) => `${path}/`.startsWith(top));
  const files = new Map<string, SideFile>();
  for (const { path: stored, type, mode, owner, group, target, config, size, read } of view.files) {
    const path = wrapped ? stored.slice(top.length) : stored;
    const permissions = `${mode.toString(8).padStart(4, '0')} ${owner}:${group}`;
    const attributes =
      type === 'link'
        ? `link to ${target}`
        : `${type === 'directory' ? 'folder ' : ''}${permissions}${config ? ' config' : ''}`;
    if (path !== '')
      files.set(path, { attributes, kept: config ?? /^(ext\/|default-)?config\//.test(path), size, read });
  }
  const services = [...files].flatMap(([path, file]) => servicesIn(path, file).map(({ service }) => service));
  const { declared = '', dependencies = new Map() } = readSbom(files) ?? {};
  const { Version: version = '', Release: release } = view.fields;
  const full = release === undefined ? version : `${version}-${release}`;
  return {
    label: view.fileName,
    versions: [declared, full, full.replace(/^\d+:|-[^-]*$/g, ''), full.replace(/.*-/, '')],
    fields: new Map(Object.entries(view.fields)),
    files,
    scripts: new Map(Object.entries(view.scripts)),
    services: [...new Set(services)],
    dependencies,
  };
}

/** Another maker's package may have none. */
function readSbom(
  files: ReadonlyMap<string, SideFile>,
): { declared: string; dependencies: Map<string, SideDependency> } | undefined {
  const [, sbom] = [...files].find(([path]) => path.endsWith('sbom.cdx.json')) ?? [];
  try {
    const { metadata, components } = JSON.parse(String(sbom?.read?.())) as {
      metadata?: { component?: { version?: string } };
      components: { group?: string; name: string; version?: string; hashes?: { content: string }[] }[];
    };
    const dependencies = new Map(
      components.map(({ group, name, version = '', hashes }) => [
        group ? `${group}:${name}` : name,
        { version: String(version), sha256: hashes?.[0]?.content },
      ]),
    );
    return { declared: String(metadata?.component?.version ?? ''), dependencies };
  } catch {
    return undefined;
  }
}
