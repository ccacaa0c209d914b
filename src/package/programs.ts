import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { EzbakeError } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';

export interface Program {
  /** Any one will do, and the first is preferred. */
  readonly names: readonly string[];
  /** Such as `the msi target`. */
  readonly neededBy: string;
  readonly fix: string;
}

/** The first of its names that is installed. */
export function requireProgram({ names, neededBy, fix }: Program, env: Environment): string {
  const found = names.find((name) => findProgram(name, env));
  if (found) return found;
  const listed = names.join(', ').replace(/, (?=[^,]+$)/, ' or ');
  throw new EzbakeError(`${neededBy} needs ${listed}, which is not on the PATH`, { fix });
}

/** Where `name` is on the PATH, if it is. */
export function findProgram(name: string, env: Environment): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, file)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
