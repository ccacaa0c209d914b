import { posix } from 'node:path';
import { FAMILIES } from '../project/schema/hooks.js';
import { parseFileMode } from '../project/schema/values.js';
import { EzbakeError } from '../support/errors.js';
import { compareText } from '../support/text.js';
import { marksFolder, type Extra, type InstalledFile, type StagedEntry } from './files.js';
import { hostFiles } from './host-files.js';
import type { Host, Init } from './hosts.js';
import type { LinuxPaths } from './layout.js';
import type { Service } from './service.js';

export interface InstallRequest {
  readonly service: Service;
  readonly files: readonly StagedEntry[];
  readonly extras: readonly Extra[];
  readonly host: Host;
  /** Default: the host's. */
  readonly init?: Init | 'both';
}

interface Account {
  readonly owner: string;
  readonly group: string;
}

const ROOT: Account = { owner: 'root', group: 'root' };
const TERMINI_FOLDER = '/opt/puppetlabs/puppet/lib/ruby/vendor_ruby';
/** These serve the service's command, which only a Linux host has. */
const SCRIPTS = /^ext\/(cli|cli_defaults|bin)\//;
const VOLATILE = /^\/(var\/)?(run|lock|tmp)\//;

/** What the service's package puts on a host: sorted, with every parent folder. */
export function installedFiles(request: InstallRequest): InstalledFile[] {
  const { extras, host } = request;
  // Nearly all the files of a large service are of this kind, to which no rule applies.
  const library = request.files.filter(isInLibrary);
  const files = request.files.filter((file) => !isInLibrary(file));
  const paths: LinuxPaths = {
    ...request.service.paths,
    ...host.paths(request.service),
    ...(!host.linux && { binLinks: [] }),
  };
  const service = { ...request.service, paths };
  const staged = new Map(files.map((file) => [file.path, file]));
  const chosen = new Set(extras.map((extra) => extra.path));
  const composed = overlaid(files, host).filter(([path]) => !chosen.has(path) && (host.linux || !SCRIPTS.test(path)));
  return withParents([
    ...folders(service),
    ...linuxFiles(request, staged),
    ...composed.flatMap(([path, entry]) => placeComposed(service, path, entry)),
    ...library.map((entry) => place(entry, `${paths.app}/${entry.path}`)),
    ...extras.flatMap((extra) =>
      placeExtra(host.linux ? extra : movedInside(extra, request.service.paths, paths), staged.get(extra.path)),
    ),
  ]).filter(({ source = '' }) => !marksFolder(source));
}

function isInLibrary({ path }: StagedEntry): boolean {
  return path.startsWith('lib/');
}

/** Each staged file by the path that it stands for on this host. */
function overlaid(files: readonly StagedEntry[], { overlay }: Host): [string, StagedEntry][] {
  const entries = new Map(files.map((file) => [file.path, file]));
  for (const file of files) {
    const [, folder, rest] = /^(ext\/[^/]+)\/((?:system-)?config\/.+)$/s.exec(file.path) ?? [];
    if (rest && folder === overlay) entries.set(`ext/${rest}`, file);
  }
  return [...entries];
}

/** What only a Linux host has: the command, the init files, and folders outside the service's own. */
function linuxFiles(
  { service, host: { linux }, init = linux?.init }: InstallRequest,
  staged: ReadonlyMap<string, StagedEntry>,
): InstalledFile[] {
  if (!linux) return [];
  const generated = Object.values(hostFiles(service, linux.family)).flatMap((file) => {
    const entry = staged.get(file.staged);
    const wanted = !file.init || init === 'both' || file.init === init;
    if (!entry || !wanted) return [];
    return [place(entry, file.path, { ...(file.config && { config: true }), ...(file.executable && { mode: 0o755 }) })];
  });
  const created = createdFolders(service).filter(({ path }) => !VOLATILE.test(path));
  return [...created, ...generated, ...binLinks(service, service.realName)];
}

