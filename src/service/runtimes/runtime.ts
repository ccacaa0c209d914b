import type { Settings } from '../../project/schema/settings.js';
import type { Paths } from '../layout.js';

/** A group of `check`'s rules. */
export type CheckTopic = 'any' | 'java' | 'trapperkeeper' | 'program';

/** What a runtime makes its command line of, on one host. */
export interface CommandParts {
  readonly vars: Settings['vars'];
  readonly paths: Paths;
  /** The JVM and its options. */
  readonly java: readonly string[];
  readonly classpath: string;
  /** Where the main jar is an executable one that ships untouched: its path. */
  readonly executableJar?: string;
  /** The project's own command for this host. */
  readonly command: readonly string[];
  readonly config: string;
  readonly bootstrap: string;
}

/** One way to start a service. */
export interface Runtime {
  /** Its code ships as one jar, for a JVM. Otherwise it ships as files under lib/, and the project names a command. */
  readonly usesJava: boolean;
  /** It starts the services of the bootstrap lists, and reads conf.d by Trapperkeeper's rules. */
  readonly bootstraps: boolean;
  /** The class that Java starts, unless the project or its jar chooses that. */
  readonly mainClass?: string;
  /** It is up once it has written its restart file, or once it has lived a moment and `health-url` answers. */
  readonly upWhen: 'restart-file' | 'healthy';
  readonly reloadsBy: 'signal' | 'restart';
  readonly checks: readonly CheckTopic[];
  /** The program and its arguments, up to `tk-args`. */
  commandLine(parts: CommandParts): readonly string[];
}
