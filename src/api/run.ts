import { join } from 'node:path';
import { checkTree } from '../check/check.js';
import { runInForeground } from '../run/foreground.js';
import { layOut } from '../run/lay-out.js';
import { localLaunch } from '../run/local-launch.js';
import { preferring, treesByCpu } from '../stage/cpus.js';
import { acquireLock } from '../stage/lock.js';
import { workspaceHome } from '../stage/workspace.js';
import { describePlace, EzbakeError } from '../support/errors.js';
import { withSystemErrors } from '../support/system-errors.js';
import { CheckFailure, tally } from './check.js';
import { contextOf } from './options.js';
import { stage } from './stage.js';
import { withTree, type StagedOptions } from './staged.js';

export interface RunOptions extends StagedOptions {
  /** More arguments for the service. */
  readonly args?: readonly string[];
  /** Default: true. */
  readonly check?: boolean;
}

/** Stages, checks, and runs the service until it ends. Gives its exit status. */
export function run(options: RunOptions = {}): Promise<number> {
  return withSystemErrors(async () => {
    const { project, env, reporter } = contextOf(options);
    if (!options.fromStage) await stage(options);
    if (process.platform === 'win32')
      throw new EzbakeError('"ezbake run" needs Linux or macOS', { fix: 'Run it in WSL.' });
    const root = join(project, 'target', 'run');
    // Not the workspace's lock, so that the project can be built while the service runs.
    const release = await acquireLock(join(workspaceHome(project), 'run-lock'), (pid) =>
      reporter.info(`Waiting for another "ezbake run" (process ${pid}) to end`),
    );
    try {
      const staged = options.fromStage ? options : { project, reporter, fromStage: true };
      const [launch, { name, settings }] = await withTree(staged, 'warn', (whole) => {
        const tree = preferring(process.arch, treesByCpu(whole));
        const findings = options.check === false ? [] : checkTree(tree, []);
        if (!tally(findings).ok) throw new CheckFailure(findings, 'it was not run');
        for (const finding of findings) reporter.warn(`${describePlace(finding)}: ${finding.cause} [${finding.rule}]`);
        return [localLaunch(tree, layOut(tree, root, reporter), options.args ?? [], env), tree.service] as const;
      });
      reporter.info(`Running ${name} with its folders in ${root}. Ctrl-C stops it.`);
      return await runInForeground(launch, settings.vars['stop-timeout']);
    } finally {
      release();
    }
  });
}
