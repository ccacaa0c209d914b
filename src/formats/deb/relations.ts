import { FormatError } from '../../support/errors.js';

const RELATION = /^([^\s(:]+)(:[a-z0-9-]+)?\s*(?:\(\s*(<<|<=|=|>=|>>)\s*([^\s()]+)\s*\))?$/;

export function isDebName(name: string): boolean {
  return /^[a-z0-9][a-z0-9.+-]+$/.test(name);
}

export function isDebVersion(version: string): boolean {
  return /^(\d{1,9}:)?\d[A-Za-z0-9.+~-]*$/.test(version) && !version.endsWith('-');
}

/** What each field cannot hold. */
const FORBIDDEN = { Depends: undefined, Conflicts: /\|/, Provides: /[|<>]/ };
export type DebField = keyof typeof FORBIDDEN;

/** Checks what may follow a field's name, and gives each of its comma-separated parts in the usual spelling. */
export function parseDebRelations(text: string, field: DebField = 'Depends'): string[] {
  const [sign] = FORBIDDEN[field]?.exec(text) ?? [];
  if (sign) {
    const fix = sign === '|' ? 'List each package by itself.' : 'Write it as "name" or "name (= 1.2)".';
    throw new FormatError(`${JSON.stringify(text)} holds "${sign}", which a deb's ${field} cannot`, undefined, fix);
  }
  return text
    .split(',')
    .filter((part) => part.trim() !== '')
    .map((part) => part.split('|').map(parseRelation).join(' | '));
}

function parseRelation(text: string): string {
  const [, name = '', architecture = '', comparison, version] = RELATION.exec(text.trim()) ?? [];
  if (!isDebName(name) || (version !== undefined && !isDebVersion(version))) {
    throw new FormatError(
      `${JSON.stringify(text.trim())} is not a deb dependency`,
      undefined,
      'Write it in lower case as "name", "name (>= 1.2)" or "one | other (<< 2)".',
    );
  }
  return `${name}${architecture}${version === undefined ? '' : ` (${comparison} ${version})`}`;
}
