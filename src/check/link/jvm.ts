// What a JVM is sure to load as the service starts: the main class, the namespaces of the main function and of the
// bootstrap lists, all that their `ns` forms require and import, and each class's supertypes.
import { javaVersionOfClass, supertypesOf } from '../../formats/class-file.js';
import { findForm, type Form } from '../../formats/clojure/reader.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { FormatError } from '../../support/errors.js';
import { classPath, type Classpath, type JarEntry } from '../classpath.js';
import { inJar, type Location } from '../finding.js';
import { headOf } from '../service-definition.js';
import type { Subject } from '../subject.js';
import { lastJavaWith } from './jdk.js';
import { importsOf, requiresOf } from './namespace-form.js';

export interface Missing {
  readonly kind: 'class' | 'namespace';
  readonly name: string;
  /** From what the start names, down to what needs the missing thing. */
  readonly chain: readonly string[];
  readonly verb: 'requires' | 'imports' | 'inherits from';
  readonly at: Location;
}

export interface LoadedClass {
  readonly jar: string;
  readonly name: string;
  /** The oldest Java that loads it. */
  readonly java: number;
}

export interface JvmLinks {
  /** The first for each version of Java. */
  readonly classes: readonly LoadedClass[];
  readonly missing: readonly Missing[];
}

/** Hosts that start the same code share one walk, and so do `check` and the packages. */
const walked = new WeakMap<StagedTree, Map<string, JvmLinks>>();

export function jvmLinks(subject: Subject): JvmLinks {
  const { tree, runtime, settings, classpath } = subject;
  const listed = runtime.bootstraps ? subject.lists.active.map(({ service }) => service.replace(/\/.*/, '')) : [];
  const namespaces = runtime.bootstraps ? [settings.vars['main-namespace'], ...listed] : [];
  const known = walked.get(tree) ?? new Map<string, JvmLinks>();
  const question = `links ${subject.mainClass} ${namespaces.join()}`;
  const links =
    known.get(question) ?? classpath.remember(question, () => new Walk(classpath).from(subject.mainClass, namespaces));
  walked.set(tree, known.set(question, links));
  return links;
}

/** Why something is loaded. What the start names itself has none: other rules say when that is missing. */
type Need = Omit<Missing, 'kind' | 'name'>;

class Walk {
  private readonly classes: LoadedClass[] = [];
  private readonly missing: Missing[] = [];
  private readonly sources: string[] = [];
  /** Grows as it is read, so that each thing is reached by its shortest chain. */
  private readonly queue = new Map<string, () => void>();

  constructor(private readonly classpath: Classpath) {}

  from(mainClass: string | undefined, namespaces: readonly string[]): JvmLinks {
    if (mainClass) this.add('class', mainClass);
    // Spring Boot loads this one through its own loader, from nested jars that are not opened here.
    const start = this.classpath.find(`BOOT-INF/classes/${classPath(this.classpath.attribute('start-class') ?? '')}`);
    if (start) this.record(start);
    for (const name of namespaces) if (this.classpath.namespace(name)) this.add('namespace', name);
    for (const load of this.queue.values()) load();
    return { classes: this.classes, missing: this.missing.filter((each) => !this.mayBeMade(each)) };
  }

  private add(kind: Missing['kind'], name: string, need?: Need): void {
    if (this.queue.has(`${kind} ${name}`)) return;
    this.queue.set(`${kind} ${name}`, () => {
      const chain = [...(need?.chain ?? []), name];
      const isThere = kind === 'class' ? this.loadClass(name, chain) : this.loadNamespace(name, chain);
      if (!isThere && need) this.missing.push({ kind, name, ...need });
    });
  }

  private loadClass(name: string, chain: readonly string[]): boolean {
    // Java looks among its own classes first, and chooses among a multi-release jar's by its version.
    if ((chain.length > 1 && lastJavaWith(name) === Infinity) || this.classpath.isVersioned(classPath(name)))
      return true;
    const entry = this.classpath.find(classPath(name));
    if (!entry) return false;
    for (const parent of supertypesOf(this.record(entry)))
      this.add('class', parent, { chain, verb: 'inherits from', at: inJar(entry) });
    return true;
  }

  private loadNamespace(name: string, chain: readonly string[]): boolean {
    const { source, compiled } = this.classpath.namespace(name) ?? {};
    if (!source) {
      if (compiled) this.record(compiled);
      return compiled !== undefined;
    }
    const text = source.read().toString();
    this.sources.push(text);
    const form = readNamespaceForm(text);
    for (const { name: required, line } of requiresOf(form))
      this.add('namespace', required, { chain, verb: 'requires', at: inJar(source, line) });
    for (const { name: imported, line } of importsOf(form))
      this.add('class', imported, { chain, verb: 'imports', at: inJar(source, line) });
    return true;
  }

  private record(entry: JarEntry): Buffer {
    const bytes = entry.read();
    const java = javaVersionOfClass(bytes);
    if (java !== undefined && !this.classes.some((each) => each.java === java))
      this.classes.push({ jar: entry.jar, name: entry.name, java });
    return bytes;
  }

  /** Clojure makes classes as it loads a namespace, and one file may hold several namespaces. */
  private mayBeMade({ kind, name }: Missing): boolean {
    const isMade = (text: string): boolean => {
      const pattern = new RegExp(`(\\((ns|in-ns|create-ns)|:name)\\s+'?${text.replace(/\W/g, '\\$&')}[\\s)]`);
      return this.sources.some((source) => source.includes(text) && pattern.test(source));
    };
    const home = name.replace(/\.[^.]*$/, '').replaceAll('_', '-');
    return (kind === 'class' && (this.classpath.namespace(home) !== undefined || isMade(home))) || isMade(name);
  }
}

function readNamespaceForm(text: string): Form | undefined {
  try {
    return findForm(text, (form) => headOf(form) === 'ns');
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}
