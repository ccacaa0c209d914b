import { posix } from 'node:path';
import type { Family } from '../../project/schema/hooks.js';
import type { InstalledFile } from '../../service/files.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles, terminiFiles, type InstallRequest } from '../../service/installed-files.js';
import { outermost, serviceFolders } from './folders.js';

const KINDS = [
  { name: 'debian', host: HOSTS.debian, init: 'both' },
  { name: 'redhat', host: HOSTS.redhat, init: 'systemd' },
  { name: 'redhat-sysv', host: HOSTS.redhat, init: 'sysv' },
] as const satisfies readonly (Pick<InstallRequest, 'host' | 'init'> & { name: string })[];

const BATCH_SIZE = 250;

/** One call of a `put_` function in install.sh. */
type Step = readonly string[];

/** What install.sh copies: the steps that all kinds of host share, then each kind's own. */
export function installScriptContext(
  request: Omit<InstallRequest, 'host' | 'init'>,
  families: Readonly<Record<Family, object>>,
): object {
  const { service } = request;
  const entries = installedFiles({ ...request, ...KINDS[0] });
  const ownedFolders = outermost(serviceFolders(service, entries));
  const { app } = service.paths;
  const parents = new Set(entries.map(({ path }) => posix.dirname(path)));
  const inLibrary = ({ path, type, source }: InstalledFile): boolean =>
    `${path}/`.startsWith(`${app}/lib/`) &&
    (type === 'directory' ? parents.has(path) : path === `${app}/${source}`) &&
    !ownedFolders.some((folder) => `${path}/`.startsWith(`${folder}/`));

  const library = libraryBatches(entries.filter(inLibrary));
  const batched = new Set(library.flatMap(({ sources }) => sources));
  const files = request.files.filter(({ path }) => !batched.has(path));
  const hosts = KINDS.map(({ name, ...kind }) => ({
    name,
    steps: steps(installedFiles({ ...request, ...kind, files }).filter((entry) => !inLibrary(entry))),
  }));
  const keys = hosts.map((host) => new Set(host.steps.map((step) => step.join('\0'))));
  const isCommon = (step: Step): boolean => keys.every((known) => known.has(step.join('\0')));
  return {
    ...families.debian,
    families,
    unused: { boot: !service.settings.vars['auto-start'], library: library.length === 0 },
    library,
    common: hosts[0]?.steps.filter(isCommon),
    hosts: hosts.map((host) => ({ ...host, steps: host.steps.filter((step) => !isCommon(step)) })),
    termini: steps(terminiFiles(request.files)),
    ownedFolders,
  };
}

/** Staged paths by mode, in lists that fit a command line. Their folders are made on the way. */
function libraryBatches(entries: readonly InstalledFile[]): { mode: number; sources: string[] }[] {
  const files = entries.filter(({ type }) => type === 'file');
  return [...new Set(files.map(({ mode }) => mode))].flatMap((mode) => {
    const sources = files.flatMap((file) => (file.mode === mode ? (file.source ?? []) : []));
    return Array.from({ length: Math.ceil(sources.length / BATCH_SIZE) }, (_, index) => ({
      mode,
      sources: sources.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
    }));
  });
}

function steps(entries: readonly InstalledFile[]): Step[] {
  return entries.flatMap(({ type, shared, config, path, mode, owner, group, source = '', target = '' }): Step[] => {
    if (shared) return [];
    if (type === 'link') return [['put_link', path, target]];
    const place = [path, mode.toString(8), `${owner}:${group}`];
    return [type === 'directory' ? ['put_folder', ...place] : [config ? 'put_config' : 'put_file', ...place, source]];
  });
}
