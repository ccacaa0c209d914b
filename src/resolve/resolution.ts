import type { Keep } from '../formats/bundle/folder-entries.js';

/** A dependency that is on disk and ready to read. */
export interface Artifact extends ArtifactRecord {
  /**
   * Absolute: one archive or folder, or for the project's own code several folders, of which the first wins.
   * None for an npm package that lies inside another.
   */
  readonly roots: readonly string[];
  /** Of a folder that ships only in part: whether a file or folder in it does. */
  readonly keep?: Keep;
}

/** What the staged tree records of a dependency. Nothing here depends on the machine. */
export interface ArtifactRecord {
  /** Unique in a resolution: `group:artifact[:classifier]`, the path as typed, or the npm name and any `/node_modules/name`. */
  readonly id: string;
  readonly kind: 'maven' | 'path' | 'npm' | 'own';
  /**
   * Short, and safe as a folder name: the artifact id, the file's name without its ending, or the unscoped npm name.
   * A package that an npm dependency needs is named for its place in that folder, as `audit/node_modules/ms`.
   */
  readonly name: string;
  /** The Maven group, or the npm scope with its `@`. */
  readonly group?: string;
  readonly version?: string;
  readonly classifier?: string;
  /** For a Maven artifact that is no jar. */
  readonly extension?: string;
  /** Named by the project itself, so that its `ext/` is gathered. */
  readonly direct: boolean;
  /** Of the archive, or of a folder's names and contents. */
  readonly sha256: string;
  readonly size: number;
  readonly licenses: readonly License[];
  /** One of a folder or pattern of jars, or of a `Class-Path`. Its own `Main-Class` is not the service's. */
  readonly library?: true;
  /** The libraries inside a war or a Spring Boot jar. */
  readonly holds?: readonly ArtifactRecord[];
  /** The CPU that its entry names, by Debian's name. */
  readonly architecture?: string;
  /** For an optional npm package, which is mostly a build for one platform: the id of the package that chooses it. */
  readonly partOf?: string;
}

export interface License {
  readonly name?: string;
  readonly url?: string;
}

export interface DependencyNode {
  /** An artifact's id. A POM (`group:artifact@pom`) or one of `classpath-jars` is not among the set's artifacts. */
  readonly id: string;
  /** The version that this mention stands for. */
  readonly version?: string;
  /** The version that was asked for, where management, a range or a relocation changed it. */
  readonly requested?: string;
  /** The other version that won instead. Only the one mention that won has children. */
  readonly lostTo?: string;
  /** For a direct dependency: the setting that names it, such as `dependencies.2`. */
  readonly setting?: string;
  readonly children: readonly DependencyNode[];
}

export interface DependencySet {
  /** The project's own code, then path and npm dependencies as declared, then Maven's in Leiningen's order. */
  readonly artifacts: readonly Artifact[];
  /** The direct dependencies in declared order, after the project's own code. */
  readonly tree: readonly DependencyNode[];
}

export interface Resolution extends DependencySet {
  /** One for each of `additional-uberjars`; its tree has the one root. */
  readonly additionalUberjars: readonly DependencySet[];
  /** One for each of `classpath-jars`. */
  readonly classpathJars: readonly Artifact[];
  /** Absolute: the files and folders that decide all this, beyond the project file and the direct dependencies' roots. */
  readonly sources: readonly string[];
  /** The digest of the `oci` target's base image, once the lock file has one. */
  readonly baseImage?: string;
}
