import type { Form } from '../../formats/clojure/form.js';
import { errorIf, inJar } from '../finding.js';
import { misplacedSource } from '../guesses.js';
import { headOf, itemsOf, nameOf } from '../service-definition.js';
import { namespaceForm } from '../service-lookup.js';
import type { Rule } from '../subject.js';

export const missingNamespace: Rule = {
  name: 'missing-namespace',
  topic: 'trapperkeeper',
  *check({ services, classpath, launch }) {
    for (const [namespace, source] of new Map(services.map((entry) => [entry.namespace, entry.source]))) {
      if (!source) continue;
      const clauses = itemsOf(namespaceForm(source));
      const specs = clauses.flatMap((clause) => (/^(require|use)$/.test(headOf(clause) ?? '') ? itemsOf(clause) : []));
      for (const { name, line } of specs.flatMap((spec) => requiredBy(spec, ''))) {
        if (classpath.namespace(name)) continue;
        yield {
          severity: errorIf(launch.classpathKnown),
          ...inJar(source.entry, line),
          cause: `${namespace} requires ${name}, which is not in the jar`,
          fix: misplacedSource(classpath, name) ?? 'Add the dependency that holds it, or stop excluding it.',
        };
      }
    }
  },
};

/** The namespaces that `a.b`, `[a.b :as c]` or `[a b [c :as d]]` loads. */
function requiredBy(spec: Form, prefix: string): { name: string; line: number }[] {
  const [first = spec, ...rest] = itemsOf(spec);
  if (first.kind !== 'symbol') return [];
  const name = prefix + first.name;
  if (rest[0] && rest[0].kind !== 'keyword') return rest.flatMap((inner) => requiredBy(inner, `${name}.`));
  return rest.some((option) => nameOf(option) === 'as-alias') ? [] : [{ name, line: first.line }];
}
