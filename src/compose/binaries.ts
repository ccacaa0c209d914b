// Finds the programs and shared libraries among the files that ship.
import { posix } from 'node:path';
import type { Binary } from '../formats/native/binary.js';
import { readElf } from '../formats/native/elf.js';
import { readPe } from '../formats/native/pe.js';
import type { Piece } from '../formats/pieces.js';
import type { Artifact } from '../resolve/resolution.js';
import { ANY_CPU, CPUS } from '../service/cpus.js';
import { attempt, inFile } from '../support/errors.js';
import { remember } from '../support/facts.js';
import type { TreeFile } from './composition.js';

export interface ShippedBinary extends Binary {
  readonly file: TreeFile<Piece>;
  /** By Debian's name; none where we make no packages for it. */
  readonly cpu?: string;
  /** The dependency that it is part of. Of one owner's builds for several CPUs, each host loads its own. */
  readonly owner: string;
  /** It is a sample, or the project says that it is only data. */
  readonly isData: boolean;
}

const HOLDS_PROGRAMS = /^(lib|ext\/(bin|cli|project-files))\//;
const NAMED_AS_BINARY = /\/[^./]+$|\.(so(\.[\w.]+)?|node|bin|exe|dll)$/i;
const SAMPLES = /^lib\/[^/]+\/(.*\/)?(tests?|__tests__|fixtures|testdata|examples?)\//;

/** A damaged file is passed over, unless it is one of the `programs` that the service starts. */
export function findBinaries(
  files: readonly TreeFile<Piece>[],
  programs: readonly (TreeFile<Piece> | undefined)[],
  artifacts: readonly Artifact[],
): ShippedBinary[] {
  const byId = new Map(artifacts.map((artifact) => [artifact.id, artifact]));
  return files.flatMap((file) => {
    const { path, kind, source, content } = file;
    const isProgram = programs.includes(file);
    const mayBe = kind === 'executable' || (kind === 'file' && NAMED_AS_BINARY.test(path));
    if (!isProgram && !(mayBe && HOLDS_PROGRAMS.test(path))) return [];
    const binary = isProgram ? inFile(source.file, '', () => readBinary(content)) : attempt(() => readBinary(content));
    if (!binary) return [];
    const artifact = byId.get(source.dependency ?? '');
    return {
      ...binary,
      file,
      cpu: cpuOfBinary(binary),
      owner: artifact?.partOf ?? artifact?.id ?? 'the project',
      isData: !isProgram && (SAMPLES.test(path) || artifact?.architecture === ANY_CPU),
    };
  });
}

export function readBinary(content: Piece): Binary | null {
  const read = (): Binary | null => readElf(content) ?? readPe(content) ?? null;
  return Buffer.isBuffer(content) ? read() : remember(content.file, content.stamp, 'binary', read);
}

export function cpuOfBinary({ format, machine, bits, bigEndian }: Binary): string | undefined {
  return CPUS.find((cpu) => cpu[format] === machine && cpu.bits === bits && Boolean(cpu.bigEndian) === bigEndian)?.deb;
}

/** The names under which the loader can find it. */
export function libraryNames({ soname, file }: ShippedBinary): string[] {
  return [posix.basename(file.path), ...(soname ? [soname] : [])];
}
