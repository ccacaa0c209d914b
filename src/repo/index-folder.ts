// An index is several files that must agree, such as repomd.xml and its signature. So the folder that clients read is
// a link to one of the numbered folders in a hidden one beside it, and a single rename replaces all of it.
import { existsSync, lstatSync, readdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt, EzbakeError } from '../support/errors.js';
import { tryReadJson } from '../support/files.js';
import { linkOrCopy, moveTo, writeDurably } from './files.js';
import type { Index, Listing } from './kind.js';

const CATALOGUE_FILE = 'ezbake-catalogue.json';
const CATALOGUE_FORMAT = 1;
/** How many indexes keep their hashed files, the present one included. */
const INDEXES_KEPT = 5;

/** What an index was made from. */
export interface Catalogue {
  readonly time: number;
  readonly baseUrl?: string;
  readonly fingerprint?: string;
  readonly listings: readonly Listing[];
}

interface StoredCatalogue extends Catalogue {
  readonly format: number;
  /** The hashed files of the last indexes, newest first. */
  readonly hashed: readonly (readonly string[])[];
}

export class IndexFolder {
  readonly catalogue?: StoredCatalogue;
  private readonly store: string;
  private readonly lastNumber: number;
  /** The newest numbered folder stands in for a link that a copy has lost. */
  private readonly current: string;

  constructor(readonly path: string) {
    this.store = join(dirname(path), `.${basename(path)}`);
    this.lastNumber = Math.max(0, ...this.numbered().map(Number));
    this.current = lstatSync(path, { throwIfNoEntry: false }) ? path : join(this.store, String(this.lastNumber));
    if (this.current === path || this.lastNumber > 0) this.catalogue = readCatalogue(this.current);
  }

  get isServed(): boolean {
    return this.current === this.path;
  }

  /** Writes the next index in the folder `draft`, and gives the function that puts it before clients. */
  prepare(draft: string, catalogue: Catalogue, { named, hashed }: Index): () => void {
    const earlier = this.catalogue?.hashed.slice(0, INDEXES_KEPT - 1) ?? [];
    const stored: StoredCatalogue = {
      format: CATALOGUE_FORMAT,
      ...catalogue,
      hashed: [Object.keys(hashed), ...earlier],
    };
    for (const [name, content] of Object.entries({ ...hashed, ...named, [CATALOGUE_FILE]: JSON.stringify(stored) })) {
      writeDurably(join(draft, name), [Buffer.from(content)]);
    }
    for (const name of earlier.flat()) {
      const [from, to] = [join(this.current, name), join(draft, name)];
      if (!name.includes('..') && existsSync(from) && !existsSync(to)) linkOrCopy(from, to);
    }
    const number = String(this.lastNumber + 1);
    symlinkSync(`${basename(this.store)}/${number}`, `${draft}.link`, 'dir');
    return () => this.switchTo(draft, number);
  }

  private switchTo(draft: string, number: string): void {
    const previous = attempt(() => basename(readlinkSync(this.path)));

    moveTo(draft, join(this.store, number));
    // A copy that followed links, as from an object store, has a plain folder here.
    if (this.isServed && previous === undefined) renameSync(this.path, `${draft}.old`);
    renameSync(`${draft}.link`, this.path);
    // A server may have followed the old link a moment ago.
    for (const old of this.numbered().filter((name) => name !== number && name !== previous)) {
      rmSync(join(this.store, old), { recursive: true });
    }
  }

  private numbered(): string[] {
    return existsSync(this.store) ? readdirSync(this.store).filter((name) => /^\d+$/.test(name)) : [];
  }
}

function readCatalogue(folder: string): StoredCatalogue {
  const catalogue = tryReadJson<StoredCatalogue>(join(folder, CATALOGUE_FILE));
  if (catalogue?.format === CATALOGUE_FORMAT && [catalogue.listings, catalogue.hashed].every(Array.isArray)) {
    return catalogue;
  }
  if (catalogue && catalogue.format > CATALOGUE_FORMAT) {
    throw new EzbakeError('a later ezbake made this index', { file: folder, fix: 'Upgrade ezbake.' });
  }
  throw new EzbakeError(`this index has no readable ${CATALOGUE_FILE}, so replacing it could drop its packages`, {
    file: folder,
    fix: 'Restore that file; or, if another tool made the repository, publish to a new folder.',
  });
}
