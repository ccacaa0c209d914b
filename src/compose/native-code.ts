// Which CPU the files that ship are for, and which libraries they leave to the host.
import { posix } from 'node:path';
import type { Piece } from '../formats/pieces.js';
import { placeOf, type Project } from '../project/project.js';
import type { Artifact } from '../resolve/resolution.js';
import { ANY_CPU } from '../service/cpus.js';
import { HOSTS } from '../service/hosts.js';
import type { Service } from '../service/service.js';
import { EzbakeError } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { findBinaries, libraryNames, type ShippedBinary } from './binaries.js';
import { commandFiles } from './command-files.js';
import type { HostNeeds, NativeFile, TreeFile } from './composition.js';

/** musl's and Android's. */
const OTHER_LIBC = /^(libc\.so|libc\.musl-.*|ld-musl-.*)$/;
const PREBUILT = /\/(node_modules|prebuilds)\//;
const DATA_FIX = 'If the service never loads it, give its dependency "architecture: all".';

export interface NativeRequest {
  readonly project: Project;
  readonly service: Service;
  /** Those that are installed. */
  readonly files: readonly TreeFile<Piece>[];
  readonly artifacts: readonly Artifact[];
  /** The CPU to package for, where the project names one, and all that it names. */
  readonly wanted?: { readonly cpu: string; readonly all: readonly string[] };
  readonly reporter: Reporter;
}

/** Infers the CPU, or refuses code that does not fit the one that is wanted. */
export function nativeCode(request: NativeRequest): { cpu: string } & Pick<HostNeeds, 'native'> {
  const { service, files, artifacts } = request;
  const starts = [HOSTS.debian, HOSTS.windows].map((host) => commandFiles(service, host, files)[0]?.file);
  const binaries = findBinaries(files, starts, artifacts);
  const program = binaries.find(({ file, format }) => file === starts[0] && format === 'elf');
  const windowsProgram = binaries.find(({ file, format }) => file === starts[1] && format === 'pe');
  const code = binaries.filter(({ cpu, isData }) => cpu !== undefined && !isData);
  const linuxCode = code.filter(({ format }) => format === 'elf');
  const loadable = linuxCode.filter((binary) => binary === program || !isSpareBuild(binary, linuxCode));

  const cpu = chooseCpu(request, loadable, program);
  if (windowsProgram) checkWindowsProgram(request, windowsProgram, cpu);
  const loads = [
    loadable.filter((binary) => binary.cpu === cpu),
    code.filter((binary) => binary.format === 'pe' && binary.cpu === (windowsProgram?.cpu ?? cpu)),
  ].flat();
  const links = files.flatMap(({ kind, path }) => (kind === 'link' ? posix.basename(path) : []));
  const supplied = new Set([...loads.flatMap(libraryNames), ...links].map((name) => name.toLowerCase()));
  if (program) warnOfUnfoundLibrary(request, program, loads);
  const records = binaries.flatMap((binary): [string, NativeFile][] =>
    binary.cpu === undefined
      ? []
      : [[binary.file.path, toRecord(binary, binary.cpu, supplied, loads.includes(binary))]],
  );
  return { cpu, native: records.length > 0 ? Object.fromEntries(records) : undefined };
}

/** A build for another C library, where its owner has one for glibc too. */
function isSpareBuild(binary: ShippedBinary, all: readonly ShippedBinary[]): boolean {
  const isOther = ({ needs }: ShippedBinary): boolean => Object.keys(needs).some((name) => OTHER_LIBC.test(name));
  return isOther(binary) && all.some((other) => other.owner === binary.owner && !isOther(other));
}

const isFor = ({ file, cpu }: ShippedBinary): string => `${file.source.file} is built for ${cpu}`;

