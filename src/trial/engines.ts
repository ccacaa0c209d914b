import { findProgram, requireProgram } from '../package/programs.js';
import { EzbakeError } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';
import { suggestion } from '../support/suggest.js';

export interface Engine {
  readonly name: string;
  readonly program: string;
  /** What a container needs in order to run systemd. */
  readonly systemdOptions: readonly string[];
}

/** The first is preferred. Neither container is privileged, since its systemd would then act on the real machine. */
const SYSTEMD_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  podman: ['--systemd=always'],
  docker: [
    ...['--env=container=docker', '--tmpfs=/run', '--tmpfs=/run/lock', '--cgroupns=private'],
    // These let the container make its own cgroups writable.
    ...['--cap-add=SYS_ADMIN', '--security-opt=apparmor=unconfined'],
  ],
};

/** The engine that was asked for, or else the first that is installed. */
export function findEngine(wanted: string | undefined, env: Environment): Engine {
  const known = Object.keys(SYSTEMD_OPTIONS);
  const names = known.filter((name) => wanted === undefined || name === wanted);
  if (names.length === 0) {
    throw new EzbakeError(`"${wanted}" is not a container engine`, { fix: suggestion(wanted ?? '', known) });
  }
  const fix = 'Install it, or run the test on a machine that has it.';
  const name = requireProgram({ names, neededBy: 'testing a package', fix }, env);
  return { name, program: findProgram(name, env) ?? name, systemdOptions: SYSTEMD_OPTIONS[name] ?? [] };
}
