import type * as z from 'zod';
import { EzbakeError } from '../support/errors.js';
import { nearest, suggestion } from '../support/suggest.js';
import { placeOf, type ProjectSource, type RawValue } from './project.js';
import { HOOK_KEYS } from './schema/hooks.js';
import { completeSettings, settingsSchema, type Settings } from './schema/settings.js';
import { vars } from './schema/vars.js';

type Issue = z.core.$ZodIssue;

const KINDS: Readonly<Record<string, string>> = { string: 'text', array: 'a list', object: 'a map', record: 'a map' };

export function validateSettings(source: ProjectSource, file: string): Settings {
  const { data, issues } = parse(source);
  // An unknown key is often the cause of the other issues.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue || !data) throw toError(issue as Issue, source, file);
  const settings = completeSettings(data);
  checkCombinations(settings, source, file);
  return settings;
}

export function rejectUnknownKeys(source: ProjectSource, file: string): void {
  const issue = parse(source).issues.find(({ code }) => code === 'unrecognized_keys');
  if (issue) throw toError(issue, source, file);
}

function parse(source: ProjectSource): { data?: z.output<typeof settingsSchema>; issues: Issue[] } {
  // Compiling a parser for each map costs more than the one use saves.
  const { data, error } = settingsSchema.safeParse(source.data, { error: adviseOnUnknownKey, jitless: true });
  return { data, issues: error?.issues.flatMap(likeliest) ?? [] };
}

/** Only here is the map's schema at hand, so the advice travels as the issue's message. */
function adviseOnUnknownKey(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  const [key = ''] = issue.keys;
  if (key.startsWith('\u00a0')) return 'Its line is indented with no-break spaces; type plain ones.';
  if (/^\/[/*]/.test(key)) return 'It looks like a comment. Those start with # in YAML, and JSON has none.';
  const known = Object.keys((issue.inst as z.ZodObject).shape);
  if (issue.inst === settingsSchema) {
    if (Object.hasOwn(vars.shape, key)) return 'Move it under "vars".';
    known.push('profiles');
  } else if (issue.inst === vars && Object.hasOwn(settingsSchema.shape, key)) {
    return 'Move it out of "vars", to the top level.';
  }
  return known.length > 12 && !nearest(key, known)
    ? 'Remove it; docs/settings.md lists the keys.'
    : suggestion(key, known);
}

/** Of a setting's several forms, the issues of the one that the user most likely meant. */
function likeliest(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const distance = (issues: readonly Issue[]): number =>
    issues.reduce(
      (sum, one) =>
        sum +
        (one.code === 'unrecognized_keys'
          ? unknownKeyCost(one)
          : one.path.length === 0 && one.code === 'invalid_type'
            ? 100
            : 1),
      0,
    );
  const [best = []] = issue.errors.toSorted((a, b) => distance(a) - distance(b));
  return best.flatMap((inner) => likeliest({ ...inner, path: [...issue.path, ...inner.path] }));
}

function unknownKeyCost(issue: z.core.$ZodIssueUnrecognizedKeys): number {
  return 2 * issue.keys.length - (issue.message.startsWith('Did you mean') ? 1 : 0);
}

function toError(issue: Issue, source: ProjectSource, file: string): EzbakeError {
  const keys = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0] ?? ''] : issue.path;
  const path = keys.join('.');
  const value = keys.reduce<RawValue | undefined>(
    (parent, key) => (parent as Record<PropertyKey, RawValue> | undefined)?.[key],
    source.data,
  );
  const [reason, usualFix] = describe(issue, path, value);
  const fix = adviseOnForm(issue, path, value) ?? usualFix;
  return new EzbakeError(reason, { ...placeOf({ file, origins: source.origins }, path), fix });
}

/** For values in a form that is right elsewhere: in Leiningen, in a shell, or under another key. */
function adviseOnForm({ code }: Issue, path: string, value: RawValue | undefined): string | undefined {
  if (/^(dependencies|managed-dependencies|additional-uberjars)\.\d+($|\.version$|\.[^:]+:)/.test(path)) {
    const text = Array.isArray(value) ? value.join(' ') : value;
    if (typeof text === 'string' && /^[./]|\.(jar|zip|tgz)$/.test(text)) return `Write "- path: ${text}".`;
    const [, group, artifact, version] = /^([\w.-]+)\/([\w.-]+)[: ]+"?([\w.-]+)"?$/.exec(String(text)) ?? [];
    if (version !== undefined) return `Write "- ${group}:${artifact}:${version}".`;
    return 'Write "- group:artifact:version", without spaces, or {maven: "group:artifact:version", classifier: NAME}.';
  }
  if (typeof value !== 'string') return undefined;
  if (code === 'custom' && /(ex|in)clusions\.\d+$/.test(path) && value.startsWith('*')) {
    return 'It is a regular expression, not a glob: for *.pem, write \\.pem$.';
  }
  if (code === 'invalid_type' && path.startsWith('hooks.') && HOOK_KEYS.some((key) => path.endsWith(`.${key}`))) {
    return 'Put it on the next line after "- ", or below "- |" if it has several lines.';
  }
  return undefined;
}

function describe(issue: Issue, path: string, value: RawValue | undefined): [reason: string, fix: string] {
  if (issue.code === 'unrecognized_keys') return [`unknown key "${path}"`, issue.message];
  if (value === undefined) return [`"${path}" is missing`, `Add it, or pass --set ${path}=VALUE.`];
  const found = typeof value === 'object' ? (Array.isArray(value) ? 'a list' : 'a map') : JSON.stringify(value);
  if (issue.code === 'invalid_value')
    return [`"${path}" cannot be ${found}`, suggestion(String(value), issue.values.map(String))];
  const expected = issue.code === 'invalid_type' ? KINDS[issue.expected] : undefined;
  if (expected === undefined) return [`"${path}" ${issue.message}, but is ${found}`, 'Change the value.'];
  const fixes: Readonly<Record<string, string>> = {
    text: 'Give one value; quote text that holds ": " or starts with [ or {.',
    'a list': `Put it in brackets${typeof value === 'string' ? `: [${value}]` : ''}.`,
  };
  return [`"${path}" must be ${expected}, but is ${found}`, fixes[expected] ?? 'Write "key: value" lines below it.'];
}

function checkCombinations(settings: Settings, { origins }: ProjectSource, file: string): void {
  const fail = (path: string, reason: string, fix: string): never => {
    throw new EzbakeError(reason, { ...placeOf({ file, origins }, path), fix });
  };
  if (settings.runtime === 'exec' && !settings.vars.command?.length) {
    fail(
      'runtime',
      'the exec runtime needs "vars.command"',
      'Add the program and its arguments, as in command: [lib/app/bin/serve, --port, "8080"].',
    );
  }
  for (const key of ['user', 'group'] as const) {
    if (!vars.shape[key].safeParse(settings.vars[key]).success) {
      fail('name', `the name "${settings.name}" cannot serve as a ${key} name`, `Set "vars.${key}".`);
    }
  }
  if (!/\.jar$/i.test(settings['uberjar-name']))
    fail('uberjar-name', '"uberjar-name" must end in .jar', 'Add the ending.');
}
