// The kinds of value that settings take. Scalars arrive as the text that was typed, so that
// 1.10 and 0644 survive; each kind converts its own.
import * as z from 'zod';
import { splitShellWords } from '../../formats/shell-words.js';
import { errorMessage } from '../../support/errors.js';

export const text = z.string().regex(/^[^\0]*$/, 'must not hold a NUL character');

export const line = z.string().regex(/^[^\x00-\x1f\x7f]+$/, 'must be one line of text, and not empty');

export function list<T extends z.ZodType>(item: T): z.ZodDefault<z.ZodArray<T>> {
  return z.array(item).default([]);
}

export function wholeNumber(least: number, most: number = 2 ** 31 - 1): z.ZodType<number> {
  const message = `must be a whole number from ${least} to ${most}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\s*\d+(\.0)?\s*$/.test(value) ? Number(value) : value),
    z.int(message).min(least, message).max(most, message),
  );
}

const FLAG_WORDS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

export const flag: z.ZodType<boolean> = z.preprocess(
  (value) => (typeof value === 'string' ? (FLAG_WORDS.get(value.trim().toLowerCase()) ?? value) : value),
  z.boolean('must be true or false'),
);

export const fileMode = z.string().regex(/^(0o?)?[0-7]{3}$/, 'must be an octal mode, such as 0644');

export function parseFileMode(mode: string): number {
  return parseInt(mode.slice(-3), 8);
}

export const accountName = z
  .string()
  .regex(
    /^[A-Za-z_][A-Za-z0-9_.-]{0,31}$/,
    'must be up to 32 letters, digits, ".", "_" or "-", starting with a letter or "_"',
  );

export const packageName = z
  .string()
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9._+-]*$/,
    'must be letters, digits, ".", "_", "+" or "-", starting with a letter or digit',
  );

export const fileName = line.regex(/^(?!\.)[^/\\]+$/, 'must be a file name, without folders or a leading dot');

export const absolutePath = line.regex(
  /^(\/(?!\.\.?(\/|$))[^/]+)+\/?$/,
  'must be an absolute path below /, without . or ..',
);

export const pattern = text.check((context) => {
  try {
    new RegExp(context.value);
  } catch (error) {
    context.issues.push({ code: 'custom', input: context.value, message: `is not a pattern: ${errorMessage(error)}` });
  }
});

const FOLDER_NAMES = ['app', 'config', 'systemConfig', 'data', 'logs', 'run'] as const;
const FOLDER = /\{\{ *paths\.(\w+) *\}\}/g;

/** Text in which `{{paths.NAME}}` stands for one of the service's folders. */
export const textWithPaths = text.check((context) => {
  for (const [whole, name] of context.value.matchAll(FOLDER)) {
    if (FOLDER_NAMES.some((known) => known === name)) continue;
    const message = `cannot hold ${whole}: the folders are ${FOLDER_NAMES.join(', ')}`;
    context.issues.push({ code: 'custom', input: context.value, message });
  }
});

export function withPaths(value: string, paths: Readonly<Record<(typeof FOLDER_NAMES)[number], string>>): string {
  return value.replace(FOLDER, (_, name: keyof typeof paths) => paths[name]);
}

function wordsSplitBy(split: typeof toWords): z.ZodType<string | string[]> {
  return z.union([textWithPaths, z.array(textWithPaths)]).check((context) => {
    try {
      split(context.value);
    } catch (error) {
      const message = `cannot be split into words: ${errorMessage(error)}`;
      context.issues.push({ code: 'custom', input: context.value, message });
    }
  });
}

/** Shell-style words in a string, or a list with one argument an item. */
export const words = wordsSplitBy(toWords);
export const windowsWords = wordsSplitBy(toWindowsWords);

export function toWords(value: string | readonly string[] = []): readonly string[] {
  if (typeof value !== 'string') return value;
  return splitShellWords(value.replace(FOLDER, '{{paths.$1}}'));
}

/** The same, but a backslash is part of a path, unless a double quote follows it. */
export function toWindowsWords(value: string | readonly string[] = []): readonly string[] {
  if (typeof value !== 'string') return value;
  return toWords(value.replace(/'[^']*'|\\(?!")/g, (piece) => (piece === '\\' ? '\\\\' : piece)));
}
