import type { Service } from '../../service/service.js';
import { FormatError } from '../../support/errors.js';
import { suggestion } from '../../support/suggest.js';

/** Debian's name, rpm's name, and others in use. */
const NAMES: readonly (readonly [string, string, ...string[]])[] = [
  ['all', 'noarch'],
  ['amd64', 'x86_64', 'x64'],
  ['arm64', 'aarch64'],
  ['armhf', 'armv7hl', 'armv7l'],
  ['i386', 'i686', 'x86', 'ia32'],
  ['loong64', 'loongarch64'],
  ['ppc64', 'ppc64'],
  ['ppc64el', 'ppc64le'],
  ['riscv64', 'riscv64'],
  ['s390x', 's390x'],
];

export function architectureOf({ settings }: Service): { deb: string; rpm: string } {
  const architecture = String(settings.architecture);
  const [deb, rpm] = NAMES.find((names) => names.includes(architecture)) ?? [];
  if (deb && rpm) return { deb, rpm };
  throw new FormatError(
    `"${architecture}" is not an architecture`,
    undefined,
    suggestion(architecture, new Set(NAMES.flat())),
  );
}
