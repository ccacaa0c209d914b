import { preferring } from '../../stage/cpus.js';
import { recordedProject } from '../../stage/staged-tree.js';
import { msiFileNameFault, msiObstacle, windowsObstacle } from '../../stage/windows/limits.js';
import { FormatError } from '../../support/errors.js';
import type { Format } from '../packager.js';
import { refuseObstacle } from '../refusals.js';
import { windowsFiles, type WindowsFile } from '../windows/file-list.js';
import { validateWindows } from '../windows/validate.js';
import { windowsPackage } from '../windows/view.js';
import { writeMsi } from './write.js';

const COMPOUND_FILE_MAGIC = 'd0cf11e0';

const NOTE = Buffer.from('Windows Installer owns this folder. Upgrade or remove it with an MSI.\r\n');
/** Tells the zip's scripts to keep off. */
const MARKER: WindowsFile = { path: 'service/installed-by-msi.txt', content: { size: NOTE.length, read: () => NOTE } };

export const msi: Format = {
  ending: '.msi',
  targets: ['msi'],
  hookFamilies: [],
  takes: [],
  cpus: (trees) => [preferring('x64', trees)],
  programs: () => [
    {
      names: ['wixl'],
      neededBy: 'the msi target',
      fix: 'Install the package wixl (Debian, Ubuntu) or msitools (Fedora, Homebrew), or build the "windows" target.',
    },
  ],
  validate: (validation) => validateWindows(validation, msiObstacle(validation.service)),

  plan({ tree }) {
    refuseObstacle(recordedProject(tree), windowsObstacle(tree.service) ?? msiObstacle(tree.service));
    const files = windowsFiles(tree, [MARKER], msiFileNameFault);
    return [
      {
        ...windowsPackage(tree, 'msi', files, ['service.cmd']),
        write: (destination) => writeMsi(tree, files, destination),
      },
    ];
  },

  isOpaque: true,
  async read(_, bytes) {
    if (bytes.toString('hex', 0, 4) !== COMPOUND_FILE_MAGIC) return undefined;
    const fix = 'Run "ezbake inspect -t msi" to see what it installs.';
    throw new FormatError('an MSI cannot be read back', undefined, fix);
  },
};
