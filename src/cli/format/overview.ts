import type { ConfigKey, ConfigListing, DependencyListing, Overview } from '../../inspect/overview.js';
import type { DependencyNode } from '../../resolve/resolution.js';
import { compareText } from '../../support/text.js';
import { count, formatSize, indent, shortPath, table, type Colours } from '../style.js';
import { outline, sections, type Branch } from './outline.js';
import { formatYaml } from './yaml.js';

type ListedFile = NonNullable<Overview['files']>[number];

/** A folder with more files than this, all from one dependency, is shown as one line. */
const FOLD_ABOVE = 12;
const HEAVIEST_SHOWN = 10;
const LONGEST_INLINE_VALUE = 48;

/** Generated files are folded, unless `allFiles` is set. */
export function formatOverview(overview: Overview, allFiles: boolean, colours: Colours): string[] {
  const { name, tag, profiles, folder, files, services, config, dependencies } = overview;
  const none = [colours.dim('  none')];
  const orNone = (wanted: unknown, lines: string[]): string[] =>
    wanted && lines.length === 0 && !files ? none : lines;
  const serviceLines = underSources(
    (services ?? []).map(({ file, service }) => [file, [service]]),
    colours,
  );
  const own = files?.filter((file) => !isGenerated(file)) ?? [];
  const generated = files?.filter(isGenerated) ?? [];
  const drawn = (some: readonly ListedFile[]): string[] => table(outline(branchesOf(some, 0, colours), colours), ' r');
  return [
    `${colours.bold(`${name} ${tag}`)}${profiles.length > 0 ? ` (${profiles.join(', ')})` : ''} in ${shortPath(folder)}`,
    ...sections(
      colours,
      ['Files', drawn(own)],
      allFiles ? ['Generated', drawn(generated)] : ['Generated (--files lists them)', folded(generated)],
      ['Services', orNone(services, indent(serviceLines))],
      ['Config', orNone(config, config ? indent(formatConfig(config, colours)) : [])],
      ...(dependencies ? dependencySections(dependencies, colours) : []),
    ),
  ];
}

function isGenerated({ source }: ListedFile): boolean {
  return source?.kind === 'template' || source?.kind === 'generated';
}

function sizeOf(files: readonly ListedFile[]): string {
  return formatSize(files.reduce((sum, { size }) => sum + size, 0));
}

/** The jars, and one line for the rest. */
function folded(files: readonly ListedFile[]): string[] {
  const jars = files.filter(({ path }) => path.endsWith('.jar'));
  const others = files.filter((file) => !jars.includes(file));
  const rows = jars.map((jar) => [jar.path, formatSize(jar.size)]);
  if (others.length > 0)
    rows.push([`${count(others.length, 'file')} to install, start and describe it`, sizeOf(others)]);
  return indent(table(rows, ' r'));
}

function describeSource({ source, merged, replaced }: ListedFile, colours: Colours): string {
  if (!source) return colours.yellow('added by hand');
  if (merged) return `merged from ${merged.map(({ dependency, file }) => dependency ?? file).join(', ')}`;
  const from =
    source.kind === 'template' || source.kind === 'generated'
      ? colours.dim(source.kind)
      : (source.dependency ?? source.file);
  return replaced?.length
    ? `${from} ${colours.yellow(`replaces ${replaced.map(({ dependency, file }) => dependency ?? file).join(', ')}`)}`
    : from;
}

function branchesOf(files: readonly ListedFile[], depth: number, colours: Colours): Branch[] {
  const groups = new Map<string, ListedFile[]>();
  for (const file of files) {
    const parts = file.path.split('/');
    const name = `${parts[depth]}${parts.length > depth + 1 ? '/' : ''}`;
    groups
      .set(name, groups.get(name) ?? [])
      .get(name)
      ?.push(file);
  }
  return [...groups].map(([name, inside]): Branch => {
    const first = inside[0] as ListedFile;
    const size = sizeOf(inside);
    if (!name.endsWith('/')) {
      const label =
        first.kind === 'link' ? `${name} -> ${first.target}` : first.kind === 'executable' ? colours.green(name) : name;
      return { cells: [label, size, describeSource(first, colours)] };
    }
    const dependency = first.source?.dependency;
    const folds =
      dependency &&
      /^(lib|puppet|ext\/docs)\//.test(first.path) &&
      inside.length > FOLD_ABOVE &&
      inside.every(({ source }) => source?.dependency === dependency);
    return folds
      ? { cells: [colours.blue(name), size, `${dependency} (${count(inside.length, 'file')})`] }
      : { cells: [colours.blue(name)], children: branchesOf(inside, depth + 1, colours) };
  });
}

/** Names are long, so each source stands above its lines and not beside them. */
function underSources(
  items: readonly (readonly [source: string | undefined, lines: readonly string[]])[],
  colours: Colours,
): string[] {
  return items.flatMap(([source, lines], index) => [
    ...(source === items[index - 1]?.[0] ? [] : [colours.dim(`# ${source}`)]),
    ...lines,
  ]);
}

function formatConfig({ keys, unread }: ConfigListing, colours: Colours): string[] {
  const linesOf = ({ key, value }: ConfigKey): string[] => {
    const inline = JSON.stringify(value);
    const isLong = typeof value === 'object' && inline.length > LONGEST_INLINE_VALUE;
    return isLong ? [`${colours.cyan(key)} =`, ...indent(formatYaml(value))] : [`${colours.cyan(key)} = ${inline}`];
  };
  const byFile = keys.toSorted((a, b) => compareText(a.file ?? '', b.file ?? ''));
  return [
    ...underSources(
      byFile.map((key) => [key.file, linesOf(key)]),
      colours,
    ),
    ...unread.map((file) => colours.yellow(`${file} cannot be read; "ezbake check" says why.`)),
  ];
}

function dependencySections({ tree, artifacts, conflicts }: DependencyListing, colours: Colours): [string, string[]][] {
  const shown = new Set<string>();
  // Each version of a dependency is shown once: a second mention, winning or losing, says nothing new.
  const branches = (nodes: readonly DependencyNode[]): Branch[] =>
    nodes.flatMap(({ id, version = '', requested, lostTo, children }): Branch[] => {
      const name = `${id} ${version}`;
      if (children.length === 0 && (lostTo === version || shown.has(name))) return [];
      shown.add(name);
      if (lostTo !== undefined) return [{ cells: [`${colours.dim(name)} ${colours.yellow(`lost to ${lostTo}`)}`] }];
      const asked = requested ? colours.dim(` (asked for as ${requested})`) : '';
      return [{ cells: [`${id} ${colours.cyan(version)}${asked}`], children: branches(children) }];
    });
  const total = artifacts.reduce((sum, { size }) => sum + size, 0);
  const heaviest = artifacts
    .slice(0, HEAVIEST_SHOWN)
    .map(({ id, size }) => [formatSize(size), `${Math.round((100 * size) / (total || 1))}%`, id]);
  const clashes = conflicts.map(
    ({ kept, dropped, classes }) =>
      `${kept} wins over ${dropped} for ${count(classes.length, 'class', 'classes')}, such as ${classes[0]}`,
  );
  return [
    [
      'Dependencies',
      artifacts.length === 0 ? [colours.dim('  none')] : outline(branches(tree), colours).map(([line = '']) => line),
    ],
    [`Heaviest of ${artifacts.length} (${formatSize(total)})`, indent(table(heaviest, 'rr'))],
    ['Classes that differ', indent(clashes)],
  ];
}
