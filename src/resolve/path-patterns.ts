// A `path` that stands for several files.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { placeOf, type Project } from '../project/project.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError } from '../support/errors.js';
import { skippedNames } from '../support/own-names.js';
import type { Reporter } from '../support/reporter.js';
import { compareText } from '../support/text.js';

const JAR = /\.jar$/i;
/** What lies beside jars without being for the classpath. */
const PAPERS = /(^|\/)(readme|licen[cs]e|notice|copying)[^/]*(\/|$)|\.(pom|sha\d+|md5|asc)$/i;
/** Where a jar is a file to install. */
const CONTRIBUTED = /^(ext\/((system-)?config|cli|cli_defaults|bin|docs|build-scripts)|puppet)\//;

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** The files that a pattern matches, or the jars in a folder of them. Nothing for a path that stands for itself. */
export function expandPath(project: Project, path: string, setting: string, reporter: Reporter): string[] | undefined {
  const location = resolve(project.folder, path);
  if (/[*?]/.test(path) && !existsSync(location)) {
    const found = matches(project.folder, path.startsWith('/') ? '/' : '.', path.split('/').filter(Boolean));
    if (found.length > 0) return found;
    throw new EzbakeError(`nothing matches the dependency ${path}`, {
      ...placeOf(project, setting),
      fix: "Correct the pattern, which starts from the project's folder, or build those files first.",
    });
  }
  if (!runtimeOf(project.settings).usesJava || !isFolder(location)) return undefined;
  const files = matches(project.folder, path, ['**', '*']).filter((file) => !isFolder(resolve(project.folder, file)));
  const jars = files.filter((file) => JAR.test(file));
  const isOther = (inside: string): boolean => CONTRIBUTED.test(inside) || !(JAR.test(inside) || PAPERS.test(inside));
  const other = files.find((file) => isOther(posix.relative(path, file)));
  if (jars.length > 0 && other === undefined) return jars;
  const nested = jars.find((jar) => !posix.relative(path, jar).includes('/'));
  if (nested !== undefined) {
    reporter.warn(
      `${nested} is packed inside the uberjar, where Java does not load it, since ${path} also holds ${other}. For the jars alone, write "path: ${posix.join(path, '*.jar')}".`,
    );
  }
  return undefined;
}

/** As in a shell, `*` and `?` match within a name that starts with no dot, and `**` matches any number of folders. */
function matches(base: string, from: string, [part, ...rest]: readonly string[]): string[] {
  const location = resolve(base, from);
  if (part === undefined) return [from];
  if (!isFolder(location)) return [];
  if (!/[*?]/.test(part)) return existsSync(join(location, part)) ? matches(base, posix.join(from, part), rest) : [];
  const children = readdirSync(location, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  const skipped = skippedNames(children.map(({ name }) => name));
  const visible = children.filter(({ name }) => !name.startsWith('.') && !skipped.includes(name));
  if (part === '**') {
    const below = visible.filter((child) => child.isDirectory()).map(({ name }) => posix.join(from, name));
    return [...matches(base, from, rest), ...below.flatMap((folder) => matches(base, folder, [part, ...rest]))];
  }
  const source = part.replace(/[^\w*?]/g, '\\$&').replace(/[*?]/g, (mark) => (mark === '*' ? '.*' : '.'));
  const pattern = new RegExp(`^${source}$`, 's');
  return visible
    .filter(({ name }) => pattern.test(name))
    .flatMap(({ name }) => matches(base, posix.join(from, name), rest));
}
