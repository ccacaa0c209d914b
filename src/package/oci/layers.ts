import { posix } from 'node:path';
import { lengthOf } from '../../formats/pieces.js';
import { writeTar, type TarInput } from '../../formats/tar/writer.js';
import { MEDIA_TYPE } from '../../resolve/image/manifest.js';
import { FormatError } from '../../support/errors.js';
import { compareText } from '../../support/text.js';
import type { PackagedFile } from '../contents.js';
import type { WriteTools } from '../packager.js';
import type { Accounts } from './accounts.js';
import { foldersAbove, type ImageFile, type ImageFiles } from './base-files.js';
import type { Blob } from './base.js';

/** Not the build's, so that a layer changes only with its files. Some programs take 0 for a file that is missing. */
const FILE_TIME = 1;

export interface Layer extends Blob {
  /** The digest of its tar before compression. */
  readonly diffId: string;
}

/**
 * Makes a layer of `files`, and adds them to `image`. A layer's folders hide those below it, so it repeats each one
 * above its files as the image has it, and goes through the image's links.
 */
export async function makeLayer(
  files: readonly PackagedFile[],
  image: ImageFiles,
  accounts: Accounts,
  { gzip, digest }: WriteTools,
): Promise<Layer> {
  const entries = new Map<string, ImageFile & Partial<TarInput>>();
  for (const file of files) {
    const path =
      file.type === 'directory'
        ? image.realPath(file.path)
        : posix.join(image.realPath(posix.dirname(file.path)), posix.basename(file.path));
    if (file.shared && image.get(path)) continue;
    for (const folder of foldersAbove(path)) {
      const above = image.get(folder) ?? { path: folder, type: 'directory', mode: 0o755 };
      if (above.type !== 'directory')
        throw new FormatError(`its ${folder} is a file, and ${path} needs a folder there`);
      entries.set(folder, above);
    }
    const entry = { ...file, path, uid: accounts.idOf('passwd', file.owner), gid: accounts.idOf('group', file.group) };
    entries.set(path, entry);
    image.put(entry);
  }
  const sorted = [...entries.values()].sort((a, b) => compareText(a.path, b.path));
  const tar = writeTar(
    sorted.map((entry) => ({ owner: '', group: '', ...entry, path: entry.path.slice(1) })),
    FILE_TIME,
  );
  const content = await gzip(tar);
  return {
    mediaType: MEDIA_TYPE.layer,
    digest: `sha256:${digest('sha256', content)}`,
    size: lengthOf(content),
    diffId: `sha256:${digest('sha256', tar)}`,
    content,
  };
}
