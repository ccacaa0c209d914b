import { posix } from 'node:path';
import { readPieces, type Piece } from '../formats/pieces.js';
import { toWindowsWords } from '../project/schema/values.js';
import type { Host } from '../service/hosts.js';
import { wordsOn } from '../service/launch.js';
import type { Service } from '../service/service.js';
import type { TreeFile } from './composition.js';

const MAX_LINK_HOPS = 8;

export interface CommandWord {
  readonly word: string;
  /** The file under lib/ that it names, after any links. */
  readonly file?: TreeFile<Piece>;
}

/** The project's command for a host, word by word. A service that runs on Java has none. */
export function commandFiles(service: Service, host: Host, files: readonly TreeFile<Piece>[]): CommandWord[] {
  if (service.runtime.usesJava) return [];
  const { vars } = service.settings;
  const paths = host.paths(service);
  const words = wordsOn(paths, host.isWindows ? toWindowsWords(vars['windows-command']) : vars.command);

  function find(path: string, hops: number = 0): TreeFile<Piece> | undefined {
    const file = path.startsWith('lib/') ? files.find((candidate) => candidate.path === path) : undefined;
    if (file?.kind !== 'link') return file;
    const target = posix.join(posix.dirname(path), readPieces([file.content]).toString());
    return hops < MAX_LINK_HOPS ? find(target, hops + 1) : undefined;
  }

  return words.map((word) => {
    const inApp = word.startsWith(paths.app) ? `.${word.slice(paths.app.length)}` : word;
    const path = posix.normalize(inApp.replaceAll('\\', '/'));
    return { word, file: (host.isWindows && find(`${path}.exe`)) || find(path) };
  });
}
