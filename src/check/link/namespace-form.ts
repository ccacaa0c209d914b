// What an `ns` form loads.
import type { Form } from '../../formats/clojure/form.js';
import { itemsOf, nameOf } from '../service-definition.js';

export interface Named {
  readonly name: string;
  readonly line: number;
}

function clauses(namespace: Form | undefined, ...kinds: string[]): Form[] {
  return itemsOf(namespace).flatMap((clause) => {
    const [kind, ...specs] = itemsOf(clause);
    return clause.kind !== 'map' && kinds.includes(nameOf(kind) ?? '') ? specs : [];
  });
}

export function requiresOf(namespace: Form | undefined): Named[] {
  return clauses(namespace, 'require', 'use').flatMap((spec) => requiredBy(spec, ''));
}

/** The namespaces that `a.b`, `[a.b :as c]` or `(a b [c :as d])` loads. */
function requiredBy(spec: Form, prefix: string): Named[] {
  const [first = spec, ...rest] = itemsOf(spec);
  if (first.kind !== 'symbol') return [];
  const name = prefix + first.name;
  const isPrefix = spec.kind === 'list' || (rest[0] !== undefined && !['keyword', 'nil'].includes(rest[0].kind));
  if (isPrefix) return rest.flatMap((inner) => requiredBy(inner, `${name}.`));
  return rest.some((option) => nameOf(option) === 'as-alias') ? [] : [{ name, line: first.line }];
}

/** The classes of `a.b.C` and `(a.b C D)`. */
export function importsOf(namespace: Form | undefined): Named[] {
  return clauses(namespace, 'import').flatMap((spec) => {
    if (spec.kind === 'symbol') return { name: spec.name, line: spec.line };
    const [first, ...classes] = itemsOf(spec);
    if (first?.kind !== 'symbol') return [];
    return classes.flatMap((each) =>
      each.kind === 'symbol' ? { name: `${first.name}.${each.name}`, line: each.line } : [],
    );
  });
}
