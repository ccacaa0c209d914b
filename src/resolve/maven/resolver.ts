// Turns the project's Maven dependencies into files on disk, or says which one is at fault and who needed it.
import { statSync } from 'node:fs';
import { placeOf, type Project } from '../../project/project.js';
import { javaVersions } from '../../service/java.js';
import { runtimeOf } from '../../service/runtimes/table.js';
import { EzbakeError } from '../../support/errors.js';
import { hashFile } from '../../support/hash.js';
import type { Reporter } from '../../support/reporter.js';
import { memo } from '../memo.js';
import type { FoundFile, Store } from '../repository/store.js';
import type { Artifact, DependencyNode, DependencySet } from '../resolution.js';
import { systemProperties } from './activation.js';
import { describeFile, idOf, pomOf, type Dependency } from './coordinates.js';
import { declaredIn } from './declared.js';
import { ancestry, chainOf, GraphBuilder, type Graph, type GraphRequest, type Mention } from './graph.js';
import { inLeiningenOrder } from './leiningen-order.js';
import { Models } from './models.js';
import { judgePedantically } from './pedantic.js';
import { ArtifactError, keepArtifactError, MissingArtifact } from './problems.js';
import { inRange, isOpen } from './version.js';

const MAX_CHAINS_SHOWN = 8;
const UNPACKABLE = ['zip', 'tgz', 'tar.gz', 'tar'];

export class MavenResolver {
  private readonly models: Models;
  private readonly hashes = new Map<string, string>();

  constructor(
    private readonly project: Project,
    private readonly store: Store,
    private readonly reporter: Reporter,
  ) {
    const [java = 17] = javaVersions(project.settings);
    this.models = new Models(store, systemProperties(java, [project.settings.architecture].flat()[0] ?? 'all'));
  }

  /** The project's managed dependencies by id: its own, and then those of the BOMs that it imports. */
  async managed(): Promise<ReadonlyMap<string, Dependency>> {
    const declared = declaredIn(this.project, 'managed-dependencies');
    const managed = new Map(declared.filter(({ scope }) => scope !== 'import').map((rule) => [idOf(rule), rule]));
    for (const bom of declared.filter(({ scope }) => scope === 'import')) {
      const dependencies = [{ ...bom, ...pomOf(bom), selfContained: true }];
      const { graph } = await this.gather({ dependencies, managed: new Map() });
      for (const rule of graph.roots[0]?.model?.managed() ?? []) memo(managed, idOf(rule), () => rule);
    }
    return managed;
  }

  async resolve(request: GraphRequest): Promise<DependencySet> {
    const { graph, files } = await this.gather(request);
    if (request.dependencies.some(({ setting }) => setting?.startsWith('dependencies.')))
      judgePedantically(this.project, graph, this.reporter);
    const versionOf = (mention: Mention): string => files.get(mention)?.version ?? mention.dependency.version;
    // A range further down may have displaced the project's own mention.
    const direct = new Set(graph.roots.map(({ winner }) => winner));
    const artifacts = inLeiningenOrder(graph, versionOf).flatMap((winner) => {
      const file = files.get(winner);
      return file && this.ships(winner) ? [this.describe(winner, file, direct.has(winner))] : [];
    });
    return { artifacts, tree: toNodes(graph.roots, versionOf) };
  }

  private async gather(request: GraphRequest): Promise<{ graph: Graph; files: ReadonlyMap<Mention, FoundFile> }> {
    const graph = await new GraphBuilder(request, this.models, this.store).build();
    const unsettled = graph.mentions.find(({ winner }) => !winner);
    if (unsettled) throw await this.noVersionFits(unsettled, graph);
    const needed = graph.mentions.filter((mention) => {
      if (mention.winner !== mention || idOf(mention.dependency) === request.own?.id) return false;
      if (mention.dependency.scope !== 'system') return true;
      this.reporter.warn(`${chainOf(mention)} names a file of the build machine (scope system), and is left out.`);
      return false;
    });
    const outcomes = await Promise.all(
      needed.map(async (winner) => [winner, await this.fetch(winner).catch(keepArtifactError)] as const),
    );
    const files = new Map<Mention, FoundFile>();
    for (const [winner, outcome] of outcomes) {
      if (!(outcome instanceof ArtifactError)) files.set(winner, outcome);
      else {
        const others = outcomes.filter(([other, result]) => other !== winner && result instanceof ArtifactError);
        throw this.explain(
          winner,
          outcome,
          others.map(([other]) => other),
        );
      }
    }
    for (const { dependency, model } of needed) {
      if (!model)
        this.reporter.warn(`${describeFile(dependency)} has no POM, so whatever it depends on is not included.`);
    }
    return { graph, files };
  }

