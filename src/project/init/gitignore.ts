import { appendFileSync, readFileSync } from 'node:fs';
import { OWN_FOLDERS } from '../../support/own-names.js';

export const GITIGNORE = '.gitignore';

export const ignoreLines = (folders: readonly string[] = OWN_FOLDERS, end: string = '\n'): string =>
  folders.map((folder) => `/${folder}/${end}`).join('');

/** Adds those of our folders that the file does not name yet, and says whether there were any. */
export function ignoreOwnFolders(file: string): boolean {
  const text = readFileSync(file, 'utf8');
  const named = text.split('\n').map((line) => line.trim().replace(/^(\*\*)?\/|\/\**$/g, ''));
  const missing = OWN_FOLDERS.filter((folder) => !named.includes(folder));
  const end = text.includes('\r\n') ? '\r\n' : '\n';
  if (missing.length > 0) appendFileSync(file, (/[^\n]$/.test(text) ? end : '') + ignoreLines(missing, end));
  return missing.length > 0;
}
