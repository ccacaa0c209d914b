// The name of a `path` dependency, which is its folder under lib/.
import { existsSync, statSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import type { Project } from '../project/project.js';
import { toWindowsWords, toWords } from '../project/schema/values.js';
import { linuxPaths } from '../service/layout.js';

export const ARCHIVE_ENDING = /\.(jar|war|zip|tgz|tar\.gz|tar)$/i;

const stemOf = (file: string): string =>
  basename(file)
    .replace(ARCHIVE_ENDING, '')
    .replace(/\.exe$/i, '');

/** `.` and `..` name no folder, and the result must not depend on what the checkout is called. */
export function folderName(project: Project, path: string): string {
  const root = resolve(project.folder, path);
  if (/^\.\.?$/.test(posix.basename(posix.normalize(path))))
    return nameInCommand(project, root) ?? project.settings.name;
  const stem = statSync(root).isDirectory() ? basename(root) : stemOf(root);
  return stem.replace(/^\.+/, '').replace(/[\x00-\x1f\x7f\\:*?"<>|]/g, '_') || 'dependency';
}

/** The NAME by which the project's own words, as `lib/NAME/server.js`, lead to a file in `root`. */
function nameInCommand({ settings }: Project, root: string): string | undefined {
  const { vars, name, dependencies } = settings;
  const others = dependencies.flatMap((spec) => {
    const typed = typeof spec === 'string' ? { maven: spec } : spec;
    if ('maven' in typed) return typed.maven.split(':')[1];
    if ('path' in typed) return typed.name ?? stemOf(typed.path);
    return 'npm' in typed ? basename(typed.npm) : [];
  });
  const words = [
    ...toWords(vars.command),
    ...toWindowsWords(vars['windows-command']),
    ...Object.values(vars.env ?? {}),
  ];
  const { app } = linuxPaths(settings.layout, name.replace(/^pe-/, ''));
  const inApp = (word: string): string => word.replaceAll('\\', '/').replaceAll(`${app}/`, ' ');
  const mentions = words.flatMap((word) => [
    ...inApp(word).matchAll(/(?:^|[\s=:"']|\}\/|_DIR\/)(?:\.\/)?lib\/([^/.][^/]*?)(?:$|\/([^\s:;"'*]*))/g),
  ]);
  return mentions.find(([, folder, rest = '']) => !others.includes(folder) && existsSync(join(root, rest)))?.[1];
}
