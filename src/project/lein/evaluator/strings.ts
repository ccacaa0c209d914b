import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { translateJavaRegex } from '../../../formats/clojure/java-regex.js';
import { errorCode, FormatError, inFile } from '../../../support/errors.js';
import { isInside } from '../../../support/paths.js';
import { decodeExactly } from '../../../support/text.js';
import type { Budget } from './budget.js';
import type { Functions } from './collections.js';
import { display, print } from './print.js';
import type { FileContext } from './scope.js';
import { asNumber, asText, is, itemsOf, keyword, mismatch, nameOf, number, vector, type Value } from './value.js';

const MAX_REGEX_MILLISECONDS = 2000;
const STEPS_PER_SEARCH = 200;

/** A `slurp` of a file that is not there: the one failure that `try` catches. */
export const MISSING_FILE = 'slurp cannot find';

function slurp(path: string, { folder, budget }: FileContext): string {
  const refusal = new FormatError(`slurp reads only files in the project's folder, and not ${path}`);
  if (folder === undefined || !isInside(folder, resolve(folder, path))) throw refusal;
  try {
    const file = realpathSync(resolve(folder, path));
    const stats = statSync(file);
    if (!isInside(realpathSync(folder), file) || !stats.isFile()) throw refusal;
    budget.spendText(stats.size);
    return inFile(path, 'Correct the file.', () => decodeExactly(readFileSync(file)));
  } catch (error) {
    throw errorCode(error) === undefined ? error : new FormatError(`${MISSING_FILE} ${path}`);
  }
}

/** Only a time limit can stop a pattern that backtracks without end. */
function search(text: string, pattern: Value | undefined, budget: Budget, whole: boolean = false): RegExpExecArray[] {
  if (!is(pattern, 'regex')) throw mismatch('a regex', pattern);
  const source = translateJavaRegex(pattern.source);
  const find = (): RegExpExecArray[] => [...text.matchAll(new RegExp(whole ? `^(?:${source})$` : source, 'g'))];
  budget.spend(STEPS_PER_SEARCH + (text.length >> 2));
  try {
    return runInNewContext('find()', { find }, { timeout: MAX_REGEX_MILLISECONDS }) as RegExpExecArray[];
  } catch {
    throw new FormatError(`#"${pattern.source}" takes more than ${MAX_REGEX_MILLISECONDS} ms to match`);
  }
}

function groupsOf([match]: readonly RegExpExecArray[]): Value {
  if (!match) return null;
  return match.length === 1 ? match[0] : vector(Array.from(match, (group) => group ?? null));
}

/** The text around the matches: one piece more than there are of them. */
function between(text: string, matches: readonly RegExpExecArray[]): string[] {
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return starts.map((start, index) => text.slice(start, matches[index]?.index));
}

function split(text: string, pattern: Value | undefined, budget: Budget): Value {
  const matches = search(text, pattern, budget).filter((match) => match.index > 0 || match[0] !== '');
  const pieces = between(text, matches);
  return vector(matches.length === 0 ? pieces : pieces.slice(0, pieces.findLastIndex((piece) => piece !== '') + 1));
}

function replace(text: string, pattern: Value | undefined, replacement: string, budget: Budget): string {
  if (typeof pattern === 'string') {
    budget.spendText(text.split(pattern).length * replacement.length);
    return text.replaceAll(pattern, () => replacement);
  }
  const matches = search(text, pattern, budget);
  const expand = (match: RegExpExecArray): string =>
    display(replacement, budget).replace(/\\(.)|\$(\d)/gs, (_, plain?: string, group?: string) =>
      display(plain ?? match[Number(group)], budget),
    );
  return between(text, matches)
    .map((piece, index) => piece + (matches[index] ? expand(matches[index]) : ''))
    .join('');
}

