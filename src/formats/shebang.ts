import { posix } from 'node:path';

export interface Shebang {
  /** What follows `#!`, with any carriage return. */
  readonly line: string;
  /** What Linux starts. */
  readonly program: string;
  /** The same, or what `env` starts in turn. */
  readonly name: string;
  readonly args: readonly string[];
}

/** Linux reads no more of a first line than this. */
export const SHEBANG_BYTES = 256;

/** What runs a script, from the start of its file; undefined without a `#!` line. */
export function readShebang(start: Buffer): Shebang | undefined {
  const [, line] = /^#![ \t]*([^\n]*)/.exec(start.toString('utf8', 0, SHEBANG_BYTES)) ?? [];
  if (line === undefined) return undefined;
  const [program = '', ...rest] = line.trim().split(/\s+/);
  const named = posix.basename(program) === 'env' ? rest.findIndex((word) => !/^-|=/.test(word)) : -1;
  return { line, program, name: rest[named] ?? program, args: rest.slice(named + 1) };
}
