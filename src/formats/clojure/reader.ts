import { FormatError } from '../../support/errors.js';
import { LimitError } from '../limit-error.js';
import { pairs, type CollectionForm, type Form, type PrefixedForm } from './form.js';
import { checkNumber, decodeCharacter, decodeString } from './literals.js';

export type * from './form.js';

export const MAX_FORM_DEPTH = 400;
export const MAX_FORMS = 2_000_000;

const TOKEN = /[^\s,";@^`~()[\]{}\\]*/y;
const NUMBER_TOKEN = /[^\s,";@^`~()[\]{}\\#'%]*/y;
const LINE_END = /[\n\r]|$/g;
const QUOTE_OR_ESCAPE = /["\\]/g;
const CLOSERS = { list: ')', fn: ')', vector: ']', set: '}', map: '}' } as const;
const METADATA_KINDS = new Set(['keyword', 'symbol', 'string', 'map', 'vector']);

/**
 * Reads Clojure source or EDN as the JVM would, and evaluates nothing: `#_` forms are dropped, and a reader
 * conditional gives its `:clj` or `:default` branch. Throws a FormatError with the line.
 */
export function readForms(text: string): Form[] {
  return new Reader(text).readAll();
}

/** The first top-level form that passes the test. What follows it is not read. */
export function findForm(text: string, test: (form: Form) => boolean): Form | undefined {
  return new Reader(text).readAll(test).find(test);
}

class Reader {
  private at = 0;
  private line = 1;
  private depth = 0;
  private count = 0;

  constructor(private readonly text: string) {}

  readAll(isLast?: (form: Form) => boolean): Form[] {
    const forms: Form[] = [];
    while (this.skipBlanks()) {
      this.readInto(forms);
      if (isLast && forms.slice(-1).some(isLast)) break;
    }
    return forms;
  }

  /** Moves to the next form or closing bracket; false at the end of the text. */
  private skipBlanks(): boolean {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === 10) this.line++;
      if (code === 32 || code === 44 || (code >= 9 && code <= 13) || (code > 127 && /\s/.test(text.charAt(this.at)))) {
        this.at++;
      } else if (code === 59 || (code === 35 && text[this.at + 1] === '!')) {
        LINE_END.lastIndex = this.at;
        this.at = LINE_END.exec(text)?.index ?? text.length;
      } else {
        return true;
      }
    }
    return false;
  }

  /** Adds the next form; a discard adds none, and a reader conditional any number. */
  private readInto(forms: Form[]): void {
    if (++this.depth > MAX_FORM_DEPTH)
      throw new LimitError(`forms nest more than ${MAX_FORM_DEPTH} deep`, { line: this.line });
    if (++this.count > MAX_FORMS) throw new LimitError(`there are more than ${MAX_FORMS} forms`, { line: this.line });
    const dispatch = this.text[this.at] === '#' ? this.text[this.at + 1] : undefined;
    if (dispatch === '_') this.readAfter('#_');
    else if (dispatch === '?') this.readConditional(forms);
    else forms.push(dispatch === undefined ? this.readPlain() : this.readDispatch(dispatch));
    this.depth--;
  }

  /** Skips `prefix`, and reads the form that it needs. */
  private readAfter(prefix: string, length: number = prefix.length): Form {
    const { line } = this;
    this.at += length;
    const forms: Form[] = [];
    while (!forms[0]) {
      if (!this.skipBlanks() || ')]}'.includes(this.text.charAt(this.at))) this.fail(`nothing follows ${prefix}`, line);
      this.readInto(forms);
    }
    return forms[0];
  }

  private readPlain(): Form {
    const { at: start, line } = this;
    const character = this.text.charAt(start);
    switch (character) {
      case '(':
        return this.readCollection('list', '(');
      case '[':
        return this.readCollection('vector', '[');
      case '{':
        return this.readCollection('map', '{');
      case ')':
      case ']':
      case '}':
        return this.fail(`this ${character} closes nothing`);
      case '"':
        return { kind: 'string', value: decodeString(this.readQuoted(1), line), line, start, end: this.at };
      case '\\':
        return { kind: 'char', value: this.readCharacter(), line, start, end: this.at };
      case "'":
        return this.readPrefixed('quote', "'");
      case '`':
        return this.readPrefixed('syntax-quote', '`');
      case '@':
        return this.readPrefixed('deref', '@');
      case '~':
        return this.text[start + 1] === '@'
          ? this.readPrefixed('unquote-splicing', '~@')
          : this.readPrefixed('unquote', '~');
      case '^':
        return this.readWithMetadata('^');
      case '#':
        return this.fail('nothing follows #');
      default:
        return this.readAtom();
    }
  }

  private readDispatch(dispatch: string): Form {
    const { at: start, line } = this;
    switch (dispatch) {
      case '(':
        return this.readCollection('fn', '#(');
      case '{':
        return this.readCollection('set', '#{');
      case '"':
        return { kind: 'regex', value: this.readQuoted(2), line, start, end: this.at };
      case "'":
        return this.readPrefixed('var', "#'");
      case '=':
        return this.readPrefixed('eval', '#=');
      case '^':
        return this.readWithMetadata('#^');
      case ':':
        return this.readNamespacedMap();
    }
    const token = this.readToken(TOKEN);
    if (/^##(-?Inf|NaN)$/.test(token)) return { kind: 'number', value: token, line, start, end: this.at };
    if (!/^#[^\d#<]/.test(token)) this.fail(`${token} cannot be read`);
    return { kind: 'tagged', tag: token.slice(1), form: this.readAfter(token, 0), line, start, end: this.at };
  }

  private readAtom(): Form {
    const { at: start, line, text } = this;
    const digit = text.charCodeAt(text[start] === '-' || text[start] === '+' ? start + 1 : start);
    if (digit >= 48 && digit <= 57) {
      return { kind: 'number', value: checkNumber(this.readToken(NUMBER_TOKEN), line), line, start, end: this.at };
    }
    const name = this.readToken(TOKEN);
    const end = this.at;
    if (name === 'nil') return { kind: 'nil', line, start, end };
    if (name === 'true' || name === 'false') return { kind: 'boolean', value: name === 'true', line, start, end };
    if (name.endsWith(':')) this.fail(`${name} is not a symbol or keyword`);
    return name.startsWith(':')
      ? { kind: 'keyword', name: name.slice(1), line, start, end }
      : { kind: 'symbol', name, line, start, end };
  }

  private readToken(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    pattern.test(this.text);
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private readCharacter(): string {
    const first = this.text[this.at + 1] ?? this.fail('nothing follows \\');
    if (first === '\n') this.line++;
    this.at += 2;
    return decodeCharacter(first + this.readToken(TOKEN), this.line);
  }

  /** The source between double quotes. */
  private readQuoted(openerLength: number): string {
    const start = (QUOTE_OR_ESCAPE.lastIndex = this.at + openerLength);
    for (;;) {
      if (!QUOTE_OR_ESCAPE.test(this.text)) this.fail('the string that starts here is not closed');
      if (this.text[QUOTE_OR_ESCAPE.lastIndex - 1] === '"') break;
      QUOTE_OR_ESCAPE.lastIndex++;
    }
    this.at = QUOTE_OR_ESCAPE.lastIndex;
    const source = this.text.slice(start, this.at - 1);
    for (let at = source.indexOf('\n'); at !== -1; at = source.indexOf('\n', at + 1)) this.line++;
    return source;
  }

  private readCollection(kind: CollectionForm['kind'], opener: string): CollectionForm {
    const { at: start, line } = this;
    const items: Form[] = [];
    this.at += opener.length;
    for (;;) {
      if (!this.skipBlanks()) this.fail(`the ${opener} that opens here is not closed`, line);
      const next = this.text.charAt(this.at);
      if (next === CLOSERS[kind]) break;
      if (next === ')' || next === ']' || next === '}') this.fail(`${next} cannot close the ${opener} of line ${line}`);
      this.readInto(items);
    }
    if (kind === 'map' && items.length % 2 === 1) this.fail('the map that opens here has a key without a value', line);
    return { kind, items, line, start, end: ++this.at };
  }

  private readPrefixed(kind: PrefixedForm['kind'], prefix: string): Form {
    const { at: start, line } = this;
    return { kind, form: this.readAfter(prefix), line, start, end: this.at };
  }

  private readWithMetadata(prefix: string): Form {
    const meta = this.readAfter(prefix);
    if (!METADATA_KINDS.has(meta.kind)) this.fail('metadata must be a keyword, symbol, string or map', meta.line);
    const form = this.readAfter('metadata', 0);
    return { ...form, meta: [meta, ...(form.meta ?? [])] };
  }

  private readConditional(forms: Form[]): void {
    const prefix = this.text[this.at + 2] === '@' ? '#?@' : '#?';
    const body = this.readAfter(prefix);
    if (body.kind !== 'list') return this.fail(`${prefix} needs a list of features and forms`, body.line);
    const [, chosen] =
      pairs(body.items).find(([key]) => key.kind === 'keyword' && (key.name === 'clj' || key.name === 'default')) ?? [];
    if (!chosen) return;
    if (prefix === '#?') forms.push(chosen);
    else if (chosen.kind === 'list' || chosen.kind === 'vector') for (const item of chosen.items) forms.push(item);
    else this.fail('#?@ can splice only a list or a vector', chosen.line);
  }

  private readNamespacedMap(): Form {
    const { at: start, line } = this;
    const prefix = this.readToken(TOKEN);
    const map = this.readAfter(prefix, 0);
    if (map.kind !== 'map' || prefix === '#:') return this.fail(`${prefix} needs a namespace and a map`, line);
    const namespace = prefix === '#::' ? ':' : `${prefix.slice(2)}/`;
    const items = map.items.map((key, index) => {
      if (index % 2 === 1 || (key.kind !== 'keyword' && key.kind !== 'symbol')) return key;
      return { ...key, name: key.name.includes('/') ? key.name.replace(/^_\//, '') : namespace + key.name };
    });
    return { ...map, items, line, start };
  }

  private fail(reason: string, line: number = this.line): never {
    throw new FormatError(reason, line);
  }
}
