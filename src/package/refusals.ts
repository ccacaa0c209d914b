import { placeOf } from '../project/project.js';
import type { Obstacle } from '../stage/windows/limits.js';
import { EzbakeError, FormatError } from '../support/errors.js';
import type { ProjectSettings, Validation } from './packager.js';

/** Runs `check`, and blames a FormatError on `setting`. */
export function blame(project: ProjectSettings, setting: string, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (error instanceof FormatError) refuse(project, setting, error.message, error.fix);
    throw error;
  }
}

export function refuse(project: ProjectSettings, setting: string, cause: string, fix?: string): never {
  throw new EzbakeError(cause, { ...placeOf(project, setting), fix });
}

export function validateUnitName({ project, service: { name } }: Validation): void {
  if (!name.includes('+')) return;
  refuse(
    project,
    'name',
    `a systemd service cannot be named "${name}": a unit's name holds no "+"`,
    'Choose another name. The package can keep this one, through vars.package-name.',
  );
}

export function refuseObstacle(project: ProjectSettings, obstacle: Obstacle | undefined): void {
  if (obstacle) refuse(project, obstacle.setting, `${obstacle.setting}: ${obstacle.reason}`, obstacle.fix);
}
