// What the image of one staged tree adds to any base.
import { HOSTS } from '../../service/hosts.js';
import { installedFiles, volatileFolders } from '../../service/installed-files.js';
import { launchOf, type Launch } from '../../service/launch.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { compareText } from '../../support/text.js';
import { ROOT, withAdditions, withContent, type Addition, type PackagedFile } from '../contents.js';

export interface ImagePlan {
  readonly tree: StagedTree;
  /** Jars, lib/ and what install hooks wrote: large, and seldom changed. */
  readonly program: readonly PackagedFile[];
  /** Config, scripts and the build's records. */
  readonly rest: readonly PackagedFile[];
  readonly folders: readonly PackagedFile[];
  readonly launch: Launch;
}

export function planImage(tree: StagedTree, extra: readonly Addition[]): ImagePlan {
  const { service, files, manifest } = tree;
  const installed = withContent(tree, installedFiles({ service, files, extras: manifest.extras, host: HOSTS.image }));
  const all = withAdditions(service, installed, extra, 'an install hook');
  const hooked = new Set(extra.map(({ path }) => path));
  const lib = `${service.paths.app}/lib/`;
  const isProgram = ({ path, config }: PackagedFile): boolean =>
    !config && (path.endsWith('.jar') || path.startsWith(lib) || hooked.has(path));
  const isOwnFolder = (file: PackagedFile): boolean =>
    file.type === 'directory' && !isProgram(file) && !file.path.startsWith(`${service.paths.config}/`);
  return {
    tree,
    folders: [...all.filter(isOwnFolder), ...startFolders(tree)].sort((a, b) => compareText(a.path, b.path)),
    program: all.filter(isProgram),
    rest: all.filter((file) => !isProgram(file) && !isOwnFolder(file)),
    launch: imageLaunch(tree),
  };
}

/** Those that a host has anyway, or makes at each start. */
function startFolders({ service }: StagedTree): PackagedFile[] {
  const { user: owner, group, 'tmp-dir': own } = service.settings.vars;
  const temporary = { type: 'directory', shared: true } as const;
  return [
    { ...temporary, path: '/tmp', mode: 0o1777, ...ROOT },
    ...(own ? [{ ...temporary, path: own, mode: 0o700, owner, group }] : []),
    ...volatileFolders(service),
  ];
}

function imageLaunch(tree: StagedTree): Launch {
  const { service, files } = tree;
  const { vars } = service.settings;
  const packaged = launchOf(tree, HOSTS.image, { appender: 'STDOUT' });
  // The default base has a JVM of its own, and not the one that packages are told to use.
  const usesOwn = packaged.program !== '' && (vars.docker['base-image'] !== undefined || !service.runtime.usesJava);
  const temporary = vars['tmp-dir'];
  const launch = {
    ...packaged,
    program: usesOwn ? packaged.program : 'java',
    args: [...(temporary && service.runtime.usesJava ? [`-Djava.io.tmpdir=${temporary}`] : []), ...packaged.args],
    env: { ...(temporary && { TMPDIR: temporary }), ...packaged.env },
  };
  // A dependency's cli-defaults.sh may change the launch, and only the service's command can run that.
  if (!files.some(({ path }) => path === 'ext/cli_defaults/cli-defaults.sh')) return launch;
  const env = { ...launch.env, ...(!usesOwn && { JAVA_BIN: '' }) };
  return { ...launch, env, program: `${service.paths.bin}/${service.realName}`, args: ['foreground'] };
}
