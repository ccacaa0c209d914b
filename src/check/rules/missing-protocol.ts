import { suggestion } from '../../support/suggest.js';
import type { Classpath } from '../classpath.js';
import { errorIf } from '../finding.js';
import { headOf, itemsOf, nameOf, readServiceDefinition } from '../service-definition.js';
import { definedBy, namespaceForm, readSource } from '../service-lookup.js';
import type { Rule, Subject } from '../subject.js';

const BUILT_IN = ['ConfigService', 'ShutdownService', 'tk-app-context', 'tk-service-refs'];

export const missingProtocol: Rule = {
  name: 'missing-protocol',
  topic: 'trapperkeeper',
  *check(subject) {
    const { services } = subject;
    for (const entry of services) {
      for (const { protocol, functions, optional } of entry.definition?.dependencies ?? []) {
        if (optional || isBuiltIn(protocol, subject.classpath)) continue;
        const at = subject.locate(entry);
        const provided = services.find(({ definition }) => definition?.protocol === protocol)?.definition?.functions;
        if (provided) {
          for (const name of functions.filter((each) => !provided.includes(each))) {
            const cause = `${entry.service} needs ${name} from ${protocol}, which has no such function`;
            yield {
              severity: 'error',
              ...at,
              cause,
              fix: `Use versions that fit together. ${suggestion(name, provided)}`,
            };
          }
        } else if (!services.some(({ found }) => found.state === 'opaque' && found.mentions(protocol))) {
          const candidates = providersOf(protocol, subject.classpath);
          yield {
            severity: errorIf(allServicesKnown(subject)),
            ...at,
            cause: `${entry.service} needs ${protocol}, which no listed service provides`,
            fix:
              candidates.length > 0
                ? `Add ${candidates.join(' or ')} to the bootstrap list.`
                : `Add a dependency that implements ${protocol}, and list its service.`,
          };
        }
      }
    }
  },
};

/** Trapperkeeper adds these to every application, and its newer versions one more. */
function isBuiltIn(protocol: string, classpath: Classpath): boolean {
  if (protocol !== 'ReadinessService') return BUILT_IN.includes(protocol);
  const { source, compiled } = classpath.namespace('puppetlabs.trapperkeeper.internal') ?? {};
  return (source ?? compiled)?.read().includes(protocol) ?? false;
}

function allServicesKnown(subject: Subject): boolean {
  const { services, lists, launch } = subject;
  return (
    lists.complete &&
    launch.standardMain &&
    services.every((entry) => {
      const { found } = entry;
      if (found.state === 'no-namespace') return subject.expectsInJar(entry);
      return found.state === 'no-name' ? found.sure : found.state !== 'opaque';
    })
  );
}

/** Only a suggestion is at stake, so only files with "service" in their path are read. */
function providersOf(protocol: string, classpath: Classpath): string[] {
  return classpath
    .filter((name) => /\.cljc?$/.test(name) && name.includes('service'))
    .filter((entry) => entry.read().includes(protocol))
    .flatMap((entry) => {
      const source = readSource(entry);
      const namespace = definedBy(namespaceForm(source));
      return (source.forms ?? []).flatMap((form) => {
        const [, name, ...body] = itemsOf(form);
        const provides = headOf(form) === 'defservice' && readServiceDefinition(body)?.protocol === protocol;
        return provides && namespace ? `${namespace}/${nameOf(name)}` : [];
      });
    });
}
