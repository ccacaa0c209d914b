import { MAX_CONFIG_NESTING, type ConfigObject, type ConfigValue } from './config-value.js';
import { endsInEscape, unescapeJava } from './java-escapes.js';
import { LimitError } from './limit-error.js';

/** Reads a Java properties file as Typesafe Config does: dots nest, and a key with children loses its own value. */
export function readProperties(text: string, file?: string): ConfigObject {
  const root = new Map<string, ConfigValue>();
  for (const { key: dotted, rawValue, line } of propertyEntries(text)) {
    const path = dotted.split('.');
    if (path.length > MAX_CONFIG_NESTING)
      throw new LimitError(`the key has over ${MAX_CONFIG_NESTING} parts`, { file, line });
    const value = unescapeJava(rawValue, line);
    const last = path.pop() ?? '';
    let parent = root;
    for (const key of path) {
      const child = parent.get(key);
      const entries = child?.kind === 'object' ? (child.entries as typeof root) : new Map<string, ConfigValue>();
      if (child?.kind !== 'object') parent.set(key, { kind: 'object', entries, file, line });
      parent = entries;
    }
    if (parent.get(last)?.kind !== 'object') parent.set(last, { kind: 'string', value, file, line });
  }
  return { kind: 'object', entries: root, file, line: 1 };
}

/** The entries in order. What is `raw` still has its escapes. */
export function propertyEntries(text: string): { key: string; rawKey: string; rawValue: string; line: number }[] {
  return [...logicalLines(text)].map(({ content, line }) => {
    const rawKey = content.slice(0, endOfKey(content));
    const rawValue = content.slice(rawKey.length).replace(/^[ \t\f]*[=:]?[ \t\f]*/, '');
    return { key: unescapeJava(rawKey, line), rawKey, rawValue, line };
  });
}

function* logicalLines(text: string): Generator<{ content: string; line: number }> {
  let content = '';
  let line = 1;
  for (const [index, physical] of text.split(/\r\n?|\n/).entries()) {
    const part = physical.replace(/^[ \t\f]+/, '');
    if (content === '') {
      if (/^([#!]|$)/.test(part)) continue;
      line = index + 1;
    }
    const continues = endsInEscape(part);
    content += continues ? part.slice(0, -1) : part;
    if (continues) continue;
    yield { content, line };
    content = '';
  }
  if (content !== '') yield { content, line };
}

function endOfKey(content: string): number {
  let at = 0;
  while (at < content.length && !'=: \t\f'.includes(content.charAt(at))) at += content[at] === '\\' ? 2 : 1;
  return at;
}
