import { planJars } from '../../src/compose/uberjar/plan.js';
import { loadProject } from '../../src/project/load.js';
import { resolveDependencies } from '../../src/resolve/resolve.js';
import { describeService } from '../../src/service/service.js';
import { composeForEachCpu } from '../../src/stage/cpus.js';
import { silentReporter } from '../../src/support/reporter.js';
import { TIME } from './settings.js';

/** All of staging that comes before rendering and writing, which is quick. The result is the first CPU's. */
export async function composed(folder, overrides = []) {
  const warnings = [];
  const options = {
    env: {},
    offline: true,
    reporter: { ...silentReporter, warn: (message) => warnings.push(message) },
  };
  const project = await loadProject({ ...options, folder, profiles: [], overrides });
  const input = {
    project,
    service: describeService(project.settings, TIME),
    resolution: await resolveDependencies(project, options),
  };
  const cpus = composeForEachCpu(input, options.reporter).map(({ input: { resolution }, composition }) => ({
    ...composition,
    ...composition.hostNeeds,
    ...resolution,
    ids: resolution.artifacts.map(({ id }) => id),
    lib: composition.files.flatMap(({ path }) => (path.startsWith('lib/') ? path.slice('lib/'.length) : [])).sort(),
    jar: planJars(project, resolution, TIME)[0],
  }));
  return { ...cpus[0], cpus, warnings, settings: project.settings };
}
