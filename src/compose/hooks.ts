import { readHocon, toPlain, valueAt, type ConfigValue } from '../formats/hocon/hocon.js';
import { placeOf, type Project } from '../project/project.js';
import { FAMILIES, HOOK_KEYS, type Family, type HookKey } from '../project/schema/hooks.js';
import { describePlace, EzbakeError, inFile } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { suggestion } from '../support/suggest.js';
import { decodeExactly } from '../support/text.js';
import type { HookBlock, Hooks } from './composition.js';
import type { Contribution } from './sources.js';

interface FoundHook extends HookBlock {
  readonly family: Family;
  readonly key: HookKey;
}

/** Joins the hooks of each `ext/ezbake.conf` and of the project file, for this build type. */
export function gatherHooks(files: readonly Contribution[], project: Project, reporter: Reporter): Hooks {
  const { user, 'build-type': buildType } = project.settings.vars;
  const found = [...files.flatMap((file) => hooksInFile(file, buildType, reporter)), ...hooksInSettings(project)];
  const blocks = (family: Family, key: HookKey): HookBlock[] =>
    found
      .filter((hook) => hook.family === family && hook.key === key && hook.lines.length > 0)
      .map(({ file, line, lines }) => ({
        file,
        line,
        lines: lines.map((text) => text.replace(/\{\{\s*user\s*\}\}/g, user)),
      }));
  return everyHook(blocks);
}

/** An older staged tree lacks the keys that were added since. */
export function withMissingHooks(hooks: Readonly<Record<Family, Partial<Hooks[Family]>>>): Hooks {
  return everyHook((family, key) => hooks[family][key] ?? []);
}

function everyHook(blocks: (family: Family, key: HookKey) => readonly HookBlock[]): Hooks {
  const ofFamily = (family: Family): Hooks[Family] =>
    Object.fromEntries(HOOK_KEYS.map((key) => [key, blocks(family, key)])) as Hooks[Family];
  return { debian: ofFamily('debian'), redhat: ofFamily('redhat') };
}

function hooksInSettings(project: Project): FoundHook[] {
  const { hooks, vars } = project.settings;
  const sections = [['hooks', hooks] as const, [`hooks.${vars['build-type']}`, hooks[vars['build-type']]] as const];
  return sections.flatMap(([path, section]) =>
    FAMILIES.flatMap((family) =>
      HOOK_KEYS.map((key) => ({
        family,
        key,
        lines: section?.[family]?.[key] ?? [],
        ...placeOf(project, `${path}.${family}.${key}`),
      })),
    ),
  );
}

function hooksInFile({ content, source: { file } }: Contribution, buildType: string, reporter: Reporter): FoundHook[] {
  const root = inFile(file, 'Correct the HOCON.', () => readHocon(decodeExactly(content)));

  /** The keys of a section that are among `known`; the others get a warning. */
  function keysAt<Key extends string>(path: readonly string[], known: readonly Key[]): Key[] {
    const section = valueAt(root, ...path);
    const plain = section && toPlain(section);
    if (!section || plain === null) return [];
    if (typeof plain !== 'object' || Array.isArray(plain)) {
      throw new EzbakeError(`${path.join('.')} must be an object`, {
        file,
        line: section.line,
        fix: `Give it keys such as ${known[0]}.`,
      });
    }
    return Object.keys(plain).filter((key): key is Key => {
      if (known.includes(key as Key)) return true;
      const place = describePlace({ file, line: valueAt(root, ...path, key)?.line });
      reporter.warn(`${place}: ${[...path, key].join('.')} is not known, and is ignored. ${suggestion(key, known)}`);
      return false;
    });
  }

  function linesOf(value: ConfigValue, key: string): string[] {
    const items: unknown[] = [toPlain(value) ?? []].flat();
    if (items.every((item) => typeof item !== 'object')) return items.map(String);
    throw new EzbakeError(`the ${key} hook must be a list of lines`, {
      file,
      line: value.line,
      fix: 'Put each line in double quotes.',
    });
  }

  if (!keysAt(['ezbake'], ['foss', 'pe'] as string[]).includes(buildType)) return [];
  return keysAt(['ezbake', buildType], FAMILIES).flatMap((family) =>
    keysAt(['ezbake', buildType, family], HOOK_KEYS).map((key) => {
      const value = valueAt(root, 'ezbake', buildType, family, key) as ConfigValue;
      return { family, key, file, line: value.line, lines: linesOf(value, key) };
    }),
  );
}
