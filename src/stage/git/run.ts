import { execFile } from 'node:child_process';
import { statfsSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, EzbakeError } from '../../support/errors.js';
import { explainSystemError } from '../../support/system-errors.js';

export interface GitOptions {
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
}

export class MissingGit extends EzbakeError {}

// Nothing of the user's applies: no config, identity, hooks, attributes, or repository named by a calling hook.
function isolatedEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_(?!EXEC_PATH$)|HOME$|XDG_CONFIG_HOME$)/.test(name),
  );
  return { ...Object.fromEntries(kept), GIT_CONFIG_NOSYSTEM: '1', GIT_ATTR_NOSYSTEM: '1', LC_ALL: 'C' };
}

/** Git does not always say why a write failed. */
function isNearlyFull(folder: string): boolean {
  try {
    const { blocks, bavail, bsize } = statfsSync(folder);
    return blocks > 0 && bavail * bsize < 64 * 1024;
  } catch {
    // The folder has gone. This runs in a callback, where a throw would end the process.
    return false;
  }
}

/** Runs git in `folder`. It uses Node's own call, because loading execa takes longer than all of a stage's git commands. */
export function runGit(folder: string, args: readonly string[], { input, env }: GitOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      'git',
      args,
      { cwd: folder, env: { ...isolatedEnvironment(), ...env }, maxBuffer: Infinity },
      (error, stdout, stderr) => {
        if (!error) resolve(stdout.replace(/\n$/, ''));
        else if (errorCode(error) === 'ENOENT')
          reject(new MissingGit('git was not found', { fix: 'Install git, and put it on the PATH.' }));
        else if (stderr.includes('No space left') || isNearlyFull(folder))
          reject(explainSystemError({ code: 'ENOSPC', syscall: 'write', path: folder }));
        else {
          const fix = 'Check that the disk has room and that the folder can be written, then try again.';
          reject(
            new EzbakeError(`git ${args[0]} failed`, {
              file: folder,
              details: (stderr || error.message).trim().split('\n'),
              fix,
            }),
          );
        }
      },
    );
    // A git that exits early is reported above.
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** Runs git on the repository of a staged tree, and never on one around it. */
export function treeGit(tree: string, args: readonly string[], options: GitOptions = {}): Promise<string> {
  return runGit(tree, args, { ...options, env: { GIT_DIR: join(tree, '.git'), GIT_WORK_TREE: tree, ...options.env } });
}
