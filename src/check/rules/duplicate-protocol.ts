import { describePlace } from '../../support/errors.js';
import type { Bootstrapped, Rule } from '../subject.js';

export const duplicateProtocol: Rule = {
  name: 'duplicate-protocol',
  topic: 'trapperkeeper',
  *check(subject) {
    const providers = new Map<string, Bootstrapped>();
    for (const entry of subject.services) {
      const protocol = entry.definition?.protocol;
      if (protocol === undefined) continue;
      const first = providers.get(protocol);
      if (!first) {
        providers.set(protocol, entry);
        continue;
      }
      yield {
        severity: 'error',
        ...subject.locate(entry),
        cause: `${entry.service} implements ${protocol}, and so does ${first.service} (${describePlace(subject.locate(first))})`,
        fix: 'Keep one of them; "bootstrap-exclude" drops a service that a dependency lists.',
      };
    }
  },
};
