import type { Piece } from '../formats/pieces.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import type { Signer } from '../package/signing.js';

/** Within the repository's folder. */
export const KEY_FILE = 'key.asc';
export const MAIN_COMPONENT = 'main';

/** Contents by relative path. */
export type Files = Record<string, Buffer | string>;

export interface Identity {
  readonly name: string;
  /** With its epoch and release. */
  readonly version: string;
  readonly architecture: string;
}

/** All that an index needs of a published package, which is therefore never read again. */
export interface Listing extends Identity {
  readonly component: string;
  readonly sha256: string;
  /** Of the file as it was built, where it was signed on the way in. */
  readonly unsignedSha256?: string;
  /** Its part of each index file, by that file's name, in the form that its kind chooses. */
  readonly entries: Readonly<Record<string, string>>;
}

/** A package file that has been opened. */
export interface Candidate extends Identity {
  /** Where it goes, within the kind's `root`. */
  path(component: string): string;
  /** The bytes to publish. */
  content(signer: Signer | undefined): Promise<readonly Piece[]>;
  entries(published: { path: string; sha256: string; content: readonly Piece[] }): Listing['entries'];
}

export interface IndexJob {
  readonly target: LinuxPlatform;
  readonly listings: readonly Listing[];
  /** In seconds since 1970. */
  readonly time: number;
  readonly signer?: Signer;
}

export interface Index {
  /** Named by their digests. They outlive the index, for clients that are still reading it. */
  readonly hashed: Files;
  readonly named: Files;
}

export interface ClientJob {
  readonly target: LinuxPlatform;
  readonly name: string;
  readonly component: string;
  /** Of the repository's folder, without a last slash. */
  readonly baseUrl: string;
  readonly publicKey?: string;
}

/** The repositories of one package format. */
export interface RepositoryKind {
  readonly hasComponents: boolean;
  /** What a host is pointed at, within the repository's folder. */
  root(target: LinuxPlatform): string;
  /** Within `root`. */
  indexFolder(target: LinuxPlatform): string;
  open(bytes: Buffer, target: LinuxPlatform): Candidate | Promise<Candidate>;
  index(job: IndexJob): Promise<Index>;
  /** What a host needs in order to use it. The path is within the repository's folder. */
  clientFile(job: ClientJob): { path: string; text: string };
}

/** Keeps a version apart from the same one in another epoch, which its file's name does not tell. */
export function epochFolder(epoch: string | number = 0): string {
  return Number(epoch) === 0 ? '' : `epoch-${epoch}/`;
}
