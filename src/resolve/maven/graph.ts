// Chooses one version of each artifact, as Maven's resolver does: the mention nearest to the project wins, among
// those that every range allows. Maven collects the whole graph and then prunes it. We walk level by level and
// open only the winners, and walk again in the rare case that a range or a relocation further down changes one.
import { memo } from '../memo.js';
import type { Store } from '../repository/store.js';
import { describeFile, idOf, nameMatches, type ArtifactName, type Dependency } from './coordinates.js';
import type { Model, Models } from './models.js';
import { ArtifactError, keepArtifactError } from './problems.js';
import { compareVersions, inRange, isOpen, isRange, isWellFormedRange } from './version.js';

const MAX_GRAPH_DEPTH = 256;
const MAX_RELOCATIONS = 16;
/** After so many walks no range is forgotten any more, so that ranges which displace each other come to rest. */
const FREE_WALKS = 16;

export interface Mention {
  /** As it is written. */
  readonly declared: Dependency;
  /** After management, the choice from a range and relocation. */
  readonly dependency: Dependency;
  /** The range that the winner must lie in. */
  readonly range?: string;
  /** Whether the project's managed dependencies set its scope. */
  readonly managedScope: boolean;
  readonly parent?: Mention;
  readonly children: Mention[];
  /** Itself, where it won. Nothing where no version fits every range. */
  winner?: Mention;
  model?: Model;
  fault?: ArtifactError;
}

export interface GraphRequest {
  readonly dependencies: readonly Dependency[];
  /** By id. */
  readonly managed: ReadonlyMap<string, Dependency>;
  /** The project's own code, which stands in for any version of its artifact. */
  readonly own?: { readonly id: string; readonly version?: string };
}

export interface Graph {
  readonly roots: readonly Mention[];
  /** Nearest first. */
  readonly mentions: readonly Mention[];
}

export function ancestry(mention: Mention | undefined): Mention[] {
  const line: Mention[] = [];
  for (; mention; mention = mention.parent) line.push(mention);
  return line;
}

export function chainOf(mention: Mention): string {
  return ancestry(mention)
    .map(({ dependency, range }) => describeFile({ ...dependency, version: range ?? dependency.version }))
    .reverse()
    .join(' > ');
}

/** Whether it leads back to an artifact that needs it. */
export function isCycle(mention: Mention): boolean {
  return ancestry(mention.parent).some((ancestor) => ancestor === mention.winner);
}

export class GraphBuilder {
  /** Artifacts that are one because of a relocation point to the same id in the end. */
  private readonly movedTo = new Map<string, string>();
  private ranges = new Map<string, Set<string>>();

  constructor(
    private readonly request: GraphRequest,
    private readonly models: Models,
    private readonly store: Store,
  ) {}

  async build(): Promise<Graph> {
    for (let walks = 1; ; walks++) {
      const before = this.knowledge();
      const graph = await this.walk();
      if (walks < FREE_WALKS) this.ranges = new Map();
      for (const mention of graph.mentions) {
        if (mention.range === undefined || isCycle(mention)) continue;
        memo(this.ranges, this.contestOf(mention.dependency), () => new Set()).add(mention.range);
      }
      if (this.knowledge() === before) return graph;
    }
  }

  private knowledge(): string {
    const ranges = [...this.ranges].flatMap(([id, all]) => [...all].map((range) => `${id} ${range}`));
    return [this.movedTo.size, ...ranges.sort()].join('\n');
  }

  private async walk(): Promise<Graph> {
    const winners = new Map<string, Mention>();
    const roots = await this.mentionAll(this.request.dependencies, undefined, winners);
    const mentions: Mention[] = [];
    for (let level = roots; level.length > 0;) {
      for (const mention of level) {
        mentions.push(mention);
        this.compete(mention, winners);
      }
      const won = level.filter((mention) => winners.get(this.contestOf(mention.dependency)) === mention);
      await Promise.all(won.map((mention) => this.open(mention, winners)));
      level = won.flatMap(({ children }) => children);
    }
    for (const mention of mentions) mention.winner = winners.get(this.contestOf(mention.dependency));
    return { roots, mentions };
  }

  private contestOf(dependency: Dependency): string {
    let id = idOf(dependency);
    for (let next; (next = this.movedTo.get(id)) !== undefined;) id = next;
    return id;
  }

  private allows(dependency: Dependency, version: string): boolean {
    return [...(this.ranges.get(this.contestOf(dependency)) ?? [])].every((range) => inRange(range, version));
  }

  /** The first mention wins, except that of two in one POM the higher version does. */
  private compete(mention: Mention, winners: Map<string, Mention>): void {
    const { dependency, parent } = mention;
    const fits = !isOpen(dependency.version) && this.allows(dependency, dependency.version);
    if (!fits && this.isLookedFor(dependency)) return;
    const id = this.contestOf(dependency);
    const rival = winners.get(id);
    if (!rival || (rival.parent === parent && compareVersions(dependency.version, rival.dependency.version) > 0)) {
      winners.set(id, mention);
    }
  }

