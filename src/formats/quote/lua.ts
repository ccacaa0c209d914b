/** A string, or a table of strings, for any version of Lua. */
export function luaValue(value: string | Readonly<Record<string, string>>): string {
  if (typeof value === 'string') {
    return `"${value.replace(/["\\\x00-\x1f\x7f]/g, (each) => `\\${String(each.charCodeAt(0)).padStart(3, '0')}`)}"`;
  }
  const fields = Object.entries(value).map(([key, each]) => `[${luaValue(key)}] = ${luaValue(each)}`);
  return `{${fields.join(', ')}}`;
}