function format(template: string, args: readonly Value[], budget: Budget): string {
  let next = 0;
  return template.replace(/%[^a-zA-Z%]*[a-zA-Z%]?/g, (directive) => {
    if (directive === '%%' || directive === '%n') return directive === '%%' ? '%' : '\n';
    if (directive !== '%s' && directive !== '%d') throw new FormatError(`format knows %s and %d, and not ${directive}`);
    if (next >= args.length) throw new FormatError('format has too few arguments');
    return display(args[next++] ?? 'null', budget);
  });
}

function parseWhole([text]: readonly Value[]): Value {
  if (!/^[-+]?\d{1,15}$/.test(asText(text))) throw new FormatError('the text is not a whole number');
  return number(Number(text));
}

const qualified = (args: readonly Value[]): string => args.flatMap((part) => (part ? nameOf(part) : [])).join('/');

/** Each is in clojure.string, and under the second name a method of Java's String. */
const WITH_JAVA_TWINS: readonly (readonly [name: string, method: string, Functions[string]])[] = [
  ['trim', 'trim', ([text]) => asText(text).trim()],
  ['lower-case', 'toLowerCase', ([text]) => asText(text).toLowerCase()],
  ['upper-case', 'toUpperCase', ([text]) => asText(text).toUpperCase()],
  ['includes?', 'contains', ([text, part]) => asText(text).includes(asText(part))],
  ['starts-with?', 'startsWith', ([text, part]) => asText(text).startsWith(asText(part))],
  ['ends-with?', 'endsWith', ([text, part]) => asText(text).endsWith(asText(part))],
];

export const STRING_FUNCTIONS: Functions = {
  str: (args, { budget }) => args.map((value) => display(value, budget)).join(''),
  'pr-str': (args, { budget }) => args.map((value) => print(value, budget)).join(' '),
  println: () => null,
  format: ([template, ...args], { budget }) => format(asText(template), args, budget),
  subs: ([text, start, end]) => asText(text).slice(asNumber(start), end === undefined ? end : asNumber(end)),
  name: ([value]) => (typeof value === 'string' ? value : nameOf(value).replace(/^[^/]+\//, '')),
  keyword: (args) => (args[0] === null && args.length === 1 ? null : keyword(qualified(args))),
  symbol: (args) => ({ kind: 'symbol', name: qualified(args) }),
  're-pattern': ([source], { budget }) => ({ kind: 'regex', source: display(source, budget) }),
  're-find': ([pattern, text], { budget }) => groupsOf(search(asText(text), pattern, budget)),
  're-matches': ([pattern, text], { budget }) => groupsOf(search(asText(text), pattern, budget, true)),
  slurp: ([path], context) => slurp(asText(path), context),
  'System/getenv': ([name], { env, envReads }) => {
    if (name === undefined) throw new FormatError("System/getenv is supported only with a variable's name");
    envReads.push(asText(name));
    const value = env[asText(name)];
    return typeof value === 'string' ? value : null;
  },
  'Integer/parseInt': parseWhole,
  'Long/parseLong': parseWhole,
  'Boolean/parseBoolean': ([text]) => asText(text ?? '').toLowerCase() === 'true',
  ...Object.fromEntries(
    WITH_JAVA_TWINS.flatMap(([name, method, call]) => [
      [`clojure.string/${name}`, call],
      [`.${method}`, call],
    ]),
  ),
  'clojure.string/trim-newline': ([text]) => /^.*[^\r\n]/s.exec(asText(text))?.[0] ?? '',
  'clojure.string/blank?': ([text]) => asText(text ?? '').trim() === '',
  'clojure.string/replace': ([text, from, to], { budget }) => replace(asText(text), from, asText(to), budget),
  'clojure.string/split': ([text, pattern, limit], { budget }) => {
    if (limit !== undefined) throw mismatch('no limit', limit);
    return split(asText(text), pattern, budget);
  },
  'clojure.string/split-lines': ([text], { budget }) => split(asText(text), { kind: 'regex', source: '\r?\n' }, budget),
  'clojure.string/join': (args, { budget }) =>
    itemsOf(args.at(-1))
      .map((item, index) => (index > 0 && args.length > 1 ? display(args[0], budget) : '') + display(item, budget))
      .join(''),
};
