import { posix } from 'node:path';
import type { Deployment } from '../deployment.js';

export interface Interpreter {
  /** What follows `#!`, with any carriage return. */
  readonly line: string;
  /** What Linux starts. */
  readonly program: string;
  /** The same, or what `env` starts in turn. */
  readonly name: string;
  readonly args: readonly string[];
}

/** Linux reads no more of a first line than this. */
const FIRST_LINE_BYTES = 256;

/** What runs a shipped program that starts with `#!`. */
export function interpreterOf(deployment: Deployment, path: string): Interpreter | undefined {
  const start = path.includes('/') ? deployment.readStart(path, FIRST_LINE_BYTES)?.toString() : undefined;
  const [, line] = /^#![ \t]*([^\n]*)/.exec(start ?? '') ?? [];
  if (line === undefined) return undefined;
  const [program = '', ...rest] = line.trim().split(/\s+/);
  const isEnv = posix.basename(program) === 'env';
  const named = isEnv ? rest.findIndex((word) => !/^-|=/.test(word)) : -1;
  return { line, program, name: rest[named] ?? program, args: rest.slice(named + 1) };
}
