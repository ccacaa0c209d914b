import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { canShare, runShared } from './quick/processes.js';
import { scratch, writeFiles } from './scratch.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const bin = join(root, 'bin/run.js');

/** Runs the built command in `cwd`. Resolves to `exitCode`, `stdout` and `stderr` whatever the exit code. */
export function ezbake(cwd, args, options = {}) {
  return canShare(args, options) ? runShared(cwd, args, options) : startEzbake(cwd, args, options);
}

/** The same in a new process. Gives execa's subprocess. */
export function startEzbake(cwd, args, options = {}) {
  // Node reads this file of certificates at every start, which can double the time that a start takes.
  const env = { NODE_EXTRA_CA_CERTS: undefined, ...options.env };
  return execa(process.execPath, [bin, ...args], { cwd, reject: false, ...options, env });
}

/** The same, but a failure throws. */
export function ezbakeOk(cwd, args, options = {}) {
  return ezbake(cwd, args, { ...options, reject: true });
}

/** A scratch copy of a fixture, with `files` written over it. */
export function copyFixture(name, files = {}) {
  const folder = scratch();
  const filter = (path) => !/\/(target|output|ezbake\.lock)$/.test(path);
  cpSync(join(root, 'fixtures', name), folder, { recursive: true, filter });
  // The hello example finds its npm dependency in the checkout's node_modules.
  if (name === 'hello')
    cpSync(join(folder, 'greeting'), join(folder, 'node_modules/@example/greeting'), { recursive: true });
  writeFiles(folder, files);
  return folder;
}
