import { resolve } from 'node:path';
import { withBundle, type BundleEntry } from '../formats/bundle/bundle.js';
import { followLinks } from '../formats/bundle/links.js';
import { inFile } from '../support/errors.js';
import { isInside } from '../support/paths.js';

/** The entries of a folder that the project names, without dotfiles. Its links may lead anywhere in the project. */
export function readLocalFolder(projectFolder: string, folder: string): BundleEntry[] {
  const location = resolve(projectFolder, folder);
  const boundary = isInside(projectFolder, location) ? projectFolder : location;
  const visible = (path: string): boolean => !/(^|\/)\./.test(path);
  return inFile(folder, 'Correct the folder, or name another in the project file.', () =>
    withBundle([location], ({ entries }) => followLinks(entries, visible).filter(({ path }) => visible(path)), {
      boundary,
    }),
  );
}
