import { translateJavaRegex } from '../../formats/clojure/java-regex.js';
import { FormatError } from '../../support/errors.js';
import type { MergeStrategy } from '../schema/settings.js';
import type { Budget } from './evaluator/budget.js';
import { print } from './evaluator/print.js';
import { asMap, asText, at, entryOf, is, isSequence, itemsOf, mismatch } from './evaluator/value.js';
import type { Dict, Value } from './evaluator/value.js';
import type { Item, SettingsWriter } from './settings-writer.js';

/** Every uberjar merges these, so a project's own rule for them can go. */
const ALWAYS_MERGED = /Log4j2Plugins\\?\.dat|META-INF\/plexus\/components\\?\.xml/;

/** Joining these as text would lose keys, or let the wrong jar win. The built-in merge does what the rule means. */
const BETTER_MERGED = /^\/?\^?(reference\\?\.conf|META-INF\/spring\\?\.factories)\$?\/?$/;

/** Merge functions by their bodies, with the arguments called %1 (the new copy) and %2 (those before it). */
const TEXT_MERGES: readonly (readonly [RegExp, MergeStrategy])[] = [
  [/^str$|^\(str %[12] %[12]\)$/, 'concat'],
  [/^\(str %[12] "\\n" %[12]( "\\n")?\)$|^\(\S*join "\\n" \[%[12] %[12]\]\)$/, 'lines'],
  [/^%1$/, 'last'],
  [/^%2$/, 'first'],
];
const DATA_MERGES: typeof TEXT_MERGES = [
  [/^(merge|into)$|^\((merge|into) %[12] %[12]\)$/, 'edn-map'],
  [/^\(if \(map\? %2\) \[%[12] %[12]\] \(conj %2 %1\)\)$/, 'edn-vector'],
];

function bodyOf(merger: Value, budget: Budget): string {
  const text = print(merger, budget).replaceAll('clojure.core/', '');
  const [, shorthand] = /^\(fn\* (.*)\)$/s.exec(text) ?? [];
  if (shorthand !== undefined) return shorthand.replace(/%(?!\d)/g, '%1');
  const [, first, second, body] = /^\(fn (?:[^\s[]+ )?\[(\S+) (\S+)\] (.*)\)$/s.exec(text) ?? [];
  return body?.replace(/[^\s()[\]]+/g, (word) => (word === first ? '%1' : word === second ? '%2' : word)) ?? text;
}

/** The functions are never run: the usual ones are recognised. */
function strategyOf(rule: Value, budget: Budget): MergeStrategy | undefined {
  if (is(rule, 'symbol')) return rule.name === 'leiningen.uberjar/clj-map-merger' ? 'edn-map' : undefined;
  const [reader = null, merger = null] = isSequence(rule) ? rule.items : [];
  const reads = bodyOf(reader, budget);
  const known = reads === 'slurp' ? TEXT_MERGES : /read-string\b.*\bslurp/.test(reads) ? DATA_MERGES : [];
  return known.find(([pattern]) => pattern.test(bodyOf(merger, budget)))?.[1];
}

function mergeRules(rules: Value, budget: Budget): Item[] {
  return [...asMap(rules).entries.values()].flatMap((origin) =>
    at(origin.place, () => {
      const { key } = origin;
      const path = is(key, 'regex') ? `/${translateJavaRegex(key.source)}/` : asText(key);
      if (ALWAYS_MERGED.test(path)) return [];
      const strategy = strategyOf(origin.get(), budget);
      if (BETTER_MERGED.test(path) && strategy !== 'first' && strategy !== 'last') return [];
      if (!strategy) throw new FormatError(`the functions that merge ${path} are not among the usual ones`);
      return { value: { path, strategy }, origin };
    }),
  );
}

export function patternsOf(patterns: Value): string[] {
  return itemsOf(patterns).map((pattern) => {
    if (is(pattern, 'regex')) return translateJavaRegex(pattern.source);
    if (typeof pattern !== 'string') throw mismatch('a regex', pattern);
    return `^${translateJavaRegex(`\\Q${pattern}\\E`)}$`;
  });
}

export function writeUberjarRules(project: Dict, writer: SettingsWriter): void {
  const exclusions = (patterns: Value): Item[] => patternsOf(patterns).map((value) => ({ value }));
  const rules = (all: Value): Item[] => mergeRules(all, writer.world.budget);
  writer.putItems('uberjar-exclusions', entryOf(project, 'uberjar-exclusions'), exclusions, { example: 'PATTERN' });
  writer.putItems('uberjar-merge-with', entryOf(project, 'uberjar-merge-with'), rules, {
    example: '{path: NAME, strategy: concat}',
  });
}
