import { placeOf } from '../../project/project.js';
import { windowsObstacle, windowsOmissions, type Obstacle } from '../../stage/windows/limits.js';
import { describePlace } from '../../support/errors.js';
import type { Validation } from '../packager.js';
import { refuseObstacle } from '../refusals.js';

/** `obstacle` is what only this format cannot hold. */
export function validateWindows({ project, service, target, options }: Validation, obstacle?: Obstacle): void {
  refuseObstacle(project, windowsObstacle(service) ?? obstacle);
  for (const { setting, fix } of windowsOmissions(service)) {
    options.reporter.warn(
      `${describePlace(placeOf(project, setting))}: the ${target.name} target goes without ${setting}. ${fix}`,
    );
  }
}
