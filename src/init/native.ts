import { basename, join, posix } from 'node:path';
import { cpuOfBinary, readBinary } from '../compose/binaries.js';
import { wholeFile } from '../formats/pieces.js';
import { RELOAD_NOTE, type Recognised } from '../project/init/recognised.js';
import { attempt } from '../support/errors.js';
import { filesIn } from './files.js';

const LEVELS = 3;
const LIBRARY = /\.(so(\.[\w.]+)?|node|dll)$/i;
const PLATFORM =
  /([._-](linux|windows|amd64|x86[_-]64|x64|arm64|aarch64|armv7l?|armhf|i?386|riscv64|s390x|ppc64le))*(\.exe)?$/i;

const stemOf = (path: string): string => basename(path).replace(PLATFORM, '');

export function recogniseNative(folder: string): Recognised | undefined {
  const files = filesIn(folder, '.', LEVELS).filter((path) => !/^(output|target\/(?!release\/))/.test(path));
  const all = files.flatMap((path) => {
    const binary = LIBRARY.test(path) ? undefined : attempt(() => readBinary(wholeFile(join(folder, path))));
    const cpu = binary && cpuOfBinary(binary);
    return binary && cpu ? { path, cpu, ...binary } : [];
  });
  const linux = all.filter(({ format }) => format === 'elf');
  const programs = linux.length > 0 ? linux : all;
  const [first] = programs;
  if (!first) return undefined;

  const stem = stemOf(first.path);
  const builds = programs
    .filter(({ path }) => stemOf(path) === stem)
    .filter(({ cpu }, index, same) => same.findIndex((other) => other.cpu === cpu) === index);
  const rivals = programs.filter(({ path }) => stemOf(path) !== stem).map(({ path }) => path);
  const needs = Object.keys(first.needs);
  const library = files.find((path) => builds.length === 1 && needs.includes(basename(path)));
  const hasLibraries = library !== undefined;
  const forWindows = first.format === 'pe';

  function settings(name: string): Record<string, unknown> {
    const named = (path: string): object => ({ path, ...(basename(path, '.exe') !== name && { name }) });
    const each = builds.map(({ path, cpu }) => ({ ...named(path), ...(builds.length > 1 && { architecture: cpu }) }));
    const command = [`lib/${name}/${hasLibraries ? first?.path : `${name}${forWindows ? '.exe' : ''}`}`];
    const env = hasLibraries &&
      !first?.hasRunPath && { LD_LIBRARY_PATH: posix.join('{{paths.app}}/lib', name, library, '..') };
    return {
      runtime: 'exec',
      ...(forWindows && { targets: ['windows'] }),
      dependencies: hasLibraries ? [{ path: '.' }] : each,
      vars: {
        command,
        ...(forWindows ? { 'windows-command': [...command] } : { 'reload-command': 'restart', ...(env && { env }) }),
      },
    };
  }

  return {
    name: stem,
    settings,
    notes: [
      ...builds.map(({ path, cpu }) => `${path} is a ${forWindows ? 'Windows' : 'Linux'} program for ${cpu}.`),
      ...(needs.length > 0 ? [`It loads ${needs.join(', ')}.`] : []),
      hasLibraries ? 'The whole folder ships, for its libraries.' : 'It ships alone, with whatever is in config/.',
      ...(rivals.length > 0
        ? [`If the service is ${rivals.slice(0, 3).join(' or ')} instead, change "dependencies".`]
        : []),
      ...(forWindows ? [] : [RELOAD_NOTE]),
      'Set "version", and add its arguments to "vars.command". It must stay in the foreground.',
    ],
  };
}
