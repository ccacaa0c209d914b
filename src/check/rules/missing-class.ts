import { errorIf } from '../finding.js';
import { refusal } from '../java-choice.js';
import { lastJavaWith } from '../link/jdk.js';
import { jvmLinks, type Missing } from '../link/jvm.js';
import { neededBy } from '../link/needed-by.js';
import type { Rule } from '../subject.js';

export const missingClass: Rule = {
  name: 'missing-class',
  topic: 'java',
  *check(subject) {
    for (const [{ name, chain, verb, at }, others] of byLibrary(jvmLinks(subject).missing)) {
      const lastJava = lastJavaWith(name);
      const refused = lastJava > 0 ? refusal(subject.tree.service, (version) => version > lastJava) : undefined;
      if (lastJava > 0 && !refused) continue;
      const where = refused ? `neither in the jar nor in ${refused.javas}` : 'not in the jar';
      const more = others > 0 ? ` ${others} more of its classes ${others === 1 ? 'is' : 'are'} missing too.` : '';
      yield {
        severity: errorIf(subject.classesKnown && refused?.severity !== 'warning'),
        ...at,
        cause: `${chain.at(-1)} ${verb} ${name}, which is ${where}${neededBy(chain)}`,
        fix: `Add the dependency that holds it, or stop excluding it.${more}`,
      };
    }
  },
};

/** One missing jar is one finding: the first class below each pair of top packages, and how many others there are. */
function byLibrary(missing: readonly Missing[]): [Missing, number][] {
  const libraries = new Map<string, [Missing, number]>();
  for (const each of missing.filter(({ kind }) => kind === 'class')) {
    const library = each.name
      .split('.')
      .slice(0, -1)
      .slice(0, each.name.startsWith('org.apache.') ? 4 : 2)
      .join('.');
    const [first, others] = libraries.get(library) ?? [each, -1];
    libraries.set(library, [first, others + 1]);
  }
  return [...libraries.values()];
}
