import { AUTHORIZATION, CONF, expectFindings, JETTY, LIST, METRICS, ROUTER } from './trees.js';

const MOUNT = '(let [app 1] (add-ring-handler this app))';
const routed = (routes, body = MOUNT, servers = 'port: 0') => ({
  list: [JETTY, ROUTER, 'app.core/service'],
  code: `(defservice service [[:WebroutingService add-ring-handler get-route]] (init [this context] ${body}))`,
  conf: `webserver { ${servers} }\n${routes === undefined ? '' : `web-router-service { ${routes} }`}`,
});
const route = (value) => `"app.core/service": ${value}`;
const twoRouted = (other) => {
  const tree = routed(
    `${route('"/a"')}, "app.core/other": ${other}`,
    MOUNT,
    'a { port: 0, default-server: true }, b.port: 0',
  );
  return { ...tree, list: [...tree.list, 'app.core/other'], code: tree.code + tree.code.replace(' service', ' other') };
};
const OWN_MAIN = { vars: { 'main-namespace': 'app.main' }, jar: { 'app/main.clj': '(defn -main [])' } };
const SWITCHED = `(when (get-in-config [:webserver :default-server] true) ${MOUNT})`;
const web = (settings, more) => ({ list: [JETTY], conf: `webserver { ${settings} }`, ...more });
const rules = (...items) => ({
  list: [AUTHORIZATION],
  conf: `authorization { version: 1, rules: [\n${items.join('\n')}] }`,
});
const rule = (more) => `{ name: a, sort-order: 1, allow: "*", match-request { path: "/", type: path }, ${more} }`;
const regex = (path, more = '') => rules(rule(`match-request { path: """${path}""", type: regex }, ${more}`));
const logging = (content, path = '${CONFIG_DIR}/logback.xml') => ({
  conf: `global.logging-config: ${path}`,
  files: { 'ext/config/logback.xml': content },
});

