import { cpuNamed } from '../service/cpus.js';
import { EzbakeError } from '../support/errors.js';
import type { Target, Validation } from './packager.js';
import { requireProgram } from './programs.js';
import { blame } from './refusals.js';
import { formatOf, FORMATS } from './registry.js';

export interface ValidationRequest extends Omit<Validation, 'target'> {
  readonly targets: readonly Target[];
  readonly peVersion?: string;
}

/** Refuses, from the settings alone, whatever would stop these targets from being built. */
export function validateTargets({ targets, peVersion, ...request }: ValidationRequest): void {
  const { project, service, options } = request;
  const formats = targets.map(formatOf);
  if (service.isPe && formats.some(({ ending }) => ending)) checkPeVersion(peVersion);
  blame(project, 'architecture', () => [service.settings.architecture].flat().map(cpuNamed));
  for (const { takes, targets: names } of Object.values(FORMATS)) {
    const idle = takes.find(
      (flag) => options[flag] !== undefined && !formats.some((each) => each.takes.includes(flag)),
    );
    if (idle)
      throw new EzbakeError(`none of the targets takes --${idle}`, { fix: `Leave it out, or add "-t ${names[0]}".` });
  }
  for (const target of targets) formatOf(target).validate({ ...request, target });
  for (const program of formats.flatMap((format) => format.programs(options))) requireProgram(program, options.env);
}

function checkPeVersion(version: string = ''): void {
  if (/^[\w.+~-]+$/.test(version)) return;
  throw new EzbakeError(
    version ? `PE_VER is ${JSON.stringify(version)}, which is not a version` : 'a PE build needs PE_VER',
    {
      fix: 'Set it to the Puppet Enterprise version that the packages are for, as in PE_VER=2025.1.',
    },
  );
}
