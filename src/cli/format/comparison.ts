import type { DiffResult } from '../../api/diff.js';
import type { Change, FileChange } from '../../inspect/diff/compare.js';
import type { JarChange } from '../../inspect/diff/jars.js';
import { describePlace } from '../../support/errors.js';
import { count, formatSize, indent, table, type Colours } from '../style.js';
import { sections } from './outline.js';

const JAR_ENTRIES_SHOWN = 5;

const isJar = ({ name }: FileChange): boolean => name.endsWith('.jar');
const isConfig = (change: FileChange): boolean => !isJar(change) && /^\/etc\/|(^|[/-])config\//.test(change.name);

/** Changes that come only from the version are folded, unless `all` is set. */
export function formatComparison(comparison: DiffResult, all: boolean, colours: Colours): string[] {
  const { before, after, same, fields, services, dependencies, files, scripts, warnings } = comparison;
  if (same) return [`There is no difference between ${before} and ${after}.`];
  const serviceLines = [
    ...services.removed.map((name) => colours.red(`- ${name}`)),
    ...services.added.map((name) => colours.green(`+ ${name}`)),
  ];
  const warningLines = warnings.flatMap((warning) => [
    `${colours.yellow('warning:')} ${describePlace(warning)}: ${warning.cause}`,
    `  ${colours.green('Fix:')} ${warning.fix}`,
  ]);
  const listed = (changes: readonly FileChange[]): string[] =>
    indent(changes.flatMap((change) => (change.versionOnly && !all ? [] : formatFile(change, colours))));
  const folded = all ? 0 : [...files, ...scripts].filter(({ versionOnly }) => versionOnly).length;
  const foldLines = folded > 0 ? [`${count(folded, 'file')}; --all shows the changes`] : [];
  return [
    `From ${colours.bold(before)} to ${colours.bold(after)}`,
    ...sections(
      colours,
      ['Settings', indent(formatChanges(fields, colours))],
      ['Services', indent(serviceLines)],
      ['Dependencies', indent(formatChanges(dependencies, colours))],
      ['Config', listed(files.filter(isConfig))],
      ['Jars', listed(files.filter(isJar))],
      ['Other files', listed(files.filter((change) => !isConfig(change) && !isJar(change)))],
      ['Scripts', listed(scripts)],
      ['Only the version', indent(foldLines)],
      ['On an upgrade', indent(warningLines)],
    ),
    ...(comparison.ok ? [] : ['', colours.red('This upgrade would break hosts that keep their config.')]),
  ];
}

function marked({ name, before, after }: Change<unknown>, colours: Colours): string {
  if (before === undefined) return colours.green(`+ ${name}`);
  return after === undefined ? colours.red(`- ${name}`) : colours.yellow(`~ ${name}`);
}

function formatChanges(changes: readonly Change[], colours: Colours): string[] {
  return table(changes.map((change) => [marked(change, colours), describeValues(change)]));
}

function describeValues({ before, after }: Change): string {
  if (before === after) return before ? `still ${before}, with other content` : 'other content';
  // Of a list such as a package's dependencies, only the items that differ are worth reading.
  const [old = [], now = []] = [before, after].map((value) => value?.split(', '));
  const items = [
    ...old.filter((item) => !now.includes(item)).map((item) => `- ${item}`),
    ...now.filter((item) => !old.includes(item)).map((item) => `+ ${item}`),
  ];
  const isList = items.length > 0 && old.some((item) => now.includes(item));
  const text = isList ? items.join(', ') : [before, after].flatMap((value) => value?.trim() ?? []).join(' -> ');
  return text.replace(/\s*\n\s*/g, ' ');
}

function formatFile(change: FileChange, colours: Colours): string[] {
  const { before, after, contentChanged, patch = [], jar } = change;
  const sizes = [before, after].flatMap((file) => (file ? formatSize(file.size) : []));
  const notes = [
    ...(before && after && before.attributes !== after.attributes
      ? [`${before.attributes} -> ${after.attributes}`]
      : []),
    ...(contentChanged && patch.length === 0 ? [colours.dim([...new Set(sizes)].join(' -> '))] : []),
  ];
  const paint = (line: string): string =>
    [colours.green, colours.red, colours.dim]['+-@'.indexOf(line.charAt(0))]?.(line) ?? line;
  return [
    [marked(change, colours), ...notes].join('  '),
    ...indent(indent([...patch, ...(jar ? formatJar(jar) : [])].map(paint))),
  ];
}

function formatJar({ added, removed, changed }: JarChange): string[] {
  const some = (sign: string, names: readonly string[]): string[] => [
    ...names.slice(0, JAR_ENTRIES_SHOWN).map((name) => `${sign} ${name}`),
    ...(names.length > JAR_ENTRIES_SHOWN ? [`${sign} and ${names.length - JAR_ENTRIES_SHOWN} more`] : []),
  ];
  return [
    `${count(added.length, 'entry', 'entries')} added, ${removed.length} removed, ${changed.length} changed`,
    ...some('+', added),
    ...some('-', removed),
    ...some('~', changed),
  ];
}
