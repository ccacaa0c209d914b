/** Double quotes, so that the file is plain ASCII on one line. Escaping `#` stops interpolation. */
function rubyString(text: string): string {
  const escape = (character: string): string => {
    const code = Buffer.from(character).toString().codePointAt(0) ?? 0;
    return /["\\#]/.test(character) ? `\\${character}` : `\\u{${code.toString(16)}}`;
  };
  return `"${text.replace(/["\\#]|[^ -~]/gu, escape)}"`;
}

/** JSON-like data as Ruby, with symbols for keys. */
export function rubyLiteral(value: unknown): string {
  if (value === null || value === undefined) return 'nil';
  if (typeof value === 'string') return rubyString(value);
  if (Array.isArray(value)) return `[${value.map(rubyLiteral).join(', ')}]`;
  if (typeof value !== 'object') return String(value);
  const entries = Object.entries(value).map(([key, inner]) => `:${rubyString(key)} => ${rubyLiteral(inner)}`);
  return `{${entries.join(', ')}}`;
}
