import { JAR_MANIFEST, readJarManifest } from '../formats/jar-manifest.js';
import type { ZipArchive, ZipEntry } from '../formats/zip/reader.js';
import type { StagedFile, StagedTree } from '../stage/staged-tree.js';
import { openStagedZip } from '../stage/staged-zip.js';
import { inFile } from '../support/errors.js';
import { remember } from '../support/facts.js';

const RESTAGE = 'Run "ezbake stage".';

export interface JarEntry {
  /** The jar's staged path. */
  readonly jar: string;
  readonly name: string;
  read(): Buffer;
}

interface Jar {
  readonly path: string;
  readonly zip: ZipArchive;
}

/** The main jar, and then the installed `classpath-jars`. Nothing is opened or inflated until it is asked for. */
export class Classpath {
  private opened?: Jar[];
  private versioned?: Set<string>;

  constructor(private readonly tree: StagedTree) {}

  get jars(): readonly Jar[] {
    if (this.opened) return this.opened;
    const opened: Jar[] = (this.opened = []);
    for (const file of this.files)
      opened.push({ path: file.path, zip: inFile(file.path, RESTAGE, () => openStagedZip(file)) });
    return opened;
  }

  private get files(): StagedFile[] {
    const { manifest, files } = this.tree;
    const extras = manifest.extras.filter(({ path, install }) => install && path.startsWith('ext/classpath-jars/'));
    return [...manifest.jars.slice(0, 1), ...extras].flatMap(
      ({ path }) => files.find((file) => file.path === path) ?? [],
    );
  }

  /** Keeps what follows from the jars and `question` alone until a jar changes, so that a rebuild is quick. */
  remember<T>(question: string, answer: () => T): T {
    const [main, ...others] = this.files;
    if (!main || others.some(({ stamp }) => stamp === undefined)) return answer();
    const kind = JSON.stringify([question, main.path, ...others.map(({ path, stamp }) => [path, stamp])]);
    return remember(main.location, main.stamp, kind, answer);
  }

  find(name: string): JarEntry | undefined {
    for (const jar of this.jars) {
      const entry = jar.zip.get(name);
      if (entry) return entryOf(jar, entry);
    }
    return undefined;
  }

  filter(test: (name: string) => boolean): JarEntry[] {
    return this.jars.flatMap((jar) =>
      jar.zip.entries.filter(({ name }) => test(name)).map((entry) => entryOf(jar, entry)),
    );
  }

  /** An attribute of the main jar's manifest, by its lower-case name. */
  attribute(name: string): string | undefined {
    const manifest = this.find(JAR_MANIFEST);
    return (manifest && readJarManifest(manifest.read()).get(name)) || undefined;
  }

  /** Whether a multi-release jar has the file for certain versions of Java. */
  isVersioned(name: string): boolean {
    this.versioned ??= new Set(
      this.filter((each) => each.startsWith('META-INF/versions/')).map((each) => each.name.replace(/^(.*?\/){3}/, '')),
    );
    return this.versioned.has(name);
  }

  /** A Clojure namespace's source, its compiled loader, or both; undefined if `require` would not find it. */
  namespace(name: string): { source?: JarEntry; compiled?: JarEntry } | undefined {
    const path = namespacePath(name);
    const source = this.find(`${path}.clj`) ?? this.find(`${path}.cljc`);
    const compiled = this.find(`${path}__init.class`);
    return source || compiled ? { source, compiled } : undefined;
  }

  /** No namespace is loaded from a path with a hyphen. */
  namespaces(): Set<string> {
    const ending = /(\.cljc?|__init\.class)$/;
    const entries = this.filter((name) => ending.test(name) && !name.includes('-'));
    return new Set(entries.map(({ name }) => name.replace(ending, '').replaceAll('/', '.').replaceAll('_', '-')));
  }

  close(): void {
    for (const { zip } of this.opened ?? []) zip.close();
  }
}

export function namespacePath(namespace: string): string {
  return namespace.replaceAll('-', '_').replaceAll('.', '/');
}

export function classPath(name: string): string {
  return `${name.replaceAll('.', '/')}.class`;
}

export function entryOf({ path, zip }: Jar, entry: ZipEntry): JarEntry {
  return { jar: path, name: entry.name, read: () => inFile(path, RESTAGE, () => zip.read(entry)) };
}
