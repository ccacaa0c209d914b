import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { digestPieces, type Piece } from '../formats/pieces.js';
import { withOutputFolder } from '../package/output-lock.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import type { Signer } from '../package/signing.js';
import { EzbakeError, FormatError, locate } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import type { Reporter } from '../support/reporter.js';
import { apt } from './apt.js';
import type { BuiltFile } from './built.js';
import { moveTo, writeDurably } from './files.js';
import { IndexFolder } from './index-folder.js';
import { KEY_FILE, MAIN_COMPONENT, type Identity, type Listing, type RepositoryKind } from './kind.js';
import { yum } from './yum.js';

const KINDS: Readonly<Record<LinuxPlatform['format'], RepositoryKind>> = { deb: apt, rpm: yum };
const WORK_FOLDER = '.ezbake-work';

export interface Update {
  /** Absolute. */
  readonly folder: string;
  readonly built: readonly BuiltFile[];
  /** Names the files that hosts install. */
  readonly name: string;
  componentOf(version: string): string;
  /** Default: the one that was last given, or else the folder's own. */
  readonly baseUrl?: string;
  readonly signer?: Signer;
  readonly reporter: Reporter;
}

export interface RepositoryPackage extends Identity {
  readonly target: string;
  /** Absolute. */
  readonly path: string;
  /** False where it was there already. */
  readonly added: boolean;
}

export interface UpdateResult {
  readonly packages: readonly RepositoryPackage[];
  /** The paths of the .sources and .repo files. */
  readonly clientFiles: readonly string[];
  /** The path of the public key. */
  readonly key?: string;
}

/** Work that no client can see until its steps, which only rename, are taken in order. */
class Draft {
  readonly steps: (() => void)[] = [];
  private count = 0;

  constructor(private readonly folder: string) {}

  newPath(): string {
    return join(this.folder, String(this.count++));
  }

  put(file: string, content: readonly Piece[]): void {
    const path = this.newPath();
    writeDurably(path, content);
    this.steps.push(() => moveTo(path, file));
  }

  putText(file: string, text: string): void {
    if (!existsSync(file) || readFileSync(file, 'utf8') !== text) this.put(file, [Buffer.from(text)]);
  }
}

