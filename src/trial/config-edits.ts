import type { PackageView } from '../package/packager.js';

/** Formats that are sure to take an empty last line, as a password file would not. */
const TAKES_EMPTY_LINE = /\.(cfg|conf|edn|ini|json|properties|toml|xml|ya?ml)$|^\/etc\/(default|sysconfig)\/[^/]+$/;

export interface ConfigPaths {
  readonly edited: readonly string[];
  /** Those of them that the next version has too. */
  readonly kept: readonly string[];
  /** Those of them that it has with other content. */
  readonly changed: readonly string[];
}

/** The config files that are edited before an upgrade. */
export function configToEdit(from: PackageView, to: PackageView): ConfigPaths {
  const configOf = ({ files }: PackageView): Map<string, Buffer> =>
    new Map(files.flatMap(({ path, config, read }) => (config && read ? [[path, read()]] : [])));
  const [old, next] = [configOf(from), configOf(to)];
  const edited = [...old].flatMap(([path, text]) => (TAKES_EMPTY_LINE.test(path) && !text.includes(0) ? path : []));
  const kept = edited.filter((path) => next.has(path));
  return { edited, kept, changed: kept.filter((path) => !next.get(path)?.equals(old.get(path) as Buffer)) };
}
