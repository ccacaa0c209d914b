import { errorIf } from '../finding.js';
import { misplacedSource } from '../guesses.js';
import { jvmLinks } from '../link/jvm.js';
import { neededBy } from '../link/needed-by.js';
import type { Rule } from '../subject.js';

export const missingNamespace: Rule = {
  name: 'missing-namespace',
  topic: 'trapperkeeper',
  *check(subject) {
    for (const { kind, name, chain, at } of jvmLinks(subject).missing) {
      if (kind !== 'namespace') continue;
      yield {
        severity: errorIf(subject.launch.classpathKnown),
        ...at,
        cause: `${chain.at(-1)} requires ${name}, which is not in the jar${neededBy(chain)}`,
        fix: misplacedSource(subject.classpath, name) ?? 'Add the dependency that holds it, or stop excluding it.',
      };
    }
  },
};
