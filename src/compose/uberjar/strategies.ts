import { pairs, type Form } from '../../formats/clojure/form.js';
import { readForms } from '../../formats/clojure/reader.js';
import type { MergeStrategy } from '../../project/schema/settings.js';
import { FormatError, inFile } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';

export interface Copy {
  /** `dependency!entry`. */
  readonly file: string;
  readonly content: Buffer;
}

/** Joins two or more copies of an entry, given in classpath order. */
export type Merger = (copies: readonly Copy[]) => Buffer;

export function each<T>(copies: readonly Copy[], read: (content: Buffer) => T): T[] {
  const fix = 'Correct that file, or choose another strategy for it under "uberjar-merge-with".';
  return copies.map(({ file, content }) => inFile(file, fix, () => read(content)));
}

/** The items of the one collection in a file, as they are written there. */
function collectionIn(content: Buffer, kinds: readonly string[]): { kind: string; text: string; items: string[] } {
  const text = decodeText(content);
  // In #:a{b c} the key that is written b is a/b.
  const textOf = (form: Form): string => (form.kind === 'symbol' ? form.name : text.slice(form.start, form.end));
  const [form] = readForms(text);
  if (form === undefined) return { kind: 'vector', text: '', items: [] };
  if (!('items' in form) || !kinds.includes(form.kind))
    throw new FormatError(`it must hold a ${kinds.join(' or ')} to be merged`, form.line);
  return { kind: form.kind, text: textOf(form), items: form.items.map(textOf) };
}

export const STRATEGIES: Readonly<Record<MergeStrategy, Merger>> = {
  concat: (copies) => Buffer.concat(copies.map(({ content }) => content)),
  lines: (copies) => Buffer.from(each(copies, (content) => decodeText(content).replace(/(?<=[^\n])$/, '\n')).join('')),
  first: (copies) => (copies[0] as Copy).content,
  last: (copies) => (copies.at(-1) as Copy).content,
  'edn-map'(copies) {
    const merged = new Map<string, string>();
    for (const [key, value] of each(copies, (content) => pairs(collectionIn(content, ['map']).items)).flat()) {
      if (!merged.has(key)) merged.set(key, value);
    }
    return Buffer.from(`{${[...merged].map((entry) => entry.join(' ')).join('\n ')}}\n`);
  },
  'edn-vector'(copies) {
    const found = each(copies, (content) => collectionIn(content, ['map', 'vector', 'list']));
    return Buffer.from(
      `[${found.flatMap(({ kind, text, items }) => (kind === 'map' ? [text] : items)).join('\n ')}]\n`,
    );
  },
};
