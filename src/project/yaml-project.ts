import { EzbakeError, FormatError, inFile } from '../support/errors.js';
import { suggestion } from '../support/suggest.js';
import { decodeExactly, lineAt } from '../support/text.js';
import { applyLayer, EMPTY_SOURCE, isWrittenMap, writtenAt, type Written } from './layer.js';
import type { ProjectSource } from './project.js';
import { rejectUnknownKeys } from './validate.js';
import { readYamlLayer } from './yaml-layer.js';

const BUILT_IN_PROFILES = ['foss', 'pe'];
const MAX_PROFILE_USES = 1000;
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|(?<=^|[\s"{}[\],\d])(\/[/*])/g;

/** Reads ezbake.yaml or ezbake.json, and applies `profiles` left to right. */
export function readYamlProject(file: string, bytes: Buffer, profiles: readonly string[]): ProjectSource {
  const top = new Map(
    entriesOf(
      inFile(file, 'Correct the file.', () => readLayer(file, decodeExactly(bytes))),
      file,
      'the project file',
    ),
  );
  const defined = entriesOf(top.get('profiles') ?? { value: null }, file, '"profiles"');
  top.delete('profiles');
  top.delete('$schema');

  let uses = 0;
  function applyProfile(
    source: ProjectSource,
    profile: string,
    within: readonly string[],
    line?: number,
  ): ProjectSource {
    if (within.includes(profile) || ++uses > MAX_PROFILE_USES) {
      throw new EzbakeError(
        `profile "${profile}" includes itself, or profiles include each other over ${MAX_PROFILE_USES} times`,
        {
          file,
          line,
          fix: 'Remove it from the list.',
        },
      );
    }
    const written = defined.get(profile);
    if (!written && BUILT_IN_PROFILES.includes(profile)) return applyBuiltInProfile(source, profile);
    if (!written) {
      throw new EzbakeError(`there is no profile "${profile}"`, {
        file,
        line,
        fix: suggestion(profile, new Set([...defined.keys(), ...BUILT_IN_PROFILES])),
      });
    }
    if (!Array.isArray(written.value)) {
      return applyLayer(source, { value: entriesOf(written, file, `profile "${profile}"`) }, { file, profile });
    }
    return (written.value as Written[]).reduce(
      (sofar, part) => applyProfile(sofar, String(part.value), [...within, profile], part.line),
      source,
    );
  }

  const base = applyLayer(EMPTY_SOURCE, { value: top }, { file });
  // A slip in a profile should show today, not on the day that the profile is used.
  for (const profile of defined.keys()) rejectUnknownKeys(applyProfile(base, profile, []), file);
  // Leiningen's +name adds to the default profiles, and here there are none.
  return profiles.reduce((source, profile) => applyProfile(source, profile.replace(/^\+/, ''), []), base);
}

/** JSON is read as the YAML that it is, in which a comment would become a key or a part of a value. */
function readLayer(file: string, text: string): Written {
  const pieces = file.endsWith('.json') ? text.matchAll(STRING_OR_COMMENT) : [];
  for (const { index, 1: comment } of pieces) {
    if (comment === undefined) continue;
    const fix = 'Remove it, or rename the file to ezbake.yaml and start each comment with #.';
    throw new FormatError(`${comment} starts a comment, and JSON has none`, lineAt(text, index), fix);
  }
  return readYamlLayer(text);
}

function entriesOf({ value, line }: Written, file: string, what: string): ReadonlyMap<string, Written> {
  if (value === null) return new Map();
  if (isWrittenMap(value)) return value;
  throw new EzbakeError(`${what} must be a map`, { file, line, fix: 'Write one "key: value" a line.' });
}

function applyBuiltInProfile(source: ProjectSource, profile: string): ProjectSource {
  const by = { file: 'built-in', profile };
  const typed = applyLayer(source, writtenAt('vars.build-type', { value: profile }), by);
  const { name } = source.data;
  if (profile !== 'pe' || typeof name !== 'string' || name.startsWith('pe-')) return typed;
  return applyLayer(typed, writtenAt('name', { value: `pe-${name}` }), by);
}
