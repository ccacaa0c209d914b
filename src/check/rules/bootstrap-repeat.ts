import { describePlace } from '../../support/errors.js';
import type { Rule } from '../subject.js';

export const bootstrapRepeat: Rule = {
  name: 'bootstrap-repeat',
  topic: 'trapperkeeper',
  *check(subject) {
    const { entries, active } = subject.lists;
    const firsts = new Map(active.map((entry) => [entry.service, entry]));
    for (const entry of entries) {
      const first = firsts.get(entry.service);
      if (!first || first === entry) continue;
      yield {
        severity: 'warning',
        ...subject.locate(entry),
        cause: `${entry.service} is listed already, at ${describePlace(first)}`,
        fix: 'Remove one of the lines.',
      };
    }
  },
};
