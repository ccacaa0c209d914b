import type { ConfigValue } from '../formats/config-value.js';
import type { Settings } from '../project/schema/settings.js';
import { HOSTS, type Host } from '../service/hosts.js';
import type { CheckTopic, Runtime } from '../service/runtimes/runtime.js';
import type { StagedTree } from '../stage/staged-tree.js';
import { readBootstrapLists, type ActiveService, type BootstrapLists } from './bootstrap-lists.js';
import { Classpath } from './classpath.js';
import { Deployment, installsOnLinux } from './deployment.js';
import { inSource, type Location, type Problem } from './finding.js';
import { describeLaunch, type Launch } from './launch.js';
import { mergeConfig, type ServiceConfig } from './merged-config.js';
import type { ServiceDefinition } from './service-definition.js';
import { lookUp, type Lookup, type Source } from './service-lookup.js';

export interface Rule {
  readonly name: string;
  /** Each runtime lists the topics that apply to it. */
  readonly topic: CheckTopic;
  /** It is run for Linux alone: other kinds of host have nothing to add. */
  readonly once?: boolean;
  check(subject: Subject): Iterable<Problem>;
}

export interface Bootstrapped extends ActiveService {
  readonly namespace: string;
  readonly name: string;
  readonly found: Lookup;
  /** These two only where the jar has its source. */
  readonly source?: Source;
  readonly definition?: ServiceDefinition;
}

/** The staged service on one kind of host. Each part is read when a rule first asks for it. */
export class Subject {
  readonly deployment: Deployment;
  readonly launch: Launch;
  private readonly known: { lists?: BootstrapLists; services?: Bootstrapped[]; config?: ServiceConfig } = {};

  constructor(
    readonly tree: StagedTree,
    readonly classpath: Classpath,
    host: Host,
    private readonly targets: readonly string[] = [],
  ) {
    this.deployment = new Deployment(tree, host);
    this.launch = describeLaunch(this.deployment);
  }

  get settings(): Settings {
    return this.tree.service.settings;
  }

  get runtime(): Runtime {
    return this.tree.service.runtime;
  }

  get isForLinuxHosts(): boolean {
    return this.targets.some(installsOnLinux);
  }

  /** The class that the launcher hands to Java. */
  get mainClass(): string | undefined {
    return this.runtime.mainClass ?? this.settings.vars['main-class'] ?? this.classpath.attribute('main-class');
  }

  /** Whether a class that the staged jars lack is surely not found. */
  get classesKnown(): boolean {
    const { classpath, deployment } = this;
    const isAbsent = (entry: string): boolean => {
      const path = deployment.absolute(entry, deployment.paths.app);
      return (
        !/[:%]/.test(entry) &&
        deployment.controls(path) &&
        !deployment.staged(path) &&
        deployment.below(path).length === 0
      );
    };
    const beside = classpath.attribute('class-path')?.split(/ +/) ?? [];
    return this.launch.classpathKnown && !classpath.attribute('launcher-agent-class') && beside.every(isAbsent);
  }

  get lists(): BootstrapLists {
    return (this.known.lists ??= readBootstrapLists(this.deployment, this.launch));
  }

  get config(): ServiceConfig {
    return (this.known.config ??= mergeConfig(this));
  }

  /** Whether a key that the staged config lacks is surely not set. */
  get configIsWhole(): boolean {
    return this.config.complete && this.launch.standardMain;
  }

  get services(): readonly Bootstrapped[] {
    return (this.known.services ??= this.lists.active.map((entry) => this.describe(entry)));
  }

  /** One of Trapperkeeper's own services, by a pattern for what follows `puppetlabs.trapperkeeper.services.`. */
  stockService(pattern: RegExp): Bootstrapped | undefined {
    const prefix = 'puppetlabs.trapperkeeper.services.';
    return this.services.find(
      ({ service, found }) =>
        service.startsWith(prefix) &&
        pattern.test(service.slice(prefix.length)) &&
        (found.state === 'defined' || found.state === 'opaque'),
    );
  }

  /** Whether a value holds something that only the host knows, such as an environment variable. */
  dependsOnHost(value: ConfigValue | undefined): boolean {
    if (value?.kind === 'list') return value.items.some((item) => this.dependsOnHost(item));
    if (value?.kind === 'object') return [...value.entries.values()].some((item) => this.dependsOnHost(item));
    if (value?.kind !== 'string') return false;
    return this.config.files.some(({ placeholders }) => placeholders.some((text) => value.value.includes(text)));
  }

  /** Bootstrap lists are merged, so an entry's source is known by its name rather than by its line. */
  locate(entry: ActiveService): Location {
    const recorded = this.tree.manifest.services.find(
      ({ service, path }) => service === entry.service && path === entry.file,
    );
    const mention = recorded?.mentions.at(-1);
    if (mention?.file !== undefined) return { file: mention.file, line: mention.line, staged: entry.file };
    if (/^ext\/(docker|windows)\//.test(entry.file)) return inSource(this.tree, entry);
    return { file: entry.file, line: entry.line, staged: entry.file };
  }

  /** Whether a listed namespace that the jar lacks is surely not found. A dependency may list what it adds itself. */
  expectsInJar(entry: ActiveService): boolean {
    const { source, merged = [source] } = this.tree.manifest.files[entry.file] ?? {};
    const lister = merged.find((each) => each?.file === this.locate(entry).file);
    return lister?.kind === 'dependency' ? this.launch.classpathKnown : this.launch.listedCodeKnown;
  }

  private describe(entry: ActiveService): Bootstrapped {
    const [namespace = '', name = ''] = entry.service.split('/');
    const { found, source } = lookUp(this.classpath, namespace, name);
    return {
      ...entry,
      namespace,
      name,
      found,
      source,
      definition: found.state === 'defined' ? found.definition : undefined,
    };
  }
}

/** Asks about the service as it is on Linux. */
export function ask<T>(tree: StagedTree, question: (subject: Subject) => T): T {
  const classpath = new Classpath(tree);
  try {
    return question(new Subject(tree, classpath, HOSTS.debian));
  } finally {
    classpath.close();
  }
}
