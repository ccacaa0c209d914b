import { lackOfMemory } from './memory.js';

/** Where something was written. `file` is as the user knows it: relative to the project, or `dependency!entry`. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
}

export interface ErrorContext extends Place {
  /** What to do about it, as a sentence. */
  readonly fix?: string;
  /** Supporting lines, such as the places that were searched. */
  readonly details?: readonly string[];
}

/** A failure that the user can act on. The command line prints it without a stack trace and exits 1. */
export class EzbakeError extends Error {
  override readonly name: string = 'EzbakeError';
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly fix?: string;
  readonly details: readonly string[];

  constructor(reason: string, { file, line, fix, details = [] }: ErrorContext = {}) {
    const heading = file === undefined ? reason : `${describePlace({ file, line })}: ${reason}`;
    super([heading, ...details, ...(fix ? [`Fix: ${fix}`] : [])].join('\n  '));
    this.reason = reason;
    this.file = file;
    this.line = line;
    this.fix = fix;
    this.details = details;
  }
}

/** Thrown by readers and writers that know the content but not the file; `inFile` adds the rest. */
export class FormatError extends Error {
  override readonly name: string = 'FormatError';

  constructor(
    message: string,
    readonly line?: number,
    readonly fix?: string,
  ) {
    super(message);
  }
}

export function describePlace({ file = '', line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Gives a FormatError, or a lack of memory, its file. Any other error is returned as it is. */
export function locate(error: unknown, file: string, fallbackFix?: string): unknown {
  if (!(error instanceof FormatError)) return explainLackOfMemory(error, file);
  return new EzbakeError(error.message, { file, line: error.line, fix: error.fix ?? fallbackFix });
}

export function explainLackOfMemory(error: unknown, file?: string): unknown {
  const lack = lackOfMemory(errorCode(error), errorMessage(error));
  return lack && !(error instanceof EzbakeError) ? new EzbakeError(lack.reason, { file, fix: lack.fix }) : error;
}

export function inFile<T>(file: string, fallbackFix: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw locate(error, file, fallbackFix);
  }
}

/** For what may fail without harm. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The `code` of a system error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return String((error as { message?: unknown } | undefined)?.message ?? error);
}
