import { posix } from 'node:path';
import { luaValue } from '../formats/quote/lua.js';
import { shellQuote, shellWords } from '../formats/quote/shell.js';
import type { Service } from '../service/service.js';
import { dpkgWays, outermost, ownedFiles, rpmKinds, serviceFolders } from '../stage/linux/folders.js';
import type { Addition, PackagedFile } from './contents.js';

// Each matches a script up to where one of its lists of paths takes more lines.
const GUARDS = /^guard_shipped_paths\(\) \{\n/m;
const KEPT = /^retire_config\(\) \{\n(?: .*\n)*? {4}case \$path in\n/m;
const OWNED = /^ {2}service_user=\$\{account%:\*\} .*\n/m;
const WAYS = /^make_way_for_shipped_paths\(\) \{\n(?: .*\n)*/m;
const KINDS = /^-- lua\n[^]*\nlocal function make_way\([^]*/;

/** The maintainer scripts are staged before install hooks run. This adds what the hooks wrote to their lists of paths. */
export function guardAdditions(
  script: string,
  files: readonly PackagedFile[],
  additions: readonly Addition[],
  service: Service,
): string {
  if (additions.length === 0) return script;
  const paths = new Set(additions.map(({ path }) => path));
  const added = files.filter(({ path }) => paths.has(path));
  const calls = (name: string, all: string[][]): string[] => all.map((words) => `  ${name} ${shellWords(words)}\n`);
  const kept = added.filter(({ config }) => config).map(({ path }) => `      ${shellQuote(path)}) ;;\n`);
  return script
    .replace(KEPT, (start) => start + kept.join(''))
    .replace(GUARDS, (start) => start + guards(outermost(serviceFolders(service, files)), added).join(''))
    .replace(OWNED, (start) => start + calls('own_files', ownedFiles(service, added)).join(''))
    .replace(WAYS, (start) => start + calls('make_way', dpkgWays(service, added)).join(''))
    .replace(KINDS, (start) => {
      const lines = rpmKinds(service, added).map(({ top, rest, kinds }) => [top, rest, kinds].map(luaValue).join(', '));
      return start + lines.map((line) => `make_way(${line})\n`).join('');
    });
}

/** dpkg follows links on the way to what it unpacks, and a link in place of a config file. */
function guards(tops: readonly string[], added: readonly PackagedFile[]): string[] {
  const exposed = added.filter(({ type, config }) => type === 'directory' || config);
  const parents = new Set(exposed.map(({ path }) => posix.dirname(path)));
  return exposed.flatMap(({ path }) => {
    const top = tops.find((folder) => path.startsWith(`${folder}/`));
    if (top === undefined || parents.has(path)) return [];
    return [`  guard_path ${shellQuote(top)} ${shellQuote(path.slice(top.length + 1))}\n`];
  });
}
