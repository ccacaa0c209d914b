import { fromStatMode } from '../../formats/archive-entry.js';
import { openZip } from '../../formats/zip/reader.js';
import { preferring } from '../../stage/cpus.js';
import { recordedProject } from '../../stage/staged-tree.js';
import { windowsObstacle } from '../../stage/windows/limits.js';
import { inFile } from '../../support/errors.js';
import { compareText } from '../../support/text.js';
import { ROOT } from '../contents.js';
import type { Format, ViewedFile } from '../packager.js';
import { refuseObstacle } from '../refusals.js';
import { generatedContent, windowsFiles } from '../windows/file-list.js';
import { validateWindows } from '../windows/validate.js';
import { windowsPackage } from '../windows/view.js';
import { writeZip } from './write.js';

const SCRIPTS = ['install.cmd', 'uninstall.cmd', 'upgrade.cmd'];

export const zip: Format = {
  ending: '.zip',
  targets: ['windows'],
  hookFamilies: [],
  takes: [],
  cpus: (trees) => [preferring('x64', trees)],
  programs: () => [],
  validate: validateWindows,

  plan({ tree }) {
    refuseObstacle(recordedProject(tree), windowsObstacle(tree.service));
    const { packageName, version, time } = tree.service;
    const files = windowsFiles(tree);
    const top = `${packageName}-${version.version}`;
    const entries = [
      { path: top },
      { path: `${top}/app` },
      ...files.map((file) => ({ ...file, path: `${top}/app/${file.path}` })),
      ...SCRIPTS.map((name) => ({ path: `${top}/${name}`, content: generatedContent(tree, name) })),
    ];
    return [
      {
        ...windowsPackage(tree, 'zip', files, [...SCRIPTS, 'service.cmd']),
        write: (destination) => writeZip(entries, time, destination),
      },
    ];
  },

  async read(file, bytes) {
    if (bytes.toString('latin1', 0, 4) !== 'PK\x03\x04' && !/\.(zip|jar)$/i.test(file)) return undefined;
    return { fields: {}, scripts: {}, files: zipFiles(file, bytes) };
  },
};

function zipFiles(file: string, bytes: Buffer): ViewedFile[] {
  const archive = openZip(bytes);
  return archive.entries
    .map((entry): ViewedFile => {
      const { type, mode } = fromStatMode(entry.mode ?? (entry.isDirectory ? 0o755 : 0o644));
      const common = { path: entry.name.replace(/\/$/, ''), mode, ...ROOT, size: 0 };
      if (entry.isDirectory) return { ...common, type: 'directory' };
      if (type === 'link') return { ...common, type, target: archive.read(entry).toString('utf8', 0, 4096) };
      return {
        ...common,
        type: 'file',
        size: entry.size,
        read: () => inFile(file, 'Name a whole zip file.', () => archive.read(entry)),
      };
    })
    .sort((a, b) => compareText(a.path, b.path));
}
