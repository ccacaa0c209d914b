import { describePath, valueAt } from '../../formats/config-value.js';
import { errorIf, inSettings, inSource, type Location } from '../finding.js';
import type { Rule, Subject } from '../subject.js';
import { webServers } from '../web-servers.js';

const FIRST_OPEN_PORT = 1024;
/** The other ways to open such a port. */
const GRANTS = /net_bind_service|setcap|authbind|ip_unprivileged_port_start/i;
/** As in `--port 80`, `-Dserver.port=80`, `--listen :443` and `PORT=80`. */
const LISTENS =
  /(?:^| )(?:--?(?:D\w+\.)?(?:https?-?)?(?:port|listen|bind)|(?:HTTPS?_|LISTEN_|SERVER_)?PORT)[= ](?:\S*:)?(\d+)(?= |$)/gi;

interface Port {
  readonly number: number;
  readonly namedBy: string;
  readonly at: Location;
  /** The start fails if it cannot listen there. */
  readonly sure?: boolean;
}

export const portPrivileged: Rule = {
  name: 'port-privileged',
  topic: 'any',
  // Windows lets anyone listen there.
  once: true,
  *check(subject) {
    const { user, capabilities, systemd, 'java-bin': ownJava } = subject.settings.vars;
    if (
      user === 'root' ||
      GRANTS.test(JSON.stringify([capabilities, systemd])) ||
      subject.deployment.hooksMention(GRANTS)
    )
      return;
    // A Java of the project's choice may have the capability on its file.
    const binding = subject.isForLinuxHosts && ownJava === undefined && systemd?.Service?.User === undefined;
    const ports = [...jettyPorts(subject), ...portsInSettings(subject)];
    for (const port of ports) {
      const { number, namedBy, at, sure = false } = port;
      if (number <= 0 || number >= FIRST_OPEN_PORT || port !== ports.find((other) => other.number === number)) continue;
      yield {
        severity: errorIf(sure && binding),
        ...at,
        cause: `${namedBy} names port ${number}, where Linux lets only root listen, and the service runs as ${user}`,
        fix: `Set vars.capabilities to [net_bind_service], or use a port from ${FIRST_OPEN_PORT} up.`,
      };
    }
  },
};

function* jettyPorts(subject: Subject): Generator<Port> {
  const { servers = [], final } = (subject.runtime.bootstraps && webServers(subject)) || {};
  for (const { path, settings } of servers) {
    for (const key of ['port', 'ssl-port']) {
      const port = valueAt(settings, key);
      if (port?.kind !== 'number') continue;
      yield {
        number: port.value,
        namedBy: describePath([...path, key]),
        at: inSource(subject.tree, port),
        sure: final,
      };
    }
  }
}

/** Only hints: the program alone knows what its arguments mean, and a proxy may answer `health-url`. */
function* portsInSettings({ tree, settings: { vars } }: Subject): Generator<Port> {
  const port = (key: string, number: unknown): Port => ({
    number: Number(number),
    namedBy: `vars.${key}`,
    at: inSettings(tree, `vars.${key}`),
  });
  const texts = [
    ...(['command', 'java-args', 'tk-args'] as const).map((key) => [key, [vars[key]].flat().join(' ')] as const),
    ...Object.entries(vars.env ?? {}).map(([name, value]) => [`env.${name}`, `${name}=${value}`] as const),
  ];
  for (const [key, text] of texts) for (const [, number] of text.matchAll(LISTENS)) yield port(key, number);
  const url = vars['health-url'] === undefined ? undefined : new URL(vars['health-url']);
  if (url && /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname))
    yield port('health-url', url.port || (url.protocol === 'https:' ? 443 : 80));
}
