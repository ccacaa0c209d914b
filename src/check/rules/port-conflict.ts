import { describePath, valueAt, type ConfigValue } from '../../formats/config-value.js';
import { describePlace } from '../../support/errors.js';
import { errorIf, inSource } from '../finding.js';
import type { Rule, Subject } from '../subject.js';
import { webServers } from '../web-servers.js';

interface Listener {
  /** The port's key. */
  readonly key: string;
  readonly at: ConfigValue;
  readonly host: string;
  readonly port: number;
}

export const portConflict: Rule = {
  name: 'port-conflict',
  topic: 'trapperkeeper',
  *check(subject) {
    const { tree } = subject;
    const web = webServers(subject);
    const listeners = (web?.servers ?? []).flatMap(({ path }) => [
      ...listener(subject, path, '', 'localhost', 8080),
      ...listener(subject, path, 'ssl-', 'localhost', 8081),
    ]);
    const enabled = valueAt(subject.config.root, 'nrepl', 'enabled');
    if (
      subject.stockService(/^nrepl\.nrepl-service\//) &&
      enabled &&
      'value' in enabled &&
      /^true$/i.test(`${enabled.value}`)
    ) {
      listeners.push(...listener(subject, ['nrepl'], '', '0.0.0.0', 7888, enabled));
    }
    for (const [index, second] of listeners.entries()) {
      const first = listeners.slice(0, index).find((other) => overlap(other, second));
      if (!first) continue;
      yield {
        severity: errorIf(web?.final ?? false),
        ...inSource(tree, second.at),
        cause: `${second.key} and ${first.key} (${describePlace(inSource(tree, first.at))}) both use port ${first.port}`,
        fix: 'Give each its own port.',
      };
    }
  },
};

function listener(
  { config }: Subject,
  path: readonly string[],
  prefix: string,
  defaultHost: string,
  defaultPort: number,
  enabledBy?: ConfigValue,
): Listener[] {
  const [host, port] = ['host', 'port'].map((key) => valueAt(config.root, ...path, prefix + key));
  const at = port ?? host ?? enabledBy;
  if (!at || (port && port.kind !== 'number') || (host && host.kind !== 'string')) return [];
  const address = (host?.value ?? defaultHost).replace(/^localhost$/, '127.0.0.1');
  return [{ key: describePath([...path, `${prefix}port`]), at, host: address, port: port?.value ?? defaultPort }];
}

/** Port 0 asks for any free one. */
function overlap(a: Listener, b: Listener): boolean {
  if (a.port !== b.port || a.port === 0) return false;
  return a.host === b.host || [a.host, b.host].some((host) => host === '0.0.0.0' || host === '::');
}
