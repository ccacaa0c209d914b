import {
  AUTH,
  BOOTSTRAP,
  GLOBAL,
  GREETER,
  REQUEST,
  ROUTES,
  STARTS,
  TK,
  VALID,
  WEB,
  edit,
  error,
  extra,
  greeterRoute,
  listing,
  regex,
  rule,
  server,
  twoServers,
  warning,
  without,
} from './changes.js';

const rejected = (name, files, jvm) => error('authorization', name, `${AUTH}:1`, jvm, { files });

export const wiring = ([port, otherPort]) => [
  error('route-invalid', 'a list for the section', `${ROUTES}:1`, /does not match schema/, {
    files: { [ROUTES]: 'web-router-service: [1]', 'config/conf.d/greeter.conf': '' },
  }),
  error('route-missing', 'no route for status', `${BOOTSTRAP}:4`, /status-service does not appear in configuration/, {
    files: edit(ROUTES, /.*"\/status"/, ''),
  }),
  error(
    'route-missing',
    'no route for metrics',
    `${BOOTSTRAP}:7`,
    /metrics-webservice does not appear in configuration/,
    { files: edit(ROUTES, /.*"\/metrics"/, '') },
  ),
  error('route-missing', 'no routes at all', `${BOOTSTRAP}:3`, /section of configuration not present/, {
    files: { [ROUTES]: null, 'config/conf.d/greeter.conf': '' },
  }),
  error(
    'route-missing',
    'named routes for a service with one',
    'config/conf.d/greeter.conf:7',
    /endpoint with id :default/,
    { files: greeterRoute('{ a: "/a" }') },
  ),
  error(
    'route-missing',
    'one route for a service with named ones',
    'config/conf.d/x.conf:1',
    /endpoint with id :admin/,
    {
      files: {
        ...listing('example.spare/named-route'),
        ...extra('x.conf', 'web-router-service { "example.spare/named-route": "/n" }'),
      },
    },
  ),
  warning('route-missing', 'a route that may never be asked for', `${BOOTSTRAP}:9`, STARTS, {
    files: listing('example.spare/lazy-route'),
  }),
  error('route-invalid', 'a name without quotes', 'config/conf.d/x.conf:1', /does not match schema/, {
    files: extra('x.conf', 'web-router-service { a.b.c/d: "/d" }'),
  }),
  error('route-invalid', 'an unknown server', 'config/conf.d/greeter.conf:7', /does not match schema/, {
    files: greeterRoute('{ route: "/g", server: admin }'),
  }),
  error('route-invalid', 'no default server', `${GREETER}:7`, /no default server/, {
    files: twoServers('port: 0', 'port: 0'),
  }),
  warning('route-conflict', 'two services on one path', `${ROUTES}:2`, STARTS, { files: greeterRoute('"/status"') }),
  error('port-privileged', 'a low port', `${WEB}:1`, /Permission denied/, {
    files: server('port: 1023'),
    ownJvm: true,
  }),
  warning('route-unused', 'a route without its service', `${ROUTES}:3`, STARTS, {
    files: without('metrics-webservice'),
  }),
  error('port-conflict', 'two servers', `${WEB}:3`, /Address already in use/, {
    files: twoServers(`port: ${port}, default-server: true`, `port: "${port}"`),
  }),
  error('port-conflict', 'a server and nREPL', 'config/conf.d/x.ini:4', /Address already in use/, {
    files: {
      ...server(`port: ${otherPort}`),
      ...listing(`${TK}.nrepl.nrepl-service/nrepl-service`),
      ...extra('x.ini', `[nrepl]\nenabled = true\nhost = 127.0.0.1\nport = ${otherPort}`),
    },
  }),
  error('webserver-settings', 'no section', `${BOOTSTRAP}:2`, /Either host, port/, { files: { [WEB]: null } }),
  error('webserver-settings', 'no port or host', `${WEB}:1`, /Either host, port/, {
    files: { [WEB]: 'webserver.max-threads: 50' },
  }),
  error('webserver-settings', 'a mistyped key', `${WEB}:1`, /:prot disallowed-key/, { files: server('prot: 0') }),
  error('webserver-settings', 'text for a port', `${WEB}:1`, /integer\?/, { files: server('port: http') }),
  error('webserver-settings', 'a port out of range', `${WEB}:1`, /port out of range/, { files: server('port: 80800') }),
  error('webserver-settings', 'TLS without keys', `${WEB}:1`, /Missing some SSL configuration/, {
    files: server('port: 0, ssl-host: 127.0.0.1, ssl-port: 0'),
  }),
  error('webserver-settings', 'two default servers', `${WEB}:3`, /More than one default server/, {
    files: twoServers('port: 0, default-server: true', 'port: 0, default-server: true'),
  }),
  error('metrics-settings', 'no server-id', `${BOOTSTRAP}:6`, /does not match schema/, {
    files: { 'config/conf.d/metrics.conf': null },
  }),
  error('authorization', 'no section', `${BOOTSTRAP}:8`, /Missing authorization service configuration/, {
    files: { [AUTH]: null },
  }),
  rejected('version 2', { [AUTH]: 'authorization { version: 2, rules: [] }' }, /Unsupported or missing version/),
  rejected('no rules', { [AUTH]: 'authorization { version: 1 }' }, /rules is not a list/),
  rejected(
    'text for a flag',
    { [AUTH]: 'authorization { version: 1, rules: [], allow-header-cert-info: "true" }' },
    /not a boolean/,
  ),
  rejected('text for a rule', rule('a'), /specified as a map/),
  rejected('no name', rule(`{ sort-order: 1, allow: a, ${REQUEST} }`), /'name' key/),
  rejected(
    'a name twice',
    rule(`{ ${VALID}, allow: a, ${REQUEST} }, { ${VALID}, deny: a, ${REQUEST} }`),
    /Duplicate rules named/,
  ),
  rejected('sort-order 1000', rule(`{ name: a, sort-order: 1000, allow: a, ${REQUEST} }`), /from 1 to 999/),
  rejected('neither allow nor deny', rule(`{ ${VALID}, ${REQUEST} }`), /must contain either/),
  rejected(
    'allow with allow-unauthenticated',
    rule(`{ ${VALID}, allow: a, allow-unauthenticated: true, ${REQUEST} }`),
    /cannot have allow or deny/,
  ),
  rejected('no match-request', rule(`{ ${VALID}, allow: a }`), /'match-request' section/),
  rejected('no path', rule(`{ ${VALID}, allow: a, match-request.type: path }`), /'path' key/),
  rejected(
    'an unknown type',
    rule(`{ ${VALID}, allow: a, match-request { path: "/", type: glob } }`),
    /either 'path' or 'regex'/,
  ),
  rejected(
    'a type in capitals',
    rule(`{ ${VALID}, allow: a, match-request { path: "/", type: PATH } }`),
    /No matching clause/,
  ),
  rejected(
    'an unknown method',
    rule(`{ ${VALID}, allow: a, ${REQUEST}, match-request.method: [get, fetch] }`),
    /Invalid method/,
  ),
  rejected(
    'a number in query-params',
    rule(`{ ${VALID}, allow: a, ${REQUEST}, match-request.query-params.n: "1" }`),
    /query-param value/,
  ),
  rejected('a bad certificate name', rule(`{ ${VALID}, allow: "a b", ${REQUEST} }`), /invalid domain value/),
  rejected('an empty entry', rule(`{ ${VALID}, allow: {}, ${REQUEST} }`), /exactly one of/),
  rejected('a missing group', regex('^/a/(?:b)([(])$', '"$2"'), /back reference/),
  ...['^/(a', 'a)', '[a', '*.a', '/{id}', 'a\\'].map((pattern) =>
    rejected(`the pattern ${pattern}`, regex(pattern), /path regex .* is invalid/s),
  ),
  error('logging-config', 'not shipped', `${GLOBAL}:3`, /Could not open/, { files: { 'config/logback.xml': null } }),
  error('logging-config', 'not well-formed', 'config/logback.xml:2', /Problem parsing XML/, {
    files: { 'config/logback.xml': '<configuration>\n<root></configuration>' },
  }),
  error('logging-config', 'Latin-1 in a comment', 'config/logback.xml:2', /UTF-8 sequence/, {
    files: { 'config/logback.xml': Buffer.from('<configuration>\n<!-- café --></configuration>', 'latin1') },
  }),
  error('logging-config', 'a wrong declaration', 'config/logback.xml:1', /XML|xml/, {
    files: { 'config/logback.xml': '<?xml version="1.0" encoding="utf-16"?><configuration/>' },
  }),
  warning('logging-config', 'no request log config', `${WEB}:1`, STARTS, {
    files: { 'config/request-logging.xml.hbs': null },
  }),
  warning('logging-config', 'a broken request log config', 'config/request-logging.xml.hbs:1', STARTS, {
    files: { 'config/request-logging.xml.hbs': '<configuration>' },
  }),
];