/** Adds the packages. If any is refused, nothing changes. */
export function updateRepositories(update: Update): Promise<UpdateResult> {
  const { folder, built, signer, reporter } = update;
  const work = join(folder, WORK_FOLDER);
  return withOutputFolder(folder, reporter, async () => {
    rmSync(work, { recursive: true, force: true });
    try {
      const draft = new Draft(work);
      const key = join(folder, KEY_FILE);
      await requireSameKey(key, signer);
      if (signer) draft.putText(key, signer.publicKey);
      const results = [];
      for (const target of new Map(built.map(({ target }) => [target.name, target])).values()) {
        results.push(await draftTarget(update, target, draft));
      }
      for (const step of draft.steps) step();
      return {
        packages: results.flatMap(({ packages }) => packages),
        clientFiles: results.flatMap(({ clientFiles }) => clientFiles),
        ...(signer && { key }),
      };
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  });
}

async function requireSameKey(file: string, signer: Signer | undefined): Promise<void> {
  if (!existsSync(file) || (await signer?.hasPublicKey(readFileSync(file, 'utf8')))) return;
  throw new EzbakeError('the repository is signed with this key, and its hosts would reject an index that is not', {
    file,
    fix: 'Pass its secret key with --sign-key, or publish to a new folder.',
  });
}

async function draftTarget(update: Update, target: LinuxPlatform, draft: Draft): Promise<UpdateResult> {
  const { folder, signer } = update;
  const kind = KINDS[target.format];
  const index = new IndexFolder(join(folder, kind.root(target), kind.indexFolder(target)));
  const before = index.catalogue;
  if (before && before.fingerprint !== signer?.fingerprint) {
    throw new EzbakeError(`this index is ${before.fingerprint ? `signed with ${before.fingerprint}` : 'unsigned'}`, {
      file: index.path,
      fix: `${before.fingerprint ? 'Pass that key with' : 'Leave out'} --sign-key, or publish to a new folder.`,
    });
  }

  const listings = [...(before?.listings ?? [])];
  const packages = [];
  for (const built of update.built.filter((each) => each.target.name === target.name)) {
    update.reporter.progress(`Reading ${built.file}`);
    const drafted = draftPackage(update, built, listings, draft);
    packages.push(
      await drafted.catch((error: unknown) => Promise.reject(locate(error, built.file, 'Build it again.'))),
    );
  }

  const baseUrl = update.baseUrl ?? before?.baseUrl;
  if (!index.isServed || listings.length !== before?.listings.length || baseUrl !== before.baseUrl) {
    // Clients ignore an index that is older than the one they have.
    const time = Math.max(Math.floor(Date.now() / 1000), before?.time ?? 0);
    const files = await kind.index({ target, listings, time, signer });
    const catalogue = { time, baseUrl, fingerprint: signer?.fingerprint, listings };
    draft.steps.push(index.prepare(draft.newPath(), catalogue, files));
  }

  const components = new Set(packages.map(({ version }) => componentIn(kind, update, version)));
  const clientFiles = [...components].map((component) => {
    const { path, text } = kind.clientFile({
      target,
      component,
      name: component === MAIN_COMPONENT ? update.name : `${update.name}-${component}`,
      baseUrl: baseUrl ?? pathToFileURL(folder).href,
      publicKey: signer?.publicKey,
    });
    draft.putText(join(folder, path), text);
    return join(folder, path);
  });
  return { packages, clientFiles };
}

function componentIn(kind: RepositoryKind, update: Update, version: string): string {
  return kind.hasComponents ? update.componentOf(version) : MAIN_COMPONENT;
}

/** Adds to `listings`, unless the package is among them. */
async function draftPackage(
  update: Update,
  { file, target, sha256: recorded }: BuiltFile,
  listings: Listing[],
  draft: Draft,
): Promise<RepositoryPackage> {
  const kind = KINDS[target.format];
  const bytes = readFileSync(file);
  const builtSum = sha256(bytes);
  if (recorded && recorded !== builtSum) throw new FormatError('it has changed since its checksum was written');
  const candidate = await kind.open(bytes, target);
  const { name, version, architecture } = candidate;
  const unfit = [name, version, architecture].find((word) => !/^\w[\w.+~^:-]*$/.test(word));
  if (unfit !== undefined) throw new FormatError(`${JSON.stringify(unfit)} cannot be part of a package's file name`);

  const component = componentIn(kind, update, version);
  const path = candidate.path(component);
  const published = join(update.folder, kind.root(target), path);
  const twins = listings.filter((each) => identityOf(each) === identityOf(candidate));
  const rival = twins.find((each) => each.sha256 !== builtSum && each.unsignedSha256 !== builtSum);
  if (rival) {
    throw new EzbakeError(`${name} ${version} is already published for ${target.name}, with other content`, {
      file,
      details: [`Published: sha256 ${rival.sha256}`, `This file: sha256 ${builtSum}`],
      fix: 'Raise "version" or "release", build again, and delete this file. Hosts and caches may have the published one.',
    });
  }
  const added = !twins.some((each) => each.component === component);
  if (added) {
    const content = await candidate.content(update.signer);
    const sum = content[0] === bytes ? builtSum : digestPieces('sha256', content);
    const entries = candidate.entries({ path, sha256: sum, content });
    const sums = { sha256: sum, ...(sum !== builtSum && { unsignedSha256: builtSum }) };
    listings.push({ name, version, architecture, component, ...sums, entries });
    draft.put(published, content);
  }
  return { name, version, architecture, target: target.name, path: published, added };
}

/** An epoch of 0 is the same as none. */
function identityOf({ name, version, architecture }: Identity): string {
  return `${name} ${version.replace(/^0:/, '')} ${architecture}`;
}
