// All the repositories as one: finds files, chooses from ranges and follows snapshots to their builds.
import type { Pins } from '../lock.js';
import {
  artifactFolder,
  buildTime,
  describeFile,
  filePath,
  flawIn,
  isBuildOf,
  isSnapshot,
  releaseFolder,
  type Coordinates,
} from '../maven/coordinates.js';
import { ArtifactError, MissingArtifact } from '../maven/problems.js';
import { compareVersions, highest, inRange, isOpen, isRange, onlyVersion } from '../maven/version.js';
import { memo } from '../memo.js';
import type { ResolveOptions } from '../options.js';
import { Downloader } from './downloader.js';
import { Failures } from './failures.js';
import { FolderRepository } from './folder.js';
import { hasForeignScheme } from './locations.js';
import { deployedBuild } from './metadata.js';
import { RemoteRepository } from './remote.js';
import type { Repository, RepositorySpec } from './repository.js';
import { UnreadableRepository } from './unreadable.js';

const ALLOW_LOCAL_SNAPSHOTS = 'EZBAKE_ALLOW_UNREPRODUCIBLE_BUILDS';
const MAX_VERSIONS_SHOWN = 10;

export interface FoundFile {
  /** On this machine. */
  readonly path: string;
  /** Its path or URL in the repository. */
  readonly origin: string;
  /** For a deployed snapshot: that of the build. */
  readonly version: string;
  readonly remote: boolean;
}

export class Store {
  /** The files of releases and snapshot builds that came from a remote repository, where they never change. */
  readonly published = new Set<string>();
  private readonly downloader: Downloader;
  private readonly sources: readonly { spec: RepositorySpec; repository: Repository }[];
  /** The files that ranges stand for only because the lock says so. */
  private readonly held = new Set<string>();
  private readonly passedOver = new Set<Repository>();
  private readonly files = new Map<string, Promise<FoundFile | undefined>>();

  constructor(
    specs: readonly RepositorySpec[],
    private readonly pins: Pins,
    private readonly options: ResolveOptions,
  ) {
    this.downloader = new Downloader(options);
    this.sources = specs.map((spec) => ({ spec, repository: this.open(spec) }));
  }

  /** Ends whatever is still being downloaded. */
  close(): Promise<void> {
    return this.downloader.close();
  }

  find(file: Coordinates): Promise<FoundFile | undefined> {
    return memo(this.files, describeFile(file), async () => {
      checkCoordinates(file);
      return this.search(file.version.endsWith('SNAPSHOT') ? { ...file, version: await this.buildOf(file) } : file);
    });
  }

  /** A file that is to be shipped: it must exist, and others must be able to get it too. */
  async fetch(file: Coordinates): Promise<FoundFile> {
    const found = await this.find(file);
    if (!found) throw await this.missing(file);
    const changeable = found.version.endsWith('SNAPSHOT');
    if (changeable && !found.remote && !this.options.env[ALLOW_LOCAL_SNAPSHOTS]) {
      throw new ArtifactError(
        `${describeFile(file)} is a snapshot that exists only on this machine, so no one could build this again`,
        {
          details: [`Found: ${found.origin}`],
          fix: `Deploy it to a repository, use a release, or set ${ALLOW_LOCAL_SNAPSHOTS}=true.`,
        },
      );
    }
    if (found.remote && !changeable) this.published.add(found.path);
    return found;
  }

  /** The version for a range, LATEST or RELEASE: the one that is locked if it still fits, or else the highest that does. */
  async choose(open: Coordinates, allows: (version: string) => boolean = () => true): Promise<string | undefined> {
    const wanted = open.version;
    const only = onlyVersion(wanted);
    if (only !== undefined) return allows(only) ? only : undefined;
    const fits = (version: string): boolean =>
      (isRange(wanted) ? inRange(wanted, version) : wanted === 'LATEST' || !isSnapshot(version)) && allows(version);
    const key = describeFile(open);
    const locked = highest(this.pins.locked(key).filter(fits));
    if (locked !== undefined) this.held.add(describeFile({ ...open, version: locked }));
    const chosen = locked ?? highest((await this.versions(open)).filter(fits));
    if (chosen !== undefined) this.pins.record(key, chosen);
    return chosen;
  }

