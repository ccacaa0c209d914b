import { errorIf } from '../finding.js';
import { likelyEntry, likelyService, misplacedSource } from '../guesses.js';
import type { Bootstrapped, Rule, Subject } from '../subject.js';

export const unknownService: Rule = {
  name: 'unknown-service',
  topic: 'trapperkeeper',
  *check(subject) {
    for (const entry of subject.services) {
      const problem = describe(entry, subject);
      if (!problem) continue;
      const { cause, guess, otherwise } = problem;
      yield {
        // Trapperkeeper only logs an entry that it cannot find; `missing-protocol` tells when that is fatal.
        severity: errorIf(entry.found.state === 'not-a-service'),
        ...subject.locate(entry),
        cause,
        fix: guess === undefined ? otherwise : `Did you mean "${guess}"?`,
      };
    }
  },
};

function describe(
  entry: Bootstrapped,
  subject: Subject,
): { cause: string; guess?: string; otherwise: string } | undefined {
  const { service, namespace, name, found } = entry;
  const { classpath } = subject;
  if (found.state === 'defined' || found.state === 'opaque') return undefined;
  if (found.state === 'no-namespace') {
    const unless = subject.expectsInJar(entry) ? '' : ' unless a jar on the host holds it';
    const misplaced = misplacedSource(classpath, namespace);
    return {
      cause: `the namespace ${namespace} is not in the jar, so ${name} will not run${unless}`,
      guess: misplaced ? undefined : likelyEntry(classpath, namespace, name),
      otherwise: misplaced ?? 'Add the dependency that holds it, or remove the line.',
    };
  }
  const guess = likelyService(name, found.services);
  return {
    cause:
      found.state === 'no-name'
        ? `${namespace} defines no ${name}, so it will not run`
        : `${service} is made by ${found.definer}, and is not a service`,
    guess: guess && `${namespace}/${guess}`,
    otherwise:
      found.services.length > 0
        ? `Use one of: ${found.services.join(', ')}.`
        : 'Name a defservice, or remove the line.',
  };
}
