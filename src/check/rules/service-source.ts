import { LimitError } from '../../formats/limit-error.js';
import { errorIf, inJar } from '../finding.js';
import { definedBy, namespaceForm } from '../service-lookup.js';
import type { Rule } from '../subject.js';

export const serviceSource: Rule = {
  name: 'service-source',
  topic: 'trapperkeeper',
  *check({ services, classpath }) {
    for (const [namespace, source] of new Map(services.map((entry) => [entry.namespace, entry.source]))) {
      // Clojure may load the classes instead.
      if (!source || classpath.namespace(namespace)?.compiled) continue;
      const { entry, fault, text } = source;
      if (fault) {
        yield {
          severity: errorIf(!(fault instanceof LimitError)),
          ...inJar(entry, fault.line),
          cause: `the source of ${namespace} cannot be read: ${fault.message}`,
          fix: fault.fix ?? 'Correct the source.',
        };
      }
      const form = namespaceForm(source);
      const declared = definedBy(form);
      if (declared === undefined || declared === namespace) continue;
      yield {
        severity: errorIf(!text.split(/[\s'()]+/).includes(namespace)),
        ...inJar(entry, form?.line),
        cause: `it is loaded as ${namespace}, but declares the namespace ${declared}`,
        fix: `Write (ns ${namespace} ...), or make the file's name and the bootstrap entry fit it.`,
      };
    }
  },
};