  /** Says where a file was looked for. */
  async missing(file: Coordinates, name?: string): Promise<ArtifactError> {
    const open = isOpen(file.version);
    const [locked] = open ? [] : this.pins.locked(describeFile(file));
    const path = open ? artifactFolder(file) : filePath({ ...file, version: locked ?? file.version });
    const places = (open ? this.sources.map(({ repository }) => repository) : this.holding(file.version)).map(
      (repository) => `  ${repository.describe(path)}${repository.caveat ? ` (${repository.caveat})` : ''}`,
    );
    // Only a hint, which a repository that cannot list its versions must not spoil.
    const others = (await this.versions(file).catch(() => [])).filter((version) => version !== file.version);
    const shown = others.sort(compareVersions).slice(-MAX_VERSIONS_SHOWN);
    const isLocked = locked !== undefined || this.held.has(describeFile(file));
    // Another version helps neither a parent or BOM, which has a `name`, nor a locked file.
    return new (name || isLocked ? ArtifactError : MissingArtifact)(`${name ?? describeFile(file)} was not found`, {
      details: [
        ...(places.length > 0 ? ['Looked for:', ...places] : ['No repository is named that could hold it.']),
        ...(shown.length > 0
          ? [`Versions that exist: ${others.length > shown.length ? '..., ' : ''}${shown.join(', ')}`]
          : []),
      ],
      fix: isLocked
        ? 'ezbake.lock holds it at that version. Remove it from the pins there to take the latest.'
        : 'Correct its name or version, add the repository that has it (repositories, or --repository), or exclude it.',
    });
  }

  private open(spec: RepositorySpec): Repository {
    if (!spec.remote) return new FolderRepository(spec.location);
    if (hasForeignScheme(spec.location)) return new UnreadableRepository(spec.location);
    return new RemoteRepository(spec, this.downloader, this.options);
  }

  private failures(): Failures {
    return new Failures(this.passedOver, this.options.reporter);
  }

  private holding(version: string): Repository[] {
    const kind = isSnapshot(version) ? 'snapshots' : 'releases';
    return this.sources.filter(({ spec }) => spec[kind]).map(({ repository }) => repository);
  }

  private async search(file: Coordinates): Promise<FoundFile | undefined> {
    const relative = filePath(file);
    const failures = this.failures();
    for (const thorough of [false, true]) {
      for (const repository of this.holding(file.version)) {
        const path = await failures.ask(repository, () => repository.file(relative, thorough));
        if (!path) continue;
        failures.settle(true);
        return { path, origin: repository.describe(relative), version: file.version, remote: repository.remote };
      }
    }
    failures.settle(false);
    return undefined;
  }

  private async versions(file: Coordinates): Promise<string[]> {
    checkCoordinates({ ...file, version: '0' });
    const failures = this.failures();
    const lists = this.sources.map(async ({ spec, repository }) => {
      const listed = await failures.ask(repository, () => repository.versions(artifactFolder(file)));
      return listed?.filter((one) => (isSnapshot(one) ? spec.snapshots : spec.releases)) ?? [];
    });
    const versions = [...new Set((await Promise.all(lists)).flat())];
    failures.settle(versions.length > 0);
    return versions;
  }

  /** The version of a snapshot's locked or latest build. It stays a plain snapshot where none was deployed. */
  private async buildOf(file: Coordinates): Promise<string> {
    const key = describeFile(file);
    const locked = this.pins.locked(key).filter((version) => isBuildOf(file.version, version));
    const asked = this.holding(file.version).filter(({ remote }) => !remote || locked.length === 0);
    const failures = this.failures();
    const answers = asked.map((repository) => failures.ask(repository, () => repository.metadata(releaseFolder(file))));
    const metadata = (await Promise.all(answers)).flatMap((answer) => answer ?? []);
    // Without any build, the search for the plain snapshot has the last word.
    failures.settle(true);
    const build = highest(locked) ?? highest(metadata.flatMap((one) => deployedBuild(one, file) ?? []));
    if (build === undefined) return file.version;
    if (metadata.some(({ installed = '' }) => installed > buildTime(build))) {
      if (this.options.env[ALLOW_LOCAL_SNAPSHOTS]) return file.version;
      if (file.extension !== 'pom') {
        this.options.reporter.warn(
          `${key} is taken as deployed (${build}). To use the newer one that is installed here, set ${ALLOW_LOCAL_SNAPSHOTS}=true.`,
        );
      }
    }
    this.pins.record(key, build);
    return build;
  }
}

function checkCoordinates(file: Coordinates): void {
  const flaw = flawIn(file);
  if (flaw === undefined) return;
  throw new ArtifactError(`${file.group}:${file.artifact} cannot be looked for: ${flaw}`, {
    fix: 'Correct it, give it a version under managed-dependencies, or exclude it.',
  });
}
