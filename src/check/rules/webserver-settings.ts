import { describePath, valueAt, type ConfigValue } from '../../formats/config-value.js';
import { nearest } from '../../support/suggest.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import { headOf, itemsOf, nameOf } from '../service-definition.js';
import { readSource } from '../service-lookup.js';
import { pairs } from '../../formats/clojure/form.js';
import type { Rule, Subject } from '../subject.js';
import { webServers, type WebServer } from '../web-servers.js';

const TYPES = new Map<string | undefined, [what: string, fits: (value: ConfigValue) => boolean]>([
  ['Int', ['a whole number', (value) => value.kind === 'number' && Number.isInteger(value.value)]],
  ['Str', ['text', (value) => value.kind === 'string']],
  ['Bool', ['true or false', (value) => value.kind === 'boolean']],
]);
const PEM_KEYS = ['ssl-cert', 'ssl-key', 'ssl-ca-cert'];
const KEYSTORE_KEYS = ['keystore', 'key-password', 'truststore', 'trust-password'];

export const webserverSettings: Rule = {
  name: 'webserver-settings',
  topic: 'trapperkeeper',
  *check(subject) {
    const web = webServers(subject);
    if (!web) return;
    const { service, servers, final } = web;
    if (servers.length === 0 && final) {
      const fix = 'Add webserver: { host: "0.0.0.0", port: 8080 } to a file in conf.d.';
      yield { severity: 'error', ...subject.locate(service), cause: 'the config sets up no web server', fix };
    }
    const schema = readSchema(subject, service.namespace.replace(/-service$/, '-config'));
    for (const server of servers) {
      if (schema) yield* misfits(subject, server, schema);
      if (final) yield* gaps(subject, server);
    }
    for (const { id, settings } of servers.filter(({ isDefault }) => isDefault).slice(1)) {
      yield {
        severity: errorIf(subject.launch.standardMain),
        ...inSource(subject.tree, valueAt(settings, 'default-server') ?? settings),
        cause: `"${id}" is a second default server`,
        fix: 'Set default-server on one server only.',
      };
    }
  },
};

/** The keys that this version of the service takes, with their types, from its own source. */
function readSchema({ classpath }: Subject, namespace: string): Map<string, string | undefined> | undefined {
  const source = classpath.namespace(namespace)?.source;
  const forms = (source && readSource(source).forms) ?? [];
  const map = itemsOf(
    forms.find((form) => headOf(form) === 'def' && nameOf(itemsOf(form)[1]) === 'WebserverRawConfig'),
  ).at(-1);
  const entries = pairs(itemsOf(map));
  if (map?.kind !== 'map' || entries.some(([key]) => headOf(key) !== 'optional-key')) return undefined;
  return new Map(entries.map(([key, type]) => [nameOf(itemsOf(key)[1]) ?? '', nameOf(type)]));
}

function* misfits(
  subject: Subject,
  { path, settings }: WebServer,
  schema: Map<string, string | undefined>,
): Generator<Problem> {
  for (const [key, value] of settings.entries) {
    const name = describePath([...path, key]);
    const at = { severity: errorIf(subject.launch.standardMain), ...inSource(subject.tree, value) };
    const [what, fits] = TYPES.get(schema.get(key)) ?? [];
    if (!schema.has(key)) {
      const guess = nearest(key, schema.keys());
      const otherwise =
        value.kind === 'object' ? 'With several servers, put every setting under a name.' : 'Remove it.';
      yield {
        ...at,
        cause: `${name} is not a web server setting`,
        fix: guess ? `Did you mean "${guess}"?` : otherwise,
      };
    } else if (fits && !fits(value) && !subject.dependsOnHost(value)) {
      yield { ...at, cause: `${name} is not ${what}`, fix: `Set it to ${what}.` };
    } else if (/^(ssl-)?port$/.test(key) && value.kind === 'number' && (value.value < 0 || value.value > 65535)) {
      yield { ...at, cause: `${name} is not a port`, fix: 'Use a number up to 65535.' };
    }
  }
}

function* gaps({ tree }: Subject, { path, settings }: WebServer): Generator<Problem> {
  const has = (key: string): boolean => settings.entries.has(key);
  const at = { severity: 'error', ...inSource(tree, settings) } as const;
  const secure = has('ssl-port') || has('ssl-host');
  if (!secure && !has('port') && !has('host')) {
    yield { ...at, cause: `${describePath(path)} has no port`, fix: 'Set port, or ssl-port.' };
  }
  const needed = PEM_KEYS.some(has) || !KEYSTORE_KEYS.some(has) ? PEM_KEYS : KEYSTORE_KEYS;
  const missing = needed.filter((key) => !has(key));
  if (secure && missing.length > 0) {
    const cause = `${describePath(path)} serves TLS, but lacks ${missing.join(', ')}`;
    yield { ...at, cause, fix: `Set all of ${needed.join(', ')}.` };
  }
}