/** An extra keeps its place within the app or config folder. Other Linux folders have no counterpart. */
function movedInside({ path, install }: Extra, from: LinuxPaths, to: LinuxPaths): Extra {
  if (!install) return { path };
  if (path.startsWith('ext/classpath-jars/')) return { path, install: { path: `${to.app}/classpath-jars` } };
  const home = (['app', 'config'] as const).find((name) => isWithin(install.path, from[name]));
  return { path, install: home && { ...install, path: to[home] + install.path.slice(from[home].length) } };
}

/** What the termini package puts on a host; nothing where no dependency has a `puppet/` folder. */
export function terminiFiles(files: readonly StagedEntry[]): InstalledFile[] {
  const termini = files.filter((file) => file.path.startsWith('puppet/'));
  return withParents(termini.map((file) => place(file, `${TERMINI_FOLDER}/${file.path}`)));
}

/** The service's folders that a reboot may remove. No package holds them: they are made at each start. */
export function volatileFolders(service: Service): InstalledFile[] {
  const run = folder(service.paths.run, 0o755, accountOf(service));
  return [run, ...createdFolders(service).filter(({ path }) => VOLATILE.test(path) && path !== run.path)];
}

/** Where one of `classpath-jars` or `project-files` is installed, if it is. */
export function extraPath({ path, install }: Extra): string | undefined {
  return install && posix.join(install.path, posix.basename(path));
}

function isWithin(path: string, folder: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}

function accountOf({ settings }: Service): Account {
  return { owner: settings.vars.user, group: settings.vars.group };
}

function folder(path: string, mode: number, { owner, group }: Account): InstalledFile {
  return { path, type: 'directory', mode, owner, group };
}

function place(entry: StagedEntry, path: string, overrides?: Partial<InstalledFile>): InstalledFile {
  if (entry.kind === 'link') return link(path, entry.target ?? '');
  const mode = entry.kind === 'executable' ? 0o755 : 0o644;
  const file: InstalledFile = { path, type: 'file', mode, owner: ROOT.owner, group: ROOT.group, source: entry.path };
  return Object.assign(file, overrides);
}

function link(path: string, target: string): InstalledFile {
  return { path, type: 'link', mode: 0o777, ...ROOT, target };
}

function createdFolders(service: Service): InstalledFile[] {
  const paths = new Set(service.settings.vars['create-dirs'].map((path) => path.replace(/\/$/, '')));
  const { app, binLinks } = service.paths;
  const generated = FAMILIES.flatMap((family) => Object.values(hostFiles(service, family)).map(({ path }) => path));
  const runByRoot = [`${app}/cli/apps`, ...binLinks, ...generated];
  return [...paths].map((path) => {
    if (runByRoot.some((each) => isWithin(each, path))) {
      throw new EzbakeError(`vars.create-dirs would give ${path} to the service user, and root runs programs from it`, {
        fix: `Name a folder of the service's own, such as ${service.paths.data}/cache.`,
      });
    }
    return folder(path, 0o700, accountOf(service));
  });
}

function folders(service: Service): InstalledFile[] {
  const { paths, settings } = service;
  const account = accountOf(service);
  const hasServicesD = service.runtime.bootstraps && settings.vars['bootstrap-source'] === 'services-d';
  return [
    folder(paths.app, 0o755, ROOT),
    folder(paths.config, 0o750, account),
    folder(`${paths.config}/conf.d`, 0o750, account),
    folder(paths.data, 0o770, account),
    folder(paths.logs, 0o750, account),
    // Trapperkeeper will not boot if a folder that it is told of is missing.
    ...(hasServicesD
      ? [folder(`${paths.config}/services.d`, 0o750, account), folder(`${paths.systemConfig}/services.d`, 0o755, ROOT)]
      : []),
  ];
}

