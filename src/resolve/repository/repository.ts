import type { ChecksumPolicy } from '../../project/schema/repositories.js';
import type { Metadata } from './metadata.js';

/** Paths are below the repository's root, with forward slashes. */
export interface Repository {
  readonly remote: boolean;
  /** Where a path would be, for people to read. */
  describe(path: string): string;
  /** Why nothing may have been found, where that is not plain. */
  readonly caveat?: string;
  /** The file on this machine. Without `thorough`, a remote repository may rely on a miss in an earlier build. */
  file(path: string, thorough: boolean): Promise<string | undefined>;
  /** What the folder's `maven-metadata*.xml` files say. */
  metadata(folder: string): Promise<readonly Metadata[]>;
  /** The versions of the artifact in that folder. */
  versions(folder: string): Promise<readonly string[]>;
}

/** A repository as the settings name it. */
export interface RepositorySpec {
  /** An absolute folder, or a URL without a last slash. */
  readonly location: string;
  readonly remote: boolean;
  readonly releases: boolean;
  readonly snapshots: boolean;
  /** Only what is in the cache is used. */
  readonly offline?: boolean;
  readonly checksum?: ChecksumPolicy;
  readonly usernameEnv?: string;
  readonly passwordEnv?: string;
}
