import { EzbakeError } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';
import { MissingGit, runGit } from './git/run.js';

/** Times are in seconds since 1970. */
export interface BuildTime {
  /** The one timestamp of what is built. */
  readonly time: number;
  /** SOURCE_DATE_EPOCH. Files that go into the jar from folders get it. */
  readonly sourceTime?: number;
  readonly commit?: string;
}

/** SOURCE_DATE_EPOCH; else for a release the last commit's time; else this minute. */
export async function findBuildTime(folder: string, version: string, env: Environment): Promise<BuildTime> {
  const given = sourceDateEpoch(env);
  // A checkout that belongs to another user, as is usual in CI, has a commit too; rev-list runs nothing from it.
  const head = await runGit(folder, [
    '-c',
    'safe.directory=*',
    'rev-list',
    '--max-count=1',
    '--timestamp',
    'HEAD',
  ]).catch((error: unknown) => (error instanceof MissingGit ? Promise.reject(error) : ''));
  const [, committed, commit] = /^(\d+) (\w+)$/.exec(head) ?? [];
  const isDated = committed !== undefined && !version.endsWith('-SNAPSHOT');
  const now = Math.floor(Date.now() / 60_000) * 60;
  return { time: given ?? (isDated ? Number(committed) : now), sourceTime: given, commit };
}

function sourceDateEpoch(env: Environment): number | undefined {
  const value = env.SOURCE_DATE_EPOCH?.trim();
  if (!value) return undefined;
  // rpm and gzip hold times in 32 bits.
  if (/^\d+$/.test(value) && Number(value) < 2 ** 32) return Number(value);
  throw new EzbakeError(`SOURCE_DATE_EPOCH is "${value}", which is not a number of seconds since 1970`, {
    fix: 'Set it to what "date +%s" prints, or unset it.',
  });
}
