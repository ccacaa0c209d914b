import { FormatError } from '../../support/errors.js';
import { SENSE } from './tags.js';

export interface RpmDependency {
  /** A package, a file, a capability, or a whole rich dependency in its parentheses. */
  readonly name: string;
  readonly flags: number;
  readonly version: string;
  /** For a rich dependency. */
  readonly rich?: { readonly operator?: string; readonly operands: readonly RpmDependency[] };
}

const MAX_RICH_DEPTH = 32;

const COMPARISONS = new Map([
  ['<', SENSE.less],
  ['<=', SENSE.less | SENSE.equal],
  ['=', SENSE.equal],
  ['>=', SENSE.greater | SENSE.equal],
  ['>', SENSE.greater],
]);
/** A word may hold parentheses of its own, as in `libc.so.6()(64bit)`. */
const TOKEN = /[<>=]+|[^\s,<>=()]+(?:\([^\s,()]*\)[^\s,<>=()]*)*|\S/g;
const NAME = /^[\w/][^%|\x00-\x1f\x7f]*$/;
const VERSION = /^(\d+:)?[\w.+~^]+(-[\w.+~^]+)?$/;
/** The sequences of operators that one pair of parentheses may hold. */
const OPERATORS = /^(|and( and)*|or( or)*|with( with)*|without|(if|unless)( else)?)$/;
const FORBIDDEN_WITHIN: Readonly<Record<string, readonly string[]>> = {
  and: ['unless'],
  if: ['unless'],
  or: ['if'],
  unless: ['if'],
  with: ['and', 'if', 'unless'],
  without: ['and', 'if', 'unless'],
};

/** How a list's items join: a package needs all of its Requires, and is kept out by any of its Conflicts. */
type Junction = 'and' | 'or';

/** Reads a spec file's list of dependencies, without macros. */
export function parseRpmDependencies(text: string, junction: Junction = 'and'): RpmDependency[] {
  const tokens = (text.match(TOKEN) ?? []).reverse();
  const refuse = (cause: string): FormatError =>
    new FormatError(
      `${JSON.stringify(text)} is not an rpm dependency: ${cause}`,
      undefined,
      'Write it as "name", "name >= 1.2" or "(one or other >= 2)".',
    );
  const unexpected = (token: string | undefined, wanted: string): FormatError =>
    refuse(token === undefined ? `${wanted} is missing` : `${JSON.stringify(token)} is not ${wanted}`);

  function simple(): RpmDependency {
    const name = tokens.pop();
    if (name === undefined || !NAME.test(name)) throw unexpected(name, 'a name');
    const flags = COMPARISONS.get(tokens.at(-1) ?? '');
    if (flags === undefined) return { name, flags: 0, version: '' };
    if (name.startsWith('/')) throw refuse('a file has no version');
    tokens.pop();
    const version = tokens.pop();
    if (version === undefined || !VERSION.test(version)) throw unexpected(version, 'a version');
    return { name, flags, version };
  }

  function dependency(depth: number): RpmDependency {
    if (tokens.at(-1) !== '(') return simple();
    if (depth === MAX_RICH_DEPTH) throw refuse(`it nests more than ${MAX_RICH_DEPTH} deep`);
    tokens.pop();
    const operands = [dependency(depth + 1)];
    const operators: string[] = [];
    for (let token = tokens.pop(); token !== ')'; token = tokens.pop()) {
      if (token === undefined) throw refuse('a ")" is missing');
      operators.push(token);
      if (!OPERATORS.test(operators.join(' '))) throw refuse(`${JSON.stringify(token)} cannot stand there`);
      operands.push(dependency(depth + 1));
    }
    checkNesting(operators[0], operands, refuse);
    const words = operands.map((operand, index) => [describeRpmDependency(operand), operators[index] ?? []]);
    return { name: `(${words.flat(2).join(' ')})`, flags: 0, version: '', rich: { operator: operators[0], operands } };
  }

  const dependencies: RpmDependency[] = [];
  while (tokens.length > 0) {
    if (tokens.at(-1) === ',') tokens.pop();
    else dependencies.push(dependency(0));
  }
  checkNesting(junction, dependencies, refuse);
  return dependencies;
}

/** rpm forbids the nestings whose meaning would surprise. */
function checkNesting(
  operator: string = '',
  operands: readonly RpmDependency[],
  refuse: (cause: string) => Error,
): void {
  const isSetOperation = operator.startsWith('with');
  const check = ({ rich }: RpmDependency): void => {
    if (FORBIDDEN_WITHIN[operator]?.includes(rich?.operator ?? ''))
      throw refuse(`"${rich?.operator}" cannot stand there`);
    if (isSetOperation || !rich?.operator) rich?.operands.forEach(check);
  };
  // The condition of an `if` or `unless` may be anything.
  operands.filter((_, index) => index !== 1 || !/if|unless/.test(operator)).forEach(check);
}

export function describeRpmDependency({ name, flags, version }: RpmDependency): string {
  const sense = flags & (SENSE.less | SENSE.greater | SENSE.equal);
  const comparison = [...COMPARISONS].find(([, bits]) => bits === sense)?.[0];
  return comparison ? `${name} ${comparison} ${version}` : name;
}

/** For an rpm that has no rich dependencies: all of the list's own junction, and the first of a required `or`. */
export function withoutRichSyntax(dependency: RpmDependency, junction: Junction): RpmDependency[] {
  if (!dependency.rich) return [dependency];
  const { operator = junction, operands } = dependency.rich;
  if (operator === junction || operator === 'or') {
    return operands
      .slice(0, operator === junction ? undefined : 1)
      .flatMap((each) => withoutRichSyntax(each, junction));
  }
  throw new FormatError(
    `${dependency.name} needs rpm 4.13 or later, which this platform lacks`,
    undefined,
    `Write it without "${operator}", or leave this target out.`,
  );
}
