import type { Bootstrapped, Rule } from '../subject.js';

export const serviceCycle: Rule = {
  name: 'service-cycle',
  topic: 'trapperkeeper',
  *check(subject) {
    const providers = new Map(subject.services.map((entry) => [entry.definition?.protocol, entry]));
    const visited = new Set<Bootstrapped>();

    function* cyclesFrom(
      entry: Bootstrapped,
      trail: readonly Bootstrapped[],
    ): Generator<[Bootstrapped, Bootstrapped[]]> {
      if (trail.includes(entry)) yield [entry, [...trail.slice(trail.indexOf(entry)), entry]];
      if (visited.has(entry)) return;
      visited.add(entry);
      for (const { protocol } of entry.definition?.dependencies ?? []) {
        const provider = providers.get(protocol);
        if (provider) yield* cyclesFrom(provider, [...trail, entry]);
      }
    }

    for (const start of subject.services) {
      for (const [entry, cycle] of cyclesFrom(start, [])) {
        yield {
          severity: 'error',
          ...subject.locate(entry),
          cause: `services depend on each other in a circle: ${cycle.map(({ name }) => name).join(' -> ')}`,
          fix: 'Remove one of those dependencies, and look that service up with get-service once it has started.',
        };
      }
    }
  },
};
