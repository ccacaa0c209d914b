import { EzbakeError, inFile } from '../support/errors.js';
import { applyLayer, isWrittenMap, writtenAt, type Written } from './layer.js';
import type { ProjectSource } from './project.js';
import { readYamlLayer } from './yaml-layer.js';

const PLACE = '--set';

export interface Override {
  readonly path: string;
  readonly value: Written;
}

/** `path=text`, or `path=[...]` and `path={...}` in YAML's flow style. A list replaces, and a map merges. */
export function parseOverride(assignment: string): Override {
  const [, path, text = ''] = /^((?:[^.=\s]+\.)*[^.=\s]+)=(.*)$/s.exec(assignment) ?? [];
  if (path === undefined || path.split('.').includes('__proto__')) {
    throw new EzbakeError(`"${assignment}" is not KEY=VALUE`, {
      file: PLACE,
      fix: 'Write it as in --set vars.user=demo.',
    });
  }
  if (!/^(\[.*\]|\{.*\})$/s.test(text)) return { path, value: { value: text } };
  const { value } = withoutLines(inFile(`${PLACE} ${path}`, 'Correct the value.', () => readYamlLayer(text)));
  return { path, value: { value, replace: Array.isArray(value) } };
}

export function applyOverrides(source: ProjectSource, overrides: readonly Override[]): ProjectSource {
  return overrides.reduce(
    (sofar, { path, value }) => applyLayer(sofar, writtenAt(path, value), { file: PLACE }),
    source,
  );
}

function withoutLines({ value, replace, spelling }: Written): Written {
  if (value === null || typeof value === 'string') return { value, replace, spelling };
  return {
    replace,
    value: isWrittenMap(value)
      ? new Map([...value].map(([key, item]) => [key, withoutLines(item)]))
      : value.map(withoutLines),
  };
}
