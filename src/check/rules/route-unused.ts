import { valueAt } from '../../formats/config-value.js';
import { inSource } from '../finding.js';
import { nearestName } from '../guesses.js';
import type { Rule } from '../subject.js';
import { routeEntries } from '../web-routes.js';

export const routeUnused: Rule = {
  name: 'route-unused',
  topic: 'trapperkeeper',
  *check(subject) {
    if (!subject.lists.complete) return;
    const listed = subject.lists.active.map(({ service }) => service);
    const routes = routeEntries(subject);
    const unrouted = listed.filter((name) => !routes.has(name));
    for (const [service, route] of routes) {
      if (listed.includes(service)) continue;
      const at = { severity: 'warning', ...inSource(subject.tree, route) } as const;
      const split = unrouted.find(
        (name) => name.startsWith(`${service}.`) && valueAt(route, ...name.slice(service.length + 1).split('.')),
      );
      if (split) {
        yield { ...at, cause: `the key ${split} is split at its dots`, fix: `Put it in double quotes: "${split}".` };
        continue;
      }
      const guess = nearestName(service, unrouted);
      yield {
        ...at,
        cause: `there is a route for ${service}, which is not in the bootstrap list`,
        fix: guess ? `Did you mean "${guess}"?` : 'List the service, or remove the route.',
      };
    }
  },
};
