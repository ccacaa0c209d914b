import type { BootstrapEntry, Hooks, HostNeeds, JarSummary, Provenance } from '../compose/composition.js';
import type { Origins } from '../project/project.js';
import type { Settings } from '../project/schema/settings.js';
import type { ArtifactRecord, DependencyNode } from '../resolve/resolution.js';
import type { Extra } from '../service/files.js';

export const MANIFEST_FILE = 'ezbake.json';
export const MANIFEST_FORMAT = 1;
export const CPUS_FOLDER = 'cpus';
export const METADATA_FILE = 'ext/build_metadata.json';

export interface DependencyRecord {
  readonly artifacts: readonly ArtifactRecord[];
  readonly tree: readonly DependencyNode[];
}

/** ezbake.json: with the staged files, all that checking and packaging need. It names no folder of the build machine. */
export interface Manifest extends HostNeeds {
  readonly format: typeof MANIFEST_FORMAT;
  readonly ezbake: string;
  /** In seconds since 1970. */
  readonly time: number;
  /** The project's commit, where it is in a repository. */
  readonly commit?: string;
  /** `PE_VER`, where it was set for a pe build. */
  readonly peVersion?: string;
  readonly projectFile: string;
  readonly profiles: readonly string[];
  readonly settings: Settings;
  readonly origins: Origins;
  readonly dependencies: DependencyRecord;
  readonly additionalDependencies: readonly DependencyRecord[];
  readonly classpathJars: readonly ArtifactRecord[];
  /** The digest of the `oci` target's base image, once the lock file has one. */
  readonly baseImage?: string;
  /** The main jar first, then the additional ones; none for the `exec` runtime. */
  readonly jars: readonly JarSummary[];
  readonly services: readonly BootstrapEntry[];
  readonly hooks: Hooks;
  /** The staged path of each of `classpath-jars` and `project-files`, and where it is installed. */
  readonly extras: readonly Extra[];
  /** By staged path. */
  readonly files: Readonly<Record<string, Provenance>>;
}
