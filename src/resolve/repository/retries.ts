// How patient we are with a server, as the EZBAKE_HTTP_* variables say.
import { setTimeout as sleep } from 'node:timers/promises';
import { EzbakeError } from '../../support/errors.js';
import type { Environment, Reporter } from '../../support/reporter.js';
import { HttpClient, TransferError } from './http.js';

const MAX_PAUSE_SECONDS = 60;

/** A transfer that failed on its last try. */
export class TransferFailure extends EzbakeError {
  readonly kind: TransferError['kind'];

  constructor(reason: string, { fix, kind }: Pick<TransferError, 'fix' | 'kind'>) {
    super(reason, { fix });
    this.kind = kind;
  }
}

export function httpClient(env: Environment, signal: AbortSignal): HttpClient {
  return new HttpClient(env, numberIn(env, 'EZBAKE_HTTP_TIMEOUT', 30), signal);
}

/** `what` completes "cannot ...". */
export async function withRetries<T>(
  what: string,
  { env, reporter }: { readonly env: Environment; readonly reporter: Reporter },
  signal: AbortSignal,
  attempt: () => Promise<T>,
): Promise<T> {
  const retries = numberIn(env, 'EZBAKE_HTTP_RETRIES', 4);
  const backOff = numberIn(env, 'EZBAKE_HTTP_BACKOFF', 0.5);
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof TransferError) || signal.aborted) throw error;
      if (!error.passing || tries > retries)
        throw new TransferFailure(
          `cannot ${what}: ${error.message}${tries > 1 ? ` (tried ${tries} times)` : ''}`,
          error,
        );
      const pause = Math.min(Math.max(backOff * 2 ** (tries - 1), error.retryAfter), MAX_PAUSE_SECONDS);
      reporter.info(`cannot ${what}: ${error.message}; trying again in ${pause} s`);
      await sleep(pause * 1000, undefined, { signal });
    }
  }
}

function numberIn(env: Environment, name: string, fallback: number): number {
  const text = env[name]?.trim();
  if (!text) return fallback;
  if (/^\d{1,6}(\.\d+)?$/.test(text)) return Number(text);
  throw new EzbakeError(`${name} is "${text}", which is not a number`, {
    fix: `Set it to one, such as ${fallback}, or unset it.`,
  });
}
