import type { Settings } from '../project/schema/settings.js';
import { FormatError } from '../support/errors.js';
import { suggestion } from '../support/suggest.js';

/** A CPU under the names that each system has for it. Within ezbake it goes by Debian's. */
export interface Cpu {
  readonly deb: string;
  readonly rpm: string;
  /** As `process.arch`. */
  readonly node?: string;
  readonly oci?: { readonly architecture: string; readonly variant?: string };
  readonly bits?: 32 | 64;
  /** The machine numbers in programs' headers. */
  readonly elf?: number;
  readonly pe?: number;
  readonly bigEndian?: true;
  readonly aliases?: readonly string[];
}

/** Stands where a package holds no native code. */
export const ANY_CPU = 'all';

// prettier-ignore
export const CPUS: readonly Cpu[] = [
  { deb: ANY_CPU, rpm: 'noarch' },
  { deb: 'amd64', rpm: 'x86_64', node: 'x64', oci: { architecture: 'amd64' }, bits: 64, elf: 62, pe: 0x8664, aliases: ['x64'] },
  { deb: 'arm64', rpm: 'aarch64', node: 'arm64', oci: { architecture: 'arm64' }, bits: 64, elf: 183, pe: 0xaa64 },
  { deb: 'armhf', rpm: 'armv7hl', node: 'arm', oci: { architecture: 'arm', variant: 'v7' }, bits: 32, elf: 40, pe: 0x1c4, aliases: ['armv7l'] },
  { deb: 'i386', rpm: 'i686', node: 'ia32', oci: { architecture: '386' }, bits: 32, elf: 3, pe: 0x14c, aliases: ['x86', 'ia32'] },
  { deb: 'loong64', rpm: 'loongarch64', node: 'loong64', oci: { architecture: 'loong64' }, bits: 64, elf: 258 },
  { deb: 'ppc64', rpm: 'ppc64', oci: { architecture: 'ppc64' }, bits: 64, elf: 21, bigEndian: true },
  { deb: 'ppc64el', rpm: 'ppc64le', node: 'ppc64', oci: { architecture: 'ppc64le' }, bits: 64, elf: 21 },
  { deb: 'riscv64', rpm: 'riscv64', node: 'riscv64', oci: { architecture: 'riscv64' }, bits: 64, elf: 243 },
  { deb: 's390x', rpm: 's390x', node: 's390x', oci: { architecture: 's390x' }, bits: 64, elf: 22, bigEndian: true },
];

const namesOf = ({ deb, rpm, aliases = [] }: Cpu): string[] => [deb, rpm, ...aliases];

export function cpuNamed(name: string): Cpu {
  const cpu = CPUS.find((row) => namesOf(row).includes(name));
  if (cpu) return cpu;
  throw new FormatError(
    `"${name}" is not an architecture`,
    undefined,
    suggestion(name, new Set(CPUS.flatMap(namesOf))),
  );
}

/** The CPU of a staged tree, whose settings name only one. */
export function cpuOf({ architecture }: Pick<Settings, 'architecture'>): Cpu {
  return cpuNamed(String(architecture));
}