expectFindings([
  ['a service with its route', routed(route('"/a"'))],
  ['a service without it', routed(''), `error route-missing ${LIST}:3*Add "app.core/service"`],
  ['no section', routed(undefined), `error route-missing ${LIST}:2`],
  ['a main namespace that may add the section', { ...routed(undefined), ...OWN_MAIN }],
  [
    'a broken file that may hold it',
    { ...routed(undefined), files: { 'ext/config/conf.d/b.conf': '{' } },
    'error config-syntax',
  ],
  ['a call that may not happen', routed('', `(if (ready?) ${MOUNT})`), 'warning route-missing'],
  ['a call for another service', routed('', '(get-route other)')],
  ['a call that the config leaves on', routed('', SWITCHED), 'error route-missing'],
  ['a call that the config turns off', routed('', SWITCHED, 'port: 0, default-server: false')],
  ['a named route', routed(route('{ admin: "/a" }'), '(add-ring-handler this 1 {:route-id :admin})')],
  [
    'a named route that is not set',
    routed(route('"/a"'), '(get-route this :admin)'),
    `error route-missing ${CONF}:2*"admin"`,
  ],
  ['named routes for a service with one', routed(route('{ a: "/a" }')), 'error route-missing*named routes'],
  ['one of two alternatives', routed(route('"/a"'), '(if old? (get-route this :old) (get-route this))')],
  [
    'a mistyped route',
    routed('"app.core/servce": "/a"'),
    'error route-missing',
    'warning route-unused*Did you mean "app.core/service"',
  ],
  [
    'a service name without quotes',
    routed('app.core/service: "/a"'),
    'error route-missing',
    'warning route-unused*Put it in double quotes: "app.core/service"',
  ],
  ['a route without its slash', routed(route('a')), `warning route-invalid ${CONF}:2*Write "/a"`],
  ['a route at the root', routed(route('""'))],
  ['two services on one path', twoRouted('"/a"'), 'warning route-conflict*app.core/other and app.core/service*"/a"'],
  ['one path on two servers', twoRouted('{ route: "/a", server: b }')],
  ['a port that only root may open', web('port: 80'), `error port-privileged ${CONF}:1*runs as demo`],
  ['the same for an image alone', { ...web('port: 80'), settings: { targets: ['oci'] } }, 'warning port-privileged'],
  ['a route that is a number', routed(route('"1"')), 'error route-invalid*not a route'],
  ['a route on a named server', routed(route('{ route: "/a", server: main }'), MOUNT, 'main.port: 0')],
  [
    'a route on an unknown server',
    routed(route('{ route: "/a", server: mian }'), MOUNT, 'main.port: 0'),
    'error route-invalid*Did you mean "main"',
  ],
  [
    'a route without a default server',
    routed(route('"/a"'), MOUNT, 'main.port: 0'),
    'error route-invalid*none is the default',
  ],

  [
    'two servers on one port',
    web('a.port: 8001\nb { host: 0.0.0.0, port: "8001" }'),
    `error port-conflict ${CONF}:2*webserver.a.port`,
  ],
  ['the default port', web('a.host: localhost, b { host: 127.0.0.1, port: 8080 }'), 'error port-conflict*8080'],
  [
    'different addresses, and any free port',
    web('a { host: 127.0.0.2, port: 8001 }, b.port: 8001, c.port: 0, d.port: 0'),
  ],
  [
    'ports that a service may override',
    web('a.port: 8001, b.port: 8001', {
      list: [JETTY, 'app.core/service'],
      code: '(defservice service [] (init [_ c] (override-webserver-settings! {})))',
    }),
    'warning port-conflict',
  ],
  ['no web server', { list: [JETTY] }, `error webserver-settings ${LIST}:1`],
  ['a mistyped key', web('host: a, prot: 1'), 'error webserver-settings*Did you mean "port"'],
  ['a wrong type', web('port: 8080.5'), 'error webserver-settings*whole number'],
  ['a port out of range', web('port: 65536'), 'error webserver-settings*not a port'],
  ['a port from the host', web('port: ${PORT}'), 'warning config-substitution'],
  ['a port that only an optional variable gives', web('port: ${?PORT}')],
  [
    'a default for that variable, and another fault',
    web('a.port: 8001, a.port: ${?PORT}, b.port: 8001'),
    'error port-conflict',
  ],
  [
    'TLS without a certificate',
    web('ssl-port: 8001, ssl-key: k'),
    'error webserver-settings*lacks ssl-cert, ssl-ca-cert',
  ],
  [
    'two defaults',
    web('a { port: 8001, default-server: true }, b { port: 8002, default-server: true }'),
    'error webserver-settings*"b"',
  ],
  ['metrics without an id', { list: [METRICS] }, 'error metrics-settings'],
  ['metrics with one', { list: [METRICS], conf: 'metrics.server-id: a' }],

  [
    'sound rules',
    rules(rule('deny: [a.b, { extensions.role: x }], match-request { method: [GET], query-params.a: [b] }')),
  ],
  ['rules for a service that is not listed', { ...rules('1'), list: ['app.core/service'] }],
  ['no authorization section', { list: [AUTHORIZATION] }, `error authorization ${LIST}:1`],
  ['a name twice', rules(rule(''), rule('')), `error authorization ${CONF}:3*twice`],
  [
    'several faults',
    rules('{ sort-order: 0 }'),
    ...['name', 'sort-order', 'neither', 'match-request'].map((part) => `error authorization*rule 1 *${part}`),
  ],
  ['a method that a later version may know', rules(rule('match-request.method: patch')), 'warning authorization'],
  ['a name from the host', rules(rule('allow.certname: ${USER}'))],
  ['a group that is there', regex('^/(?<a>x)(?:y)[(](z)$', 'allow: "$2"')],
  ['a group that is not', regex('^/(?:y)\\((z)$', 'allow: "$2"'), 'error authorization*$2'],
  ['a broken pattern', regex('^/(a'), 'error authorization*not closed'],

  ['a logging config', logging('<configuration/>')],
  [
    'one that is not shipped',
    logging('', '${CONFIG_DIR}/logbak.xml'),
    `error logging-config ${CONF}:1*Did you mean /etc/puppetlabs/demo/logback.xml`,
  ],
  [
    'one that no setting names',
    { ...logging('<configuration/>'), conf: '' },
    'warning config-ignored ext/config/logback.xml*global.logging-config is not set',
  ],
  ["one past the reader's limits", logging('<a>'.repeat(300) + '</a>'.repeat(300)), 'warning logging-config'],
  ['one outside our folders', logging(null, '/srv/logback.xml'), 'warning logging-config'],
  [
    'one among the project files',
    {
      ...logging(null, '/srv/l.xml'),
      files: { 'ext/project-files/l.xml': '<a/>' },
      manifest: { extras: [{ path: 'ext/project-files/l.xml', install: { path: '/srv' } }] },
    },
  ],
  [
    'a Linux path on Windows',
    { ...logging('<a/>', '/etc/puppetlabs/demo/logback.xml'), settings: { targets: ['windows'] } },
    'warning logging-config*on Windows',
  ],
  ['one that is not well-formed', logging('<a>\n</b>'), 'error logging-config ext/config/logback.xml:2'],
  ['Latin-1', logging(Buffer.from('<a>é</a>', 'latin1')), 'error logging-config*not UTF-8'],
  ['Latin-1 that says so', logging(Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', 'latin1'))],
  [
    'a request log config that is not shipped',
    web('port: 0, access-log-config: requests.xml'),
    'warning logging-config',
  ],
]);
