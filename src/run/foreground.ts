import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Launch } from '../service/launch.js';
import { attempt, errorCode, EzbakeError } from '../support/errors.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/**
 * Runs the service until it ends, and gives its exit status as a shell would. It has a process group of its own, so
 * that Ctrl-C reaches it as on a host: SIGTERM, and SIGKILL after the timeout or a second Ctrl-C.
 */
export async function runInForeground({ program, args, env, folder }: Launch, stopSeconds: number): Promise<number> {
  const umask = process.umask(0o027);
  const child = spawn(program, args, { cwd: folder, env, stdio: 'inherit', detached: true });
  process.umask(umask);
  const killAll = (): unknown => attempt(() => child.pid && process.kill(-child.pid, 'SIGKILL'));
  let deadline: NodeJS.Timeout | undefined;
  let stoppedAt = Infinity;
  function stop(): void {
    // npm and npx pass on the Ctrl-C that we got too.
    if (Date.now() - stoppedAt > 500) killAll();
    if (deadline) return;
    stoppedAt = Date.now();
    child.kill('SIGTERM');
    deadline = setTimeout(killAll, Math.min(stopSeconds * 1000, 2 ** 31 - 1));
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    throw new EzbakeError(`${program} cannot be started in ${folder} (${errorCode(error)})`, {
      fix: 'Check that the program is installed and executable, and that the folder exists.',
    });
  } finally {
    killAll();
    clearTimeout(deadline);
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
