import { readFileSync } from 'node:fs';
import { gunzip } from '../decompress.js';
import { readTar, type TarEntry } from '../tar/reader.js';
import { refusal, requireUtf8Name, safePath, type BundleEntry } from './entry.js';

export function tarEntries(file: string): BundleEntry[] {
  // As when unpacking, the last member of a name wins.
  const entries = new Map<string, BundleEntry>();
  for (const member of readTar(gunzip(readFileSync(file)))) {
    const path = safePath(member.path.replaceAll('\\', '/'));
    requireUtf8Name(path);
    if (path !== '') entries.set(path, toEntry(path, member));
  }
  return [...entries.values()];
}

function toEntry(path: string, { type, mode, special, target = '', content }: TarEntry): BundleEntry {
  if (special) throw refusal(`its entry ${path} is a ${special}, not a file`);
  const kind = type === 'file' && mode & 0o100 ? 'executable' : type;
  return { path, kind, size: content?.length ?? 0, read: () => content ?? Buffer.from(target) };
}
