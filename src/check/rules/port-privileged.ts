import { describePath, valueAt } from '../../formats/config-value.js';
import { inSource } from '../finding.js';
import type { Rule } from '../subject.js';
import { webServers } from '../web-servers.js';

const FIRST_OPEN_PORT = 1024;

export const portPrivileged: Rule = {
  name: 'port-privileged',
  topic: 'trapperkeeper',
  // Windows and containers let anyone listen there.
  once: true,
  *check(subject) {
    const { user } = subject.settings.vars;
    if (user === 'root') return;
    for (const { path, settings } of webServers(subject)?.servers ?? []) {
      for (const key of ['port', 'ssl-port']) {
        const port = valueAt(settings, key);
        if (port?.kind !== 'number' || port.value <= 0 || port.value >= FIRST_OPEN_PORT) continue;
        yield {
          severity: 'warning',
          ...inSource(subject.tree, port),
          cause: `${describePath([...path, key])} is ${port.value}, where Linux lets only root listen, and the service runs as ${user}`,
          fix: `Use a port from ${FIRST_OPEN_PORT} up, or grant CAP_NET_BIND_SERVICE on the host.`,
        };
      }
    }
  },
};
