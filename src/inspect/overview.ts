import { activeServices, readServiceConfig } from '../check/service-config.js';
import { inSource } from '../check/finding.js';
import type { JarSummary, Provenance } from '../compose/composition.js';
import { describePath, toPlain, type ConfigValue, type PlainValue } from '../formats/config-value.js';
import type { ArtifactRecord, DependencyNode } from '../resolve/resolution.js';
import type { StagedFile, StagedTree } from '../stage/staged-tree.js';
import type { Place } from '../support/errors.js';
import type { Section } from './sections.js';

interface ListedService extends Place {
  readonly service: string;
  /** The staged list that names it. */
  readonly list: string;
}

export interface ConfigKey extends Place {
  readonly key: string;
  readonly value: PlainValue;
  readonly staged?: string;
}

export interface ConfigListing {
  readonly merged: PlainValue;
  readonly keys: readonly ConfigKey[];
  /** Files that could not be read, and so are left out. */
  readonly unread: readonly string[];
}

export interface DependencyListing {
  readonly tree: readonly DependencyNode[];
  /** Heaviest first. */
  readonly artifacts: readonly ArtifactRecord[];
  readonly conflicts: JarSummary['conflicts'];
}

export interface Overview {
  readonly name: string;
  readonly tag: string;
  readonly profiles: readonly string[];
  readonly folder: string;
  /** A file that was added by hand has no source. */
  readonly files?: readonly (Omit<StagedFile, 'location' | 'stamp'> & Partial<Provenance>)[];
  readonly services?: readonly ListedService[];
  readonly config?: ConfigListing;
  readonly dependencies?: DependencyListing;
}

export function overviewOf(tree: StagedTree, sections: readonly Section[]): Overview {
  const { manifest, service, folder } = tree;
  return {
    name: service.packageName,
    tag: service.version.tag,
    profiles: manifest.profiles,
    folder,
    ...(sections.includes('files') && {
      files: tree.files.map(({ path, kind, target, size }) => ({
        path,
        kind,
        target,
        size,
        ...provenanceOf(tree, path),
      })),
    }),
    ...(sections.includes('services') && { services: listServices(tree) }),
    ...(sections.includes('config') && { config: listConfig(tree) }),
    ...(sections.includes('dependencies') && { dependencies: listDependencies(tree) }),
  };
}

export function provenanceOf({ manifest }: StagedTree, path: string): Provenance | undefined {
  if (path === 'ezbake.json') return { source: { kind: 'generated', file: 'ezbake' } };
  return Object.hasOwn(manifest.files, path) ? manifest.files[path] : undefined;
}

export function listServices(tree: StagedTree): ListedService[] {
  return activeServices(tree).map(({ service, file: list, line }) => {
    const recorded = tree.manifest.services.find((entry) => entry.service === service && entry.path === list);
    const { source, merged = [source] } = provenanceOf(tree, list) ?? {};
    const mention = recorded?.mentions.find(({ file }) => merged.some((part) => part?.file === file));
    return { service, list, ...(mention ?? { file: list, line }) };
  });
}

/** Each value that is not a map with keys, by its path. */
export function leavesOf(value: ConfigValue, path: readonly string[] = []): [string, ConfigValue][] {
  if (value.kind !== 'object' || (value.entries.size === 0 && path.length > 0)) return [[describePath(path), value]];
  return [...value.entries].flatMap(([key, item]) => leavesOf(item, [...path, key]));
}

function listConfig(tree: StagedTree): ConfigListing {
  const { root, files } = readServiceConfig(tree);
  return {
    merged: toPlain(root),
    keys: leavesOf(root).map(([key, value]) => ({ key, value: toPlain(value), ...inSource(tree, value) })),
    unread: files.filter(({ fault }) => fault).map(({ staged }) => staged),
  };
}

export function listDependencies({ manifest }: StagedTree): DependencyListing {
  const sets = [manifest.dependencies, ...manifest.additionalDependencies];
  const artifacts = [...sets.flatMap((set) => set.artifacts), ...manifest.classpathJars];
  const distinct = new Map(artifacts.map((artifact) => [`${artifact.id} ${artifact.version}`, artifact]));
  return {
    tree: sets.flatMap(({ tree }) => tree),
    artifacts: [...distinct.values()].sort((a, b) => b.size - a.size),
    conflicts: manifest.jars.flatMap(({ conflicts }) => conflicts),
  };
}
