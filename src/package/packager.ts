import type { Compressor } from '../formats/compress.js';
import type { Digester } from '../formats/digests.js';
import type { Gzip } from '../formats/gzip.js';
import type { RpmSigner } from '../formats/rpm/writer.js';
import type { Project } from '../project/project.js';
import type { Family } from '../project/schema/hooks.js';
import type { InstalledFile } from '../service/files.js';
import type { Service } from '../service/service.js';
import type { StagedTree } from '../stage/staged-tree.js';
import type { Environment, Reporter } from '../support/reporter.js';
import type { Addition } from './contents.js';
import type { Program } from './programs.js';

/** A package, as it would be built or as it was read from a file. */
export interface PackageView {
  readonly format: string;
  readonly fileName: string;
  /** Header fields in the format's own words, such as Package, Version and Depends. */
  readonly fields: Readonly<Record<string, string>>;
  /** Sorted by path. */
  readonly files: readonly ViewedFile[];
  /** The scripts that run on the host, by name. */
  readonly scripts: Readonly<Record<string, string>>;
}

export type PackageContents = Omit<PackageView, 'format' | 'fileName'>;

export interface ViewedFile extends InstalledFile {
  readonly size: number;
  /** For a file: its content. */
  readonly read?: () => Buffer;
}

/** Shared by all the packages of one build, so that no file is compressed or hashed twice. */
export interface WriteTools {
  readonly gzip: Gzip;
  /** As `compression` says. */
  readonly payload: Compressor;
  readonly digest: Digester;
  readonly signer?: RpmSigner;
  /** A folder that is removed after the build. */
  readonly scratch: string;
}

/** One file that a target yields. */
export interface PlannedPackage {
  readonly fileName: string;
  /** Within the output folder. Default: the target's name. */
  readonly folder?: string;
  view(): PackageContents;
  /** `destination` is a temporary name; the caller gives the file its final one. */
  write(destination: string, tools: WriteTools): Promise<void>;
  /** Sends the file on, once every output of the build has its final name. */
  deliver?(path: string): Promise<void>;
}

/** What `--target` names. */
export interface Target {
  readonly name: string;
  /** A key of the registry. */
  readonly format: string;
}

/** The flags that only some formats take. */
export interface FormatFlags {
  /** The program that builds an image. */
  readonly builder?: string;
  /** Where to send an image. */
  readonly push?: string;
}

/** What a format may know of the run, beside the staged tree. */
export interface FormatOptions extends FormatFlags {
  readonly env: Environment;
  readonly reporter: Reporter;
  /** The project's folder. */
  readonly project?: string;
  readonly offline?: boolean;
}

export type ProjectSettings = Pick<Project, 'file' | 'origins' | 'settings'>;

export interface Validation<T extends Target = Target> {
  readonly project: ProjectSettings;
  readonly service: Service;
  readonly target: T;
  readonly options: FormatOptions;
  readonly signer?: Pick<RpmSigner, 'isRsa'>;
}

export interface PackageJob<T extends Target = Target> {
  readonly tree: StagedTree;
  readonly target: T;
  /** What install hooks wrote. */
  readonly extra: readonly Addition[];
  readonly peVersion?: string;
  readonly options: FormatOptions;
}

/** A format that lacks a part does not compile. */
export interface Format<T extends Target = Target> {
  /** Of its files' names; none where the result is not a file. */
  readonly ending: string | undefined;
  /** The names of its targets, beside any rows that the platform table has for it. */
  readonly targets: readonly string[];
  /** It takes the install hooks of the first of these that has any. */
  readonly hookFamilies: readonly Family[];
  readonly takes: readonly (keyof FormatFlags)[];
  /** Of the trees for each CPU, those to plan for. Without this, all. */
  cpus?(trees: readonly StagedTree[]): readonly StagedTree[];
  programs(flags: FormatFlags): readonly Program[];
  /** Runs before any work. Throws where the format forbids a name, version or value. */
  validate(validation: Validation<T>): void;
  /** Writes nothing. */
  plan(job: PackageJob<T>): readonly PlannedPackage[] | Promise<readonly PlannedPackage[]>;
  /** `read` only knows its files, and refuses them. */
  readonly isOpaque?: true;
  /** Reads a file from any maker, going by its content. Gives nothing for a file of another format. */
  read(file: string, bytes: Buffer): Promise<PackageContents | undefined>;
}
