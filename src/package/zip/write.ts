import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { WindowsFile } from '../windows/file-list.js';

/** Writes `files` in their order, with nothing that depends on the machine. `time` is in seconds since 1970. */
export async function writeZip(files: readonly WindowsFile[], time: number, destination: string): Promise<void> {
  const { ZipArchive } = await import('archiver');
  const archive = new ZipArchive();
  const date = new Date(time * 1000);
  const fill = async (): Promise<void> => {
    for (const { path, content } of files) {
      // One at a time, so that only one file is in memory.
      const written = once(archive, 'entry');
      if (content) archive.append(content.read(), { name: path, date, mode: 0o644 });
      else archive.append(Buffer.alloc(0), { name: `${path}/`, date, mode: 0o755 });
      await written;
    }
    await archive.finalize();
  };
  await Promise.all([pipeline(archive, createWriteStream(destination)), fill()]);
}
