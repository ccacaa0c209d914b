// The software bill of materials, in CycloneDX 1.6.
import { basename } from 'node:path/posix';
import type { ArtifactRecord, DependencyNode, License } from '../resolve/resolution.js';
import { sha256 as digest } from '../support/hash.js';
import { compareText } from '../support/text.js';
import type { Generator } from './generator.js';
import type { DependencyRecord } from './manifest.js';
import { spdxId } from './spdx.js';

const SBOM_FILE = 'ext/sbom.cdx.json';

export const generateSbom: Generator = ({ service, manifest }) => {
  const { settings } = service;
  const root = `service:${service.name}`;
  const { dependencies: main, additionalDependencies, classpathJars } = manifest;
  const components = new Map<string, object>();
  const edges = new Map<string, Set<string>>([[root, new Set()]]);

  function addSet({ artifacts, tree }: DependencyRecord): void {
    const refs = new Map(artifacts.map((artifact) => [artifact.id, referenceOf(artifact)]));
    for (const artifact of [...artifacts.flatMap(({ holds = [] }) => holds), ...artifacts]) {
      const ref = referenceOf(artifact);
      components.set(ref, toComponent(artifact));
      edges.set(ref, new Set([...(edges.get(ref) ?? []), ...(artifact.holds ?? []).map(referenceOf)]));
    }
    // What a POM with no jar depends on counts for whoever needs that POM.
    const link = (from: string, nodes: readonly DependencyNode[]): void => {
      for (const { id, children } of nodes) {
        const ref = refs.get(id) ?? from;
        if (ref !== from) edges.get(from)?.add(ref);
        link(ref, children);
      }
    };
    link(root, tree);
  }

  const untouched = classpathJars.map(({ id }) => ({ id, children: [] }));
  addSet({ artifacts: [...main.artifacts, ...classpathJars], tree: [...main.tree, ...untouched] });
  additionalDependencies.forEach(addSet);

  const body = {
    version: 1,
    metadata: {
      timestamp: new Date(service.time * 1000).toISOString().replace('.000', ''),
      tools: { components: [{ type: 'application', name: 'ezbake', version: manifest.ezbake }] },
      component: {
        type: 'application',
        'bom-ref': root,
        name: service.name,
        version: settings.version,
        description: settings.description,
        supplier: settings.vendor && { name: settings.vendor },
        licenses: toLicenses(settings.license ? [{ name: settings.license }] : []),
        purl: packageUrl('generic', undefined, service.name, settings.version),
      },
    },
    components: sortedByKey(components).map(([, component]) => component),
    dependencies: sortedByKey(edges).map(([ref, targets]) => ({ ref, dependsOn: [...targets].sort() })),
  };
  const document = { bomFormat: 'CycloneDX', specVersion: '1.6', serialNumber: serialNumber(body), ...body };
  const content = Buffer.from(`${JSON.stringify(document, undefined, 2)}\n`);
  return [{ path: SBOM_FILE, kind: 'file', content, source: { kind: 'generated', file: 'the resolved dependencies' } }];
};

function sortedByKey<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}

function packageUrl(
  type: string,
  namespace: string | undefined,
  name: string,
  version: string | undefined,
  qualifiers: Record<string, string | undefined> = {},
): string {
  const encode = (part: string): string =>
    encodeURIComponent(Buffer.from(part).toString())
      .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll('%3A', ':');
  const path = [...(namespace ? [namespace] : []), name].map(encode).join('/');
  const query = Object.entries(qualifiers).flatMap(([key, value]) => (value ? `${key}=${encode(value)}` : []));
  return `pkg:${type}/${path}${version ? `@${encode(version)}` : ''}${query.length > 0 ? `?${query.join('&')}` : ''}`;
}

/** Its package URL. No registry vouches for a path dependency, so its checksum tells it from others of that name. */
function referenceOf(artifact: ArtifactRecord): string {
  const { kind, group, version, classifier, extension, sha256 } = artifact;
  const name = basename(artifact.name);
  if (kind === 'npm') return packageUrl('npm', group, name, version);
  if (kind === 'path' || !group)
    return packageUrl('generic', undefined, name, version, { checksum: `sha256:${sha256}` });
  return packageUrl('maven', group, name, version, { classifier, type: extension });
}

function toComponent(artifact: ArtifactRecord): object {
  const { group, version, sha256, licenses } = artifact;
  const name = basename(artifact.name);
  const purl = referenceOf(artifact);
  const hashes = [{ alg: 'SHA-256', content: sha256 }];
  return { type: 'library', 'bom-ref': purl, group, name, version, hashes, licenses: toLicenses(licenses), purl };
}

function toLicenses(licenses: readonly License[]): object[] | undefined {
  const [first] = licenses;
  if (!first) return undefined;
  const terms = first.name?.split(/\s+(?:AND|OR)\s+/) ?? [];
  if (licenses.length === 1 && terms.length > 1 && terms.every((term) => isSpdxId(term.replace(/^\(+|\)+$/g, '')))) {
    return [{ expression: first.name }];
  }
  return licenses.map((license) => {
    const id = spdxId(license);
    const url = /^https?:\/\/[\w.-]+(:\d+)?(\/([\w.~/+=&?,:;@-]|%[\da-f]{2})*)?(#[\w.-]*)?$/i.test(license.url ?? '')
      ? license.url
      : undefined;
    return { license: id ? { id, url } : { name: license.name ?? license.url, url } };
  });
}

function isSpdxId(name: string): boolean {
  return spdxId({ name }) === name;
}

/** A UUID that follows from the content, so that the same inputs give the same document. */
function serialNumber(body: object): string {
  const hex = digest(JSON.stringify(body));
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-5${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
