import { valueAt } from '../../formats/config-value.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import type { ConfigSwitch, RouteUse } from '../service-definition.js';
import type { Bootstrapped, Rule, Subject } from '../subject.js';
import { routeEntries, ROUTES_KEY, routesOf, webRouter } from '../web-routes.js';

export const routeMissing: Rule = {
  name: 'route-missing',
  topic: 'trapperkeeper',
  *check(subject) {
    const router = webRouter(subject);
    if (!router || !subject.configIsWhole) return;
    if ((valueAt(subject.config.root, ROUTES_KEY)?.kind ?? 'null') === 'null') {
      yield {
        severity: 'error',
        ...subject.locate(router),
        cause: `the web routing service needs a ${ROUTES_KEY} section, and the config has none`,
        fix: `Add ${ROUTES_KEY}: { "namespace/service": "/path" } to a file in conf.d.`,
      };
      return;
    }
    for (const entry of subject.services) {
      const uses = (entry.definition?.routeUses ?? []).filter(({ switches }) =>
        switches.every((each) => isOn(subject, each)),
      );
      const problems = uses.flatMap((use) => problemWith(subject, entry, use) ?? []);
      // Calls that may not happen are often alternatives, of which one is enough.
      const doubt = problems.length === uses.length ? problems[0] : undefined;
      const worst = problems.find(({ severity }) => severity === 'error') ?? doubt;
      if (worst) yield worst;
    }
  },
};

function isOn({ config }: Subject, { path, fallback }: ConfigSwitch): boolean {
  const value = valueAt(config.root, ...path);
  return value ? !('value' in value && (value.value === false || value.value === null)) : fallback;
}

function problemWith(subject: Subject, entry: Bootstrapped, { id, certain }: RouteUse): Problem | undefined {
  const severity = errorIf(certain);
  const configured = routeEntries(subject).get(entry.service);
  if (!configured) {
    const cause = `${entry.service} asks for its web route, and ${ROUTES_KEY} has none for it`;
    return { severity, ...subject.locate(entry), cause, fix: `Add "${entry.service}": "/path" to ${ROUTES_KEY}.` };
  }
  const routes = routesOf(configured);
  if (!routes || id === undefined) return undefined;
  const at = inSource(subject.tree, configured);
  if (id === null) {
    if (routes.size === 1 && routes.has('default')) return undefined;
    const cause = `${entry.service} asks for its one route, but is given named routes`;
    return { severity, ...at, cause, fix: 'Give it a path, or { route: "/path", server: "name" }.' };
  }
  if (routes.has(id)) return undefined;
  const cause = `${entry.service} asks for its route "${id}", which is not set`;
  return { severity, ...at, cause, fix: `Give it named routes, with ${id}: "/path" among them.` };
}