  private async open(mention: Mention, winners: ReadonlyMap<string, Mention>): Promise<void> {
    const { dependency } = mention;
    if (mention.fault || !this.isLookedFor(dependency)) return;
    const model = await this.models.model(dependency).catch(keepArtifactError);
    if (model instanceof ArtifactError) mention.fault = model;
    else if (ancestry(mention).length > MAX_GRAPH_DEPTH) {
      mention.fault = new ArtifactError(`dependencies nest more than ${MAX_GRAPH_DEPTH} deep`);
    } else {
      mention.model = model;
      if (dependency.selfContained) return;
      for (const child of await this.mentionAll(model?.dependencies ?? [], mention, winners))
        mention.children.push(child);
    }
  }

  private isLookedFor(dependency: Dependency): boolean {
    return dependency.scope !== 'system' && idOf(dependency) !== this.request.own?.id;
  }

  private async mentionAll(
    dependencies: readonly Dependency[],
    parent: Mention | undefined,
    winners: ReadonlyMap<string, Mention>,
  ): Promise<Mention[]> {
    const exclusions = ancestry(parent).flatMap(({ dependency }) => dependency.exclusions);
    const isWanted = (dependency: Dependency): boolean => !parent || isInherited(dependency, exclusions);
    const mentions = dependencies.filter(isWanted).map((one) => this.mention(one, parent, isWanted, winners));
    return (await Promise.all(mentions)).filter((mention) => mention !== undefined);
  }

  /** Nothing where it has moved to an artifact that is not wanted. */
  private async mention(
    declared: Dependency,
    parent: Mention | undefined,
    isWanted: (dependency: Dependency) => boolean,
    winners: ReadonlyMap<string, Mention>,
  ): Promise<Mention | undefined> {
    let dependency = this.manage(declared, parent !== undefined);
    let range: string | undefined;
    let fault: ArtifactError | undefined;
    try {
      for (let moves = 0; this.isLookedFor(dependency); moves++) {
        if (moves > MAX_RELOCATIONS)
          throw new ArtifactError(`${idOf(declared)} is relocated more than ${MAX_RELOCATIONS} times`);
        const { version } = dependency;
        if (isRange(version) && !isWellFormedRange(version)) throw badRange(dependency);
        range = isRange(version) ? version : undefined;
        if (isOpen(version)) {
          // A range that comes too late to win only has to hold the winner.
          if (winners.has(this.contestOf(dependency))) break;
          const open = dependency;
          const chosen = await this.store.choose(open, (candidate) => this.allows(open, candidate));
          if (chosen === undefined) break;
          dependency = { ...dependency, version: chosen };
        }
        const moved = await this.relocate(dependency);
        if (!moved) break;
        if (!isWanted(moved)) return undefined;
        const [from, to] = [this.contestOf(dependency), this.contestOf(moved)];
        if (from !== to) this.movedTo.set(from, to);
        dependency = idOf(moved) === idOf(dependency) ? moved : this.manage(moved, parent !== undefined);
      }
    } catch (error) {
      fault = keepArtifactError(error);
    }

    const managedScope = parent !== undefined && Boolean(this.request.managed.get(idOf(dependency))?.scope);
    return { declared, dependency, range, managedScope, parent, children: [], fault };
  }

  private async relocate(dependency: Dependency): Promise<Dependency | undefined> {
    const target = await this.models.relocation(dependency);
    if (!target) return undefined;
    const moved = {
      ...dependency,
      group: target.group || dependency.group,
      artifact: target.artifact || dependency.artifact,
      version: target.version || dependency.version,
    };
    return idOf(moved) === idOf(dependency) && moved.version === dependency.version ? undefined : moved;
  }

  /** The project's managed versions and scopes overrule those in POMs, but not its own. */
  private manage(dependency: Dependency, transitive: boolean): Dependency {
    const { managed, own } = this.request;
    if (idOf(dependency) === own?.id) return { ...dependency, version: own.version ?? dependency.version };
    const rule = managed.get(idOf(dependency));
    if (!rule) return dependency;
    const exclusions = [...dependency.exclusions, ...rule.exclusions];
    if (!transitive) return { ...dependency, exclusions };
    return {
      ...dependency,
      exclusions,
      version: rule.version || dependency.version,
      scope: rule.scope || dependency.scope,
    };
  }
}

function isInherited(dependency: Dependency, exclusions: readonly ArtifactName[]): boolean {
  const { scope, optional } = dependency;
  return (
    scope !== 'test' && scope !== 'provided' && !optional && !exclusions.some((one) => nameMatches(one, dependency))
  );
}

function badRange(dependency: Dependency): ArtifactError {
  return new ArtifactError(`the version of ${idOf(dependency)}, ${dependency.version}, is not a range`, {
    fix: 'Write a range like [1.0,2.0) or [1.2].',
  });
}