function chooseCpu(request: NativeRequest, code: readonly ShippedBinary[], program?: ShippedBinary): string {
  const { project, wanted, reporter } = request;
  if (program && program.cpu === undefined) {
    throw new EzbakeError(`it is built for a CPU that ezbake makes no packages for (ELF machine ${program.machine})`, {
      file: program.file.source.file,
      fix: 'Build it for another, such as amd64 or arm64.',
    });
  }
  const misfitOn = (cpu?: string): ShippedBinary | undefined => {
    if (program && program.cpu !== cpu) return program;
    const served = new Set(code.filter((binary) => binary.cpu === cpu).map(({ owner }) => owner));
    return code.find(({ owner }) => !served.has(owner));
  };
  const [first] = program ? [program] : code;
  const fitting = [...new Set(code.flatMap(({ cpu }) => cpu ?? []))].filter((cpu) => !misfitOn(cpu));
  if (!first || (wanted && fitting.includes(wanted.cpu))) return wanted?.cpu ?? ANY_CPU;

  if (wanted?.cpu === ANY_CPU && !program) {
    if (fitting.length < 2) reporter.warn(`${isFor(first)}, but "architecture: all" lets every CPU install it.`);
    return ANY_CPU;
  }
  if (wanted) {
    const misfit = misfitOn(wanted.cpu) ?? first;
    const fix =
      wanted.all.length > 1
        ? `Give that dependency "architecture: ${misfit.cpu}", and add one for ${wanted.cpu}.`
        : `Set "architecture: ${misfit.cpu}", or ship a build for ${wanted.cpu === ANY_CPU ? 'each CPU' : wanted.cpu}.`;
    throw new EzbakeError(`the architecture is ${wanted.cpu}, but ${isFor(misfit)}`, {
      ...placeOf(project, 'architecture'),
      fix: misfit === program ? fix : `${fix} ${DATA_FIX}`,
    });
  }
  const [only, another] = fitting;
  if (only === undefined) {
    throw new EzbakeError(`${isFor(first)}, but ${isFor(misfitOn(first.cpu) ?? first)}`, {
      ...placeOf(project, 'dependencies'),
      fix: `Build both for one CPU, or give each dependency its "architecture" for one package each. ${DATA_FIX}`,
    });
  }
  if (another === undefined) return only;
  if (!code.every(({ file }) => PREBUILT.test(file.path))) {
    reporter.warn(
      `${first.owner} holds code for ${fitting.join(' and ')}, so every CPU can install the package. Set "architecture" to choose.`,
    );
  }
  return ANY_CPU;
}

/** With several CPUs, it is enough that the program fits one. 64-bit Windows runs 32-bit programs too. */
function checkWindowsProgram({ project, wanted }: NativeRequest, program: ShippedBinary, cpu: string): void {
  const fits = (name: string): boolean =>
    [ANY_CPU, program.cpu].includes(name) || (name === 'amd64' && program.cpu === 'i386');
  if (program.cpu === undefined || (wanted?.all ?? [cpu]).some(fits)) return;
  throw new EzbakeError(`the architecture is ${cpu}, but ${isFor(program)}`, {
    ...placeOf(project, 'vars.windows-command'),
    fix: `Ship a build for ${cpu}.`,
  });
}

function warnOfUnfoundLibrary(request: NativeRequest, program: ShippedBinary, shipped: readonly ShippedBinary[]): void {
  if (program.hasRunPath || request.service.settings.vars.env?.LD_LIBRARY_PATH) return;
  const library = shipped.find((binary) => libraryNames(binary).some((name) => Object.hasOwn(program.needs, name)));
  if (!library?.file.path.startsWith('lib/')) return;
  request.reporter.warn(
    `${program.file.source.file} loads ${library.file.source.file}, but does not say where that is. Set vars.env.LD_LIBRARY_PATH to "{{paths.app}}/${posix.dirname(library.file.path)}".`,
  );
}

function toRecord(binary: ShippedBinary, cpu: string, supplied: ReadonlySet<string>, loads: boolean): NativeFile {
  const needs = Object.entries(binary.needs).filter(([name]) => !supplied.has(posix.basename(name).toLowerCase()));
  const versions = needs.filter(([, names]) => names.length > 0);
  return {
    system: binary.format === 'elf' ? 'linux' : 'windows',
    cpu,
    bits: binary.bits,
    needs: needs.map(([name]) => name),
    versions: versions.length > 0 ? Object.fromEntries(versions) : undefined,
    interpreter: binary.interpreter,
    optional: loads ? undefined : true,
  };
}
