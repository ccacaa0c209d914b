// What archives say of themselves and of the jars inside them. These are only labels, so where one is unreadable or
// ambiguous there is none.
import { posix } from 'node:path';
import { withBundle, type BundleEntry } from '../formats/bundle/bundle.js';
import { zipEntries } from '../formats/bundle/zip-entries.js';
import { openZip, zipMentions } from '../formats/zip/reader.js';
import { attempt } from '../support/errors.js';
import { remember } from '../support/facts.js';
import { sha256 } from '../support/hash.js';
import { interpolator } from './maven/interpolation.js';
import { parsePom } from './maven/pom.js';
import { parsePackageJson } from './package-json.js';
import type { Artifact, ArtifactRecord } from './resolution.js';

const EMBEDDED_POM = /^META-INF\/maven\/[^/]+\/([^/]+)\/pom\.xml$/;
const INNER_JAR = /^(BOOT|WEB)-INF\/lib(-provided)?\/[^/]+\.jar$/;

interface Label extends Pick<Artifact, 'version' | 'licenses'> {
  readonly maven?: { readonly group: string; readonly name: string };
}

/** `name` is the archive's, without its ending. */
export function labelOf(entries: readonly BundleEntry[], name: string): Label {
  const poms = entries.filter(({ path }) => EMBEDDED_POM.test(path));
  const isOwn = ({ path }: BundleEntry): boolean =>
    [name, name.replace(/-(\d.*|standalone)$/, '')].includes(EMBEDDED_POM.exec(path)?.[1] ?? '');
  const own = poms.length === 1 ? poms[0] : poms.find(isOwn);
  const [pomBytes, manifest] = [own?.read(), entries.find(({ path }) => path === 'package.json')?.read()];
  const label = attempt((): Label | undefined => {
    if (!own || !pomBytes) return manifest && parsePackageJson(manifest);
    const pom = parsePom(pomBytes);
    const version = interpolator(pom)(pom.version);
    const maven = isOwn(own) ? { group: pom.group, name: pom.artifact } : undefined;
    return { version: /^[\w.+~-]+$/.test(version) ? version : undefined, licenses: pom.licenses, maven };
  });
  return { version: label?.version, licenses: label?.licenses ?? [], maven: label?.maven };
}

/** With the libraries that a war or a Spring Boot jar holds, for the bill of materials. */
export function withInnerJars(artifact: Artifact): Artifact {
  const { id, direct, roots } = artifact;
  const [root = ''] = roots;
  if (!direct || !/\.[jw]ar$/i.test(root)) return artifact;
  const holds = remember(`${root}!`, artifact.sha256, 'inner', () => attempt(() => innerJars(root)) ?? []);
  return holds.length > 0
    ? { ...artifact, holds: holds.map((inner) => ({ ...inner, id: `${id}!${inner.id}` })) }
    : artifact;
}

function innerJars(file: string): ArtifactRecord[] {
  if (!zipMentions(file, /(BOOT|WEB)-INF[/\\]lib/)) return [];
  const describe = (entry: BundleEntry): ArtifactRecord => {
    const [bytes, name] = [entry.read(), posix.basename(entry.path, '.jar')];
    const { maven, ...label } = attempt(() => labelOf(zipEntries(openZip(bytes)), name)) ?? { licenses: [] };
    const digest = { sha256: sha256(bytes), size: bytes.length };
    return { id: entry.path, kind: maven ? 'maven' : 'path', name, ...maven, ...label, direct: false, ...digest };
  };
  return withBundle([file], ({ entries }) => entries.filter(({ path }) => INNER_JAR.test(path)).map(describe));
}