function binLinks({ paths }: Service, name: string): InstalledFile[] {
  return paths.binLinks.map((from) => link(`${from}/${name}`, posix.relative(from, `${paths.bin}/${name}`)));
}

function placeComposed(service: Service, path: string, entry: StagedEntry): InstalledFile[] {
  const { paths, settings } = service;
  const [, area, rest = ''] = /^(ext\/[^/]+)\/(.+)$/s.exec(path) ?? [];
  switch (area) {
    case 'ext/config': {
      const mode = entry.kind === 'executable' ? 0o750 : 0o640;
      return [place(entry, `${paths.config}/${rest}`, { mode, ...accountOf(service), config: true })];
    }
    case 'ext/system-config':
      return [place(entry, `${paths.systemConfig}/${rest}`)];
    // Jars keep no modes, so programs from them are made executable here.
    case 'ext/cli':
      return [place(entry, `${paths.app}/cli/apps/${rest}`, { mode: 0o755 })];
    case 'ext/bin':
      return [
        place(entry, `${paths.bin}/${rest}`, { mode: 0o755 }),
        ...(rest.includes('/') ? [] : binLinks(service, rest)),
      ];
    case 'ext/cli_defaults':
      return [place(entry, `${paths.app}/cli/${rest}`)];
    case 'ext/docs':
      return [place(entry, `${paths.app}/share/doc/${rest}`, { doc: true })];
  }
  const isJar = entry.path === settings['uberjar-name'] || /^[^/]+\.jar$/.test(entry.path);
  const isRecord = entry.path === 'ext/ezbake.manifest' || entry.path === 'ext/sbom.cdx.json';
  return isJar || isRecord ? [place(entry, `${paths.app}/${posix.basename(entry.path)}`)] : [];
}

function placeExtra(extra: Extra, entry: StagedEntry | undefined): InstalledFile[] {
  const path = extraPath(extra);
  if (!entry || !path) return [];
  const { mode = '0644', owner = 'root', group = 'root' } = extra.install ?? {};
  return [
    place(entry, path, { mode: parseFileMode(mode), owner, group, ...(path.startsWith('/etc/') && { config: true }) }),
  ];
}

/** A parent inside one of our folders belongs to that folder's owner. Any other is shared. */
function withParents(entries: readonly InstalledFile[]): InstalledFile[] {
  const byPath = new Map<string, InstalledFile>();
  for (const entry of entries) {
    const other = byPath.get(entry.path);
    if (other && (other.type !== 'directory' || entry.type !== 'directory')) throw collision(other, entry);
    byPath.set(entry.path, entry);
  }
  const parentOf = (path: string, entry: InstalledFile): InstalledFile | undefined => {
    const slash = path.lastIndexOf('/');
    // On Windows, a drive is the top.
    if (slash <= 0) return undefined;
    const parentPath = path.slice(0, slash);
    let parent = byPath.get(parentPath);
    if (parent && parent.type !== 'directory') throw collision(parent, entry);
    if (!parent) {
      const above = parentOf(parentPath, entry) ?? { ...folder('/', 0o755, ROOT), shared: true };
      parent = { ...above, path: parentPath };
      byPath.set(parentPath, parent);
    }
    return parent;
  };
  let last = '';
  for (const entry of entries) {
    const { path } = entry;
    const slash = path.lastIndexOf('/');
    // Most files lie beside the one before.
    if (slash !== last.length || !path.startsWith(last)) last = parentOf(path, entry)?.path ?? '';
  }
  return [...byPath.values()].sort((a, b) => compareText(a.path, b.path));
}

function collision(first: InstalledFile, second: InstalledFile): EzbakeError {
  const describe = ({ source, target, path }: InstalledFile): string =>
    source ?? (target === undefined ? `the folder ${path}` : `a link to ${target}`);
  return new EzbakeError(`${describe(first)} and ${describe(second)} both need the path ${first.path}`, {
    fix: 'Rename one of them, or install it elsewhere.',
  });
}
