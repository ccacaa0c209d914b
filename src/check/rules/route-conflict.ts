import { valueAt } from '../../formats/config-value.js';
import { describePlace } from '../../support/errors.js';
import { inSource } from '../finding.js';
import type { Rule } from '../subject.js';
import { mountedRoutes } from '../web-routes.js';

export const routeConflict: Rule = {
  name: 'route-conflict',
  topic: 'trapperkeeper',
  *check(subject) {
    const mounts = mountedRoutes(subject).map((mount) => {
      const server = valueAt(mount.route, 'server');
      return { ...mount, server: server?.kind === 'string' ? server.value : undefined };
    });
    for (const [index, { service, route, path, server }] of mounts.entries()) {
      const first = mounts.slice(0, index).find((other) => other.path === path && other.server === server);
      if (!first || first.service === service) continue;
      const other = `${first.service} (${describePlace(inSource(subject.tree, first.route))})`;
      yield {
        severity: 'warning',
        ...inSource(subject.tree, route),
        cause: `${service} and ${other} both serve "${path}", so one may hide the other`,
        fix: 'Give each its own path.',
      };
    }
  },
};
