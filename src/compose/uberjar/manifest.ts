// One manifest, through which each class sees what its own jar's manifest said.
import type { BundleEntry } from '../../formats/bundle/bundle.js';
import { byLowerCaseName, JAR_MANIFEST, readManifestSections } from '../../formats/jar-manifest.js';
import type { ManifestSection } from '../../formats/jar-manifest.js';
import type { Artifact } from '../../resolve/resolution.js';
import { CLOJURE_MAIN } from '../../service/runtimes/trapperkeeper.js';
import { readDependency } from '../dependency.js';

interface Jar {
  readonly artifacts: readonly Artifact[];
  readonly mainClass: string;
}

interface JoinedManifest {
  readonly sections: readonly ManifestSection[];
  /** The jars whose `META-INF/versions` Java reads. */
  readonly multiRelease: ReadonlySet<Artifact>;
}

/** What `java.lang.Package` reports, and libraries read to learn their own version. */
const PACKAGE_ATTRIBUTES = ['Implementation', 'Specification'].flatMap((kind) =>
  ['Title', 'Version', 'Vendor'].map((field) => `${kind}-${field}`),
);
/** These would be untrue of the uberjar, or are written anew. */
const NOT_CARRIED = /^(Manifest-Version|Created-By|Main-Class|Multi-Release|Class-Path|Sealed|Name)$/i;

function sectionsIn(entries: readonly BundleEntry[]): ManifestSection[] {
  return readManifestSections(entries.find(({ path }) => path === JAR_MANIFEST)?.read() ?? Buffer.alloc(0));
}

export function manifestOf(artifact: Artifact): ReadonlyMap<string, string> {
  return readDependency(artifact, (entries) => byLowerCaseName(sectionsIn(entries)[0]));
}

/** The dependency that holds the main class. Clojure's launcher is no program of its own. */
export function mainArtifact({ artifacts, mainClass }: Jar): Artifact | undefined {
  if (mainClass === CLOJURE_MAIN) return undefined;
  const file = `${mainClass.replaceAll('.', '/')}.class`;
  return artifacts.find((artifact) => readDependency(artifact, (entries) => entries.some(({ path }) => path === file)));
}

export function joinManifests(jar: Jar): JoinedManifest {
  const main = mainArtifact(jar);
  const multiRelease = new Set<Artifact>();
  const packages = new Map<string, ManifestSection>();
  let carried: ManifestSection = [];
  for (const artifact of jar.artifacts) {
    readDependency(artifact, (entries) => {
      const [head = [], ...named] = sectionsIn(entries);
      const general = byLowerCaseName(head);
      if (general.get('multi-release')?.toLowerCase() === 'true') multiRelease.add(artifact);
      if (artifact === main) carried = head.filter(([name]) => !NOT_CARRIED.test(name));
      const particular = new Map(named.map(byLowerCaseName).map((section) => [section.get('name'), section]));
      for (const folder of packageFolders(entries)) {
        if (!packages.has(folder)) packages.set(folder, packageAttributes(particular.get(folder), general));
      }
    });
  }
  const head: ManifestSection = [
    ['Manifest-Version', '1.0'],
    ['Created-By', 'ezbake'],
    ['Main-Class', jar.mainClass],
    ...(multiRelease.size > 0 ? [['Multi-Release', 'true'] as const] : []),
    ...carried,
  ];
  const described = [...packages].filter(([, attributes]) => attributes.length > 0);
  return {
    sections: [head, ...described.map(([folder, attributes]): ManifestSection => [['Name', folder], ...attributes])],
    multiRelease,
  };
}

function packageFolders(entries: readonly BundleEntry[]): string[] {
  const folders = new Set<string>();
  for (const { path } of entries) if (path.endsWith('.class')) folders.add(path.slice(0, path.lastIndexOf('/') + 1));
  return [...folders].filter((folder) => /^([\p{L}\p{N}_$]+\/)+$/u.test(folder));
}

function packageAttributes(
  particular: ReadonlyMap<string, string> | undefined,
  general: ReadonlyMap<string, string>,
): ManifestSection {
  return PACKAGE_ATTRIBUTES.flatMap((name) => {
    const value = particular?.get(name.toLowerCase()) ?? general.get(name.toLowerCase());
    return value === undefined ? [] : [[name, value] as const];
  });
}
