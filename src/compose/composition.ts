import type { Piece } from '../formats/pieces.js';
import type { Family, HookKey } from '../project/schema/hooks.js';
import type { Place } from '../support/errors.js';

/** Where a staged file came from. */
export interface FileSource {
  readonly kind: 'dependency' | 'local' | 'include-dir' | 'template' | 'generated';
  /** As the user knows it: `config/conf.d/web.conf`, `group:artifact!ext/config/web.conf`, or a template's name. */
  readonly file: string;
  /** For a dependency: its id. */
  readonly dependency?: string;
}

export interface Provenance {
  readonly source: FileSource;
  /** Lower-precedence files of the same path, lowest first. */
  readonly replaced?: readonly FileSource[];
  /** For a merged bootstrap list: all that went into it. */
  readonly merged?: readonly FileSource[];
}

/** As a `TreeFile<Piece>`, a file that ships as it is may stay on the disk. */
export interface TreeFile<Content extends Piece = Buffer> extends Provenance {
  /** In the staged tree, with forward slashes. */
  readonly path: string;
  readonly kind: 'file' | 'executable' | 'link';
  /** For a link: its target. */
  readonly content: Content;
}

export interface BootstrapEntry {
  /** `namespace/name`. */
  readonly service: string;
  /** The staged list in which it is active; none where it was excluded or its list was replaced. */
  readonly path?: string;
  /** Every line that names it, lowest precedence first. */
  readonly mentions: readonly Place[];
}

/** One source's lines for one hook. A shell statement may span several lines. */
export interface HookBlock extends Place {
  readonly lines: readonly string[];
}

/** The hooks for this build type, with `{{user}}` replaced: dependencies' in declared order, then the project's. */
export type Hooks = Readonly<Record<Family, Readonly<Record<HookKey, readonly HookBlock[]>>>>;

export interface JarSummary {
  /** In the staged tree. */
  readonly path: string;
  readonly sha256: string;
  readonly size: number;
  readonly entries: number;
  /** A lone executable jar, copied byte for byte and started with `java -jar`. */
  readonly untouched: boolean;
  /** After its manifest the jar holds a run of entries from each dependency in turn, and then those that may be merged. */
  readonly runs: readonly { readonly dependency: string; readonly entries: number }[];
  /** Entries of a kind that is merged, with the ids of the dependencies that had them. */
  readonly merged: Readonly<Record<string, readonly string[]>>;
  /** Classes with different bytes in two dependencies. */
  readonly conflicts: readonly {
    readonly kept: string;
    readonly dropped: string;
    readonly classes: readonly string[];
  }[];
  /** Entries that each library adds to, of which only the first copy was kept. */
  readonly unmerged: readonly string[];
  /** Editors' backups that were left out. */
  readonly backups: readonly string[];
}

/** What a program's or a shared library's header says. */
export interface NativeFile {
  readonly system: 'linux' | 'windows';
  /** By Debian's name. */
  readonly cpu: string;
  readonly bits: 32 | 64;
  /** The shared libraries that it loads and that the package does not hold. */
  readonly needs: readonly string[];
  /** For each of those, the symbol versions that it asks for, such as `GLIBC_2.34`. */
  readonly versions?: Readonly<Record<string, readonly string[]>>;
  /** The dynamic loader. */
  readonly interpreter?: string;
  /** Built for another CPU or C library, beside the one that will load. */
  readonly optional?: true;
}

/** What the service's files ask of a host. */
export interface HostNeeds {
  /** The CPUs besides that of the settings. Each has a whole tree of its own in `cpus/`. */
  readonly otherCpus?: readonly string[];
  /** By staged path. */
  readonly native?: Readonly<Record<string, NativeFile>>;
  /** Present where the host's Node runs the service. `range` is from `engines`, and `minimum` its lowest version. */
  readonly node?: { readonly range?: string; readonly minimum?: string };
}
