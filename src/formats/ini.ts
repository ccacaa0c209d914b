// Reads .ini files as Trapperkeeper does, through ini4j.
import { FormatError } from '../support/errors.js';
import type { ConfigObject, ConfigValue } from './config-value.js';
import { endsInEscape, unescapeJava } from './java-escapes.js';
import { LimitError } from './limit-error.js';

/** Characters that `${section/key}` references may add to one file's values. */
const MAX_INI_EXPANSION = 1 << 20;
const MAX_INI_REFERENCE_DEPTH = 50;

interface Section {
  readonly line: number;
  readonly options: Map<string, { readonly text: string; readonly line: number }>;
}

interface IniOptions {
  readonly file?: string;
  /** Answers `${@env/NAME}`. */
  readonly environment?: (name: string) => string | undefined;
}

/** Sections of text values. Their names and keys are in lower case. */
export function readIni(text: string, { file, environment }: IniOptions = {}): ConfigObject {
  const sections = readSections(text);
  let added = 0;

  function expand(value: string, home: string, line: number, depth: number): string {
    return value.replace(/(?<!\\)\$\{(?:([^[}$]+)\/)?([^[/}$]+)\}/g, (whole, name: string = home, key: string) => {
      if (depth > MAX_INI_REFERENCE_DEPTH)
        throw new FormatError(
          `${whole} depends on itself, or references nest over ${MAX_INI_REFERENCE_DEPTH} deep`,
          line,
        );
      const option = sections.get(name)?.options.get(key);
      const found = name === '@env' ? environment?.(key) : option && expand(option.text, name, line, depth + 1);
      added += 1 + (found ?? whole).length;
      if (added > MAX_INI_EXPANSION)
        throw new LimitError(`it expands by over ${MAX_INI_EXPANSION} characters`, { line });
      return found ?? whole;
    });
  }

  const root = new Map<string, ConfigValue>();
  for (const [name, section] of sections) {
    const entries = new Map<string, ConfigValue>();
    for (const [key, { text, line }] of section.options) {
      entries.set(key.toLowerCase(), { kind: 'string', value: expand(text, name, line, 0), file, line });
    }
    root.set(name.toLowerCase(), { kind: 'object', entries, file, line: section.line });
  }
  return { kind: 'object', entries: root, file, line: 1 };
}

function readSections(text: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let section: Section | undefined;
  for (const { content, line } of logicalLines(text)) {
    if (content.startsWith('[')) {
      const name = content.endsWith(']') && unescape(content.slice(1, -1), line);
      if (!name) throw new FormatError('this is not a section heading', line, 'Write [name] alone on its line.');
      section = sections.get(name) ?? { line, options: new Map() };
      sections.set(name, section);
      continue;
    }
    if (!section) throw new FormatError('this line comes before any [section]', line, 'Put a [section] above it.');
    const operator = content.search(/(?<!\\)[=:]/);
    const key = operator > 0 && unescape(content.slice(0, operator), line);
    if (!key) throw new FormatError('this line is not "key = value"', line, 'Complete it, or start it with #.');
    if (section.options.has(key)) throw new FormatError(`"${key}" is set twice in its section`, line, 'Remove one.');
    section.options.set(key, { text: unescape(content.slice(operator + 1), line), line });
  }
  return sections;
}

function* logicalLines(text: string): Generator<{ content: string; line: number }> {
  let content = '';
  let line = 1;
  for (const [index, physical] of text.split(/\r\n?|\n/).entries()) {
    const part = trim(physical);
    if (part === '' || (content === '' && /^[#;]/.test(part))) continue;
    if (content === '') line = index + 1;
    const continues = endsInEscape(part);
    content += continues ? part.slice(0, -1) : part;
    if (continues) continue;
    yield { content, line };
    content = '';
  }
}

/** Java's trim, which keeps a byte-order mark and a no-break space. */
function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (start < end && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

function unescape(text: string, line: number): string {
  return trim(unescapeJava(text, line, { b: '\b' }));
}
