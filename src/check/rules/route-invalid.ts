import { valueAt } from '../../formats/config-value.js';
import { suggestion } from '../../support/suggest.js';
import { errorIf, inSource } from '../finding.js';
import type { Rule } from '../subject.js';
import { mountedRoutes, routeEntries, ROUTES_KEY, routesOf, webRouter } from '../web-routes.js';
import { webServers } from '../web-servers.js';

export const routeInvalid: Rule = {
  name: 'route-invalid',
  topic: 'trapperkeeper',
  *check(subject) {
    if (!webRouter(subject)) return;
    const { tree, services, config, configIsWhole } = subject;
    const section = valueAt(config.root, ROUTES_KEY);
    if (section && section.kind !== 'object' && section.kind !== 'null') {
      const fix = 'Make it a map from "namespace/service" to a path.';
      yield { severity: errorIf(configIsWhole), ...inSource(tree, section), cause: `${ROUTES_KEY} is not a map`, fix };
    }
    for (const { route, path } of mountedRoutes(subject).filter(({ path }) => /^[^/]/.test(path))) {
      const cause = `the route "${path}" does not start with a slash, so no request reaches it`;
      yield { severity: 'warning', ...inSource(tree, route), cause, fix: `Write "/${path}".` };
    }
    const servers = (configIsWhole && webServers(subject)?.servers) || [];
    for (const [service, entry] of routeEntries(subject)) {
      const routes = routesOf(entry);
      if (!routes) {
        yield {
          severity: errorIf(configIsWhole),
          ...inSource(tree, entry),
          cause: `${ROUTES_KEY}.${service} is not a route`,
          fix: 'Put the service\'s name in quotes, and give it "/path", { route: "/path", server: "name" }, or a map of those.',
        };
      }
      const uses = services.find((each) => each.service === service)?.definition?.routeUses ?? [];
      for (const [id, route] of servers.length > 0 && uses.length > 0 ? (routes ?? []) : []) {
        const named = valueAt(route, 'server');
        const name = named?.kind === 'string' ? named.value : undefined;
        if (subject.dependsOnHost(named)) continue;
        if (servers.some((server) => (name === undefined ? server.isDefault : server.id === name))) continue;
        const mounted = uses.some(
          (use) =>
            use.mounts && use.certain && use.switches.length === 0 && (use.id === null ? 'default' : use.id) === id,
        );
        yield {
          severity: errorIf(mounted),
          ...inSource(tree, named ?? route),
          ...(name === undefined
            ? {
                cause: `the route of ${service} names no server, and none is the default`,
                fix: 'Set default-server: true on one server, or write { route: "/path", server: "name" }.',
              }
            : {
                cause: `the route of ${service} is on the server "${name}", which is not configured`,
                fix: suggestion(
                  name,
                  servers.map((server) => server.id),
                ),
              }),
        };
      }
    }
  },
};
