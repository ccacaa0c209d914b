import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import { attempt } from '../support/errors.js';
import { lineAt } from '../support/text.js';

export interface ModuleRequest {
  readonly specifier: string;
  readonly by: 'import' | 'require';
  readonly line: number;
}

/** The parts of each kind of syntax that run whenever it does. Functions, branches and `try` have none. */
const ALWAYS_RUN: Readonly<Record<string, readonly string[]>> = {
  ExpressionStatement: ['expression'],
  VariableDeclaration: ['declarations'],
  VariableDeclarator: ['init'],
  CallExpression: ['callee', 'arguments'],
  NewExpression: ['callee', 'arguments'],
  MemberExpression: ['object'],
  AssignmentExpression: ['right'],
  SequenceExpression: ['expressions'],
  ArrayExpression: ['elements'],
  ObjectExpression: ['properties'],
  Property: ['value'],
  SpreadElement: ['argument'],
  ClassDeclaration: ['superClass'],
};

/** A line that may load a module at the top level: one that is not indented, or is an object's entry. */
const LOADING_LINE = /^(?![\s/])[^\n]*?(\brequire\(|\b(import|from) ?['"])|^[ \t]+\w+: require\(/gm;

/** Most files load their modules first, and parsing the rest would take three quarters of the time. */
function parseLoadingPart(text: string): Acorn.Program | undefined {
  const last = [...text.matchAll(LOADING_LINE)].at(-1);
  if (!last) return undefined;
  const { parse } = createRequire(import.meta.url)('acorn') as typeof Acorn;
  const read = (part: string): Acorn.Program | undefined =>
    attempt(() => parse(part, { ecmaVersion: 'latest', allowReturnOutsideFunction: true })) ??
    attempt(() => parse(part, { ecmaVersion: 'latest', sourceType: 'module' }));
  const nextStatement = text.slice(last.index).search(/\n[\w/]/);
  return (nextStatement === -1 ? undefined : read(text.slice(0, last.index + nextStatement))) ?? read(text);
}

/** The modules that Node is sure to load when it runs this source. None if it cannot be read. */
export function modulesLoadedBy(text: string): ModuleRequest[] {
  const { body = [], sourceType } = parseLoadingPart(text) ?? {};
  const requests: ModuleRequest[] = [];
  const add = (by: ModuleRequest['by'], node?: Acorn.AnyNode | null): void => {
    if (node?.type === 'Literal' && typeof node.value === 'string')
      requests.push({ specifier: node.value, by, line: lineAt(text, node.start) });
  };

  function visit(node: Acorn.AnyNode): void {
    if (node.type === 'AssignmentExpression' && node.operator !== '=') return;
    if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require')
      return add('require', node.arguments[0]);
    const parts = node as unknown as Record<string, Acorn.AnyNode | (Acorn.AnyNode | null)[] | null>;
    for (const part of ALWAYS_RUN[node.type] ?? []) for (const child of [parts[part]].flat()) if (child) visit(child);
  }

  for (const statement of body) if ('source' in statement) add('import', statement.source);
  if (sourceType !== 'script') return requests;
  // A script may bring a `require` of its own, and may return early.
  if (/^(function require\b|((var|let|const) )?require\s*=)/m.test(text)) return [];
  for (const statement of body) {
    if (statement.type in ALWAYS_RUN) visit(statement);
    else if (statement.type !== 'FunctionDeclaration' && /\breturn\b/.test(text.slice(statement.start, statement.end)))
      break;
  }
  return requests;
}
