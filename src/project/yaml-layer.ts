import {
  Composer,
  CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  Parser,
  visit,
  type Document,
  type Node,
  type YAMLError,
} from 'yaml';
import { FormatError } from '../support/errors.js';
import { isWrittenMap, type Written } from './layer.js';

const MAX_YAML_DEPTH = 50;
/** Counted with aliases expanded. */
const MAX_YAML_VALUES = 200_000;
const MAX_YAML_TEXT = 16 * 2 ** 20;

const NO_VALUE = /^(|~|null|Null|NULL)$/;
const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Put text with backslashes in single quotes.',
};

/** Reads YAML or JSON. Every scalar stays the text that was typed. */
export function readYamlLayer(text: string): Written {
  const lines = new LineCounter();
  const lineOf = (offset: number = 0): number => lines.linePos(offset).line;
  const tokens = [...new Parser(lines.addNewLine).parse(text)];
  for (const token of tokens) if (token.type === 'document') checkDepth(token.value, 0, lineOf);
  const [document, second] = new Composer({ schema: 'failsafe', uniqueKeys: false }).compose(tokens, true, text.length);
  if (!document) return { value: null };
  const [error] = document.errors;
  if (error) throw pastedFault(text, lineOf) ?? syntaxError(error, lineOf(error.pos[0]));
  if (second)
    throw new FormatError('it holds more than one YAML document', lineOf(second.range[0]), 'Remove the "---" line.');
  return convertDocument(document, lineOf);
}

function tooDeep(line: number): FormatError {
  return new FormatError(
    `values nest more than ${MAX_YAML_DEPTH} deep`,
    line,
    'Flatten them; an alias may not refer to a value that holds it.',
  );
}

// The composer recurses, so depth is checked before it runs.
function checkDepth(token: CST.Token | null | undefined, depth: number, lineOf: (offset: number) => number): void {
  if (!CST.isCollection(token)) return;
  if (depth > MAX_YAML_DEPTH) throw tooDeep(lineOf(token.offset));
  for (const { key, value } of token.items) for (const part of [key, value]) checkDepth(part, depth + 1, lineOf);
}

/** What copying from a web page brings along, of which YAML's own message says nothing. */
function pastedFault(text: string, lineOf: (offset: number) => number): FormatError | undefined {
  const fence = text.search(/^```/m);
  if (fence !== -1) return new FormatError('this line is a Markdown code fence', lineOf(fence), 'Remove it.');
  const space = text.search(/^ *(?:-|[\w"-]+:)?\u00a0/m);
  if (space === -1) return undefined;
  return new FormatError(
    'this line has a no-break space where YAML needs a plain one',
    lineOf(space),
    'Type it again.',
  );
}

function syntaxError(error: YAMLError, line: number): FormatError {
  const advice =
    ADVICE[error.code] ??
    'Check the indentation, and quote text that holds ": " or starts with a sign such as @, *, [ or {.';
  return new FormatError(`this is not valid YAML: ${error.message}`, line, advice);
}

function convertDocument(document: Document.Parsed, lineOf: (offset?: number) => number): Written {
  const anchors = new Map<string, Node>();
  const targets = new Map<Node, Node | undefined>();
  visit(document, {
    Node(_key, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  let values = 0;
  let characters = 0;

  function convert(node: Node | null, depth: number, keyLine?: number): Written {
    const line = keyLine ?? lineOf(node?.range?.[0]);
    if (depth > MAX_YAML_DEPTH) throw tooDeep(line);
    if (++values > MAX_YAML_VALUES || characters > MAX_YAML_TEXT) {
      throw new FormatError(
        `with aliases expanded it has over ${MAX_YAML_VALUES} values or 16 MiB of text`,
        line,
        'Use fewer nested aliases.',
      );
    }
    if (isAlias(node)) {
      const target = targets.get(node);
      if (!target)
        throw new FormatError(`*${node.source} is an alias with no anchor`, line, 'Quote text that starts with *.');
      return convert(target, depth + 1, line);
    }
    const replace = node?.tag === '!replace';
    if (node?.tag && !replace && !/^tag:yaml.org,2002:(str|int|float|bool|seq|map)$/.test(node.tag)) {
      throw new FormatError(
        `unknown tag ${node.tag}`,
        line,
        'The only tag is !replace. Quote text that starts with !.',
      );
    }
    if (isSeq(node)) return { line, replace, value: node.items.map((item) => convert(item as Node | null, depth + 1)) };
    if (isMap(node)) return { line, replace, value: convertEntries(node.items, depth + 1) };
    const text = isScalar(node) ? String(node.value ?? '') : '';
    characters += text.length;
    const quoted = isScalar(node) && node.type !== undefined && node.type !== 'PLAIN';
    const isNull = !quoted && node?.tag !== 'tag:yaml.org,2002:str' && NO_VALUE.test(text);
    return isNull ? { line, replace, value: null, spelling: text } : { line, replace, value: text };
  }

  function convertEntries(pairs: readonly { key: unknown; value: unknown }[], depth: number): Map<string, Written> {
    const own = new Map<string, Written>();
    const inherited = new Map<string, Written>();
    for (const { key, value } of pairs) {
      const line = lineOf((key as Node | null)?.range?.[0]);
      if (!isScalar(key))
        throw new FormatError('a key must be plain text', line, 'Quote text that holds ": " or starts with { or [.');
      const name = String(key.value);
      const written = convert(value as Node | null, depth, line);
      if (name === '__proto__') throw new FormatError('"__proto__" cannot be a key', line, 'Remove it.');
      if (own.has(name))
        throw new FormatError(
          `"${name}" is set twice, first on line ${own.get(name)?.line}`,
          line,
          'Keep one of them.',
        );
      if (name !== '<<') own.set(name, written);
      else for (const entry of mergedEntries(written).reverse()) inherited.set(...entry);
    }
    return new Map([...inherited, ...own]);
  }

  return convert(document.contents, 0);
}

function mergedEntries({ value, line }: Written): [string, Written][] {
  if (isWrittenMap(value)) return [...value];
  if (Array.isArray(value)) return (value as Written[]).flatMap(mergedEntries);
  throw new FormatError('<< takes a map, or a list of maps', line, 'Give it an alias of a map.');
}