  private async fetch({ dependency, fault }: Mention): Promise<FoundFile> {
    if (fault) throw fault;
    return this.store.fetch(dependency);
  }

  /** Leiningen packs only jars. The project may also name a war that runs by itself, or archives for `exec` to unpack. */
  private ships({ dependency, parent }: Mention): boolean {
    const { extension, scope } = dependency;
    const { usesJava, mainClass } = runtimeOf(this.project.settings);
    const named = usesJava ? (mainClass ? [] : ['war']) : UNPACKABLE;
    const ships = extension === 'jar' || (!parent && named.includes(extension));
    if (!parent && !ships && extension !== 'pom') {
      this.reporter.warn(`${describeFile(dependency)} is no jar, and is left out.`);
    } else if (!parent && ships && (scope === 'test' || scope === 'provided')) {
      this.reporter.warn(
        `${describeFile(dependency)} has scope ${scope}, but is packaged, as Leiningen would. Remove it to leave it out.`,
      );
    }
    return ships;
  }

  private describe({ dependency, model }: Mention, { path, version }: FoundFile, direct: boolean): Artifact {
    const { group, artifact, classifier, extension } = dependency;
    return {
      id: idOf(dependency),
      kind: 'maven',
      name: artifact,
      group,
      version,
      ...(classifier && { classifier }),
      ...(extension !== 'jar' && { extension }),
      direct,
      sha256: memo(this.hashes, path, () => hashFile(path)),
      size: statSync(path).size,
      licenses: model?.licenses ?? [],
      roots: [path],
    };
  }

  private async noVersionFits(mention: Mention, { mentions }: Graph): Promise<EzbakeError> {
    const { dependency, fault } = mention;
    if (fault) return this.explain(mention, fault);
    const rivals = mentions.filter((other) => idOf(other.dependency) === idOf(dependency) && other.range);
    if (new Set(rivals.map(({ range }) => range)).size <= 1) {
      const open = rivals[0] ?? mention;
      return this.explain(open, await this.store.missing(open.dependency));
    }
    return new EzbakeError(`no version of ${idOf(dependency)} lies in all the ranges that are asked for`, {
      ...placeOf(this.project, ancestry(mention).at(-1)?.declared.setting ?? ''),
      details: rivals.slice(0, MAX_CHAINS_SHOWN).map((rival) => chainOf(rival)),
      fix: 'Choose its version under managed-dependencies, or exclude it from one of those dependencies.',
    });
  }

  private explain(mention: Mention, fault: ArtifactError, others: readonly Mention[] = []): EzbakeError {
    const line = ancestry(mention);
    const suggested = new Set(line.slice(1).flatMap(({ model }) => model?.repositories ?? []));
    const names = others.slice(0, MAX_CHAINS_SHOWN).map(({ dependency }) => describeFile(dependency));
    return new EzbakeError(fault.reason, {
      ...(fault.file === undefined ? placeOf(this.project, line.at(-1)?.declared.setting ?? '') : fault),
      details: [
        `Needed by: ${this.project.settings.name} > ${chainOf(mention)}`,
        ...fault.details,
        ...(suggested.size > 0 && !fault.file
          ? [`Not searched, though those POMs name them: ${[...suggested].join(', ')}`]
          : []),
        ...(names.length > 0
          ? [`Also unresolved: ${names.join(', ')}${others.length > names.length ? ', and more' : ''}`]
          : []),
      ],
      fix:
        mention.parent && fault instanceof MissingArtifact
          ? `Name a version that exists under managed-dependencies, as ${mention.dependency.group}:${mention.dependency.artifact}:VERSION, add a repository that has this one, or exclude it.`
          : (fault.fix ?? 'Use another version, or exclude the dependency.'),
    });
  }
}

function toNodes(mentions: readonly Mention[], versionOf: (mention: Mention) => string): DependencyNode[] {
  return mentions.flatMap((mention) => {
    const { declared, dependency, range, winner = mention } = mention;
    if (winner.dependency.scope === 'system') return [];
    const chosen = winner.dependency.version;
    const agrees = range ? inRange(range, chosen) : isOpen(dependency.version) || dependency.version === chosen;
    const version = agrees ? versionOf(winner) : dependency.version;
    return {
      id: idOf(winner.dependency),
      version,
      ...(declared.version && declared.version !== version && { requested: declared.version }),
      ...(!agrees && { lostTo: versionOf(winner) }),
      ...(declared.setting && { setting: declared.setting }),
      children: toNodes(mention.children, versionOf),
    };
  });
}
