import { windowsPaths } from '../../service/layout.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { identify } from '../../stage/windows/identity.js';
import { compareText } from '../../support/text.js';
import type { PackageContents, PlannedPackage, ViewedFile } from '../packager.js';
import { DEFAULT_CONFIG, generatedContent, type WindowsFile } from './file-list.js';

const ADMINISTRATORS = 'Administrators';

export function windowsPackage(
  tree: StagedTree,
  ending: string,
  files: readonly WindowsFile[],
  scripts: readonly string[],
): Omit<PlannedPackage, 'write'> {
  const { packageName, version } = tree.service;
  const fileName = `${packageName}-${version.version}-${version.release}-windows.${ending}`;
  return { fileName, view: () => windowsView(tree, files, scripts) };
}

/** What is on a host after the installation. Modes stand for access lists, and the group for the service. */
function windowsView(tree: StagedTree, files: readonly WindowsFile[], scripts: readonly string[]): PackageContents {
  const { name, realName, version, settings } = tree.service;
  const { displayName, summary, account } = identify(tree.service);
  const paths = windowsPaths(realName);
  const entry = (
    path: string,
    folderMode: number,
    group: string,
    { content }: Partial<WindowsFile> = {},
  ): ViewedFile => ({
    path,
    owner: ADMINISTRATORS,
    group,
    ...(content
      ? { type: 'file', mode: folderMode & 0o666, size: content.size, source: content.staged, read: content.read }
      : { type: 'directory', mode: folderMode, size: 0 }),
  });
  const isConfig = ({ path }: WindowsFile): boolean => `${path}/`.startsWith(`${DEFAULT_CONFIG}/`);
  const config = files.filter(isConfig).map((file) => ({
    ...entry(paths.config + file.path.slice(DEFAULT_CONFIG.length), 0o750, account, file),
    ...(file.content && { config: true }),
  }));
  return {
    fields: {
      Name: name,
      Version: `${version.version}-${version.release}`,
      DisplayName: displayName,
      Description: summary,
      Account: account,
      StartType: settings.vars.windows['start-type'],
    },
    files: [
      entry(paths.app, 0o755, 'Users'),
      ...files.map((file) => entry(`${paths.app}/${file.path}`, isConfig(file) ? 0o700 : 0o755, 'Users', file)),
      ...config,
      ...[paths.data, paths.logs, paths.run].map((path) => entry(path, 0o770, account)),
    ].sort((a, b) => compareText(a.path, b.path)),
    scripts: Object.fromEntries(scripts.map((script) => [script, generatedContent(tree, script).read().toString()])),
  };
}
