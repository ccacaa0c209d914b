// Variants of fixtures/trapperkeeper; changes.ts says how to read them.
import {
  BOOTSTRAP,
  ROUTES,
  STARTS,
  WEB,
  edit,
  error,
  extra,
  listing,
  regex,
  twoServers,
  warning,
  without,
} from './changes.js';
import { wiring } from './wiring-variants.js';

const bootstrap = [
  error('bootstrap-syntax', 'an entry with an underscore', 'ext/config/bootstrap.cfg:1', /Invalid line in bootstrap/, {
    staged: { 'ext/config/bootstrap.cfg': 'example.spare/other_hen\n' },
  }),
  error(
    'bootstrap-syntax',
    'a list with a byte-order mark',
    'ext/config/bootstrap.cfg:1',
    /Invalid line in bootstrap/,
    { staged: { 'ext/config/bootstrap.cfg': '\uFEFFexample.spare/hen\n' } },
  ),
  error('bootstrap-empty', 'only comments', BOOTSTRAP, /No entries found/, {
    staged: { 'ext/config/bootstrap.cfg': '# none\n' },
  }),
  warning('bootstrap-repeat', 'an entry twice', 'ext/config/bootstrap.cfg:2', STARTS, {
    staged: { 'ext/config/bootstrap.cfg': 'example.spare/hen\nexample.spare/hen\n' },
  }),
  warning('unknown-service', 'a mistyped namespace', `${BOOTSTRAP}:9`, STARTS, { files: listing('example.spar/hen') }),
  warning('unknown-service', 'a mistyped name', `${BOOTSTRAP}:9`, STARTS, { files: listing('example.spare/hens') }),
  error('unknown-service', 'a function for a service', `${BOOTSTRAP}:9`, /Invalid service definition/, {
    files: listing('example.spare/helper'),
  }),
  error(
    'missing-namespace',
    'a require that the jar lacks',
    'demo.jar!example/needy.clj:1',
    /Could not locate example\/absent/,
    { files: listing('example.needy/service') },
  ),
  error(
    'missing-namespace',
    'the same, further down',
    'demo.jar!example/needy.clj:1',
    /example\/absent|example\.needy/,
    {
      files: listing('example.distant/service'),
    },
  ),
  error(
    'missing-class',
    'an import that the jar lacks',
    'demo.jar!example/importer.clj:1',
    /ClassNotFoundException: org\.example\.Absent/,
    {
      files: listing('example.indirect/service'),
    },
  ),
  error('service-source', 'an open bracket', 'demo.jar!example/unclosed.clj:2', /EOF while reading/, {
    files: listing('example.unclosed/service'),
  }),
  error('service-source', 'another name in ns', 'demo.jar!example/mis_named.clj:1', /example\.mis-named/, {
    files: listing('example.mis-named/service'),
  }),
  error('duplicate-protocol', 'two of one protocol', `${BOOTSTRAP}:10`, /Duplicate implementations/, {
    files: listing('example.spare/hen', 'example.spare/other-hen'),
  }),
  error('missing-protocol', 'no scheduler', `${BOOTSTRAP}:4`, /SchedulerService.* not found/, {
    files: without('scheduler-service'),
  }),
  error('missing-protocol', 'a mistyped web server', `${BOOTSTRAP}:3`, /WebserverService.* not found/, {
    files: edit(BOOTSTRAP, 'jetty9-service/', 'jetty-service/'),
  }),
  error('missing-protocol', 'a function that the protocol lacks', `${BOOTSTRAP}:10`, /milk/, {
    files: listing('example.spare/hen', 'example.spare/farmer'),
  }),
  error('service-cycle', 'a circle through an optional dependency', `${BOOTSTRAP}:9`, /cycle/, {
    files: listing('example.spare/hatched-hen', 'example.spare/egg'),
  }),
];

const syntax = (name, content, line, jvm) =>
  error('config-syntax', `a broken ${name}`, `config/conf.d/${name}:${line}`, jvm, { files: extra(name, content) });
const encoding = (make, name, bytes, jvm) =>
  make('config-encoding', name, `config/conf.d/${name}:1`, jvm, { files: extra(name, bytes) });

const config = [
  syntax('x.conf', 'a {\n  url: http://localhost\n}', 2, /ConfigException\$Parse/),
  syntax('x.json', '{\n"a": 1,\n}', 2, /ConfigException\$Parse/),
  syntax('x.properties', 'a = 1\nb = C:\\users', 2, /Malformed \\uxxxx/),
  syntax('x.ini', '[a]\nb', 2, /InvalidFileFormatException/),
  syntax('twice.ini', '[a]\nb = 1\nb = 1', 3, /Duplicate configuration entry/),
  syntax('x.edn', '{:a {:b 1}', 1, /EOF while reading/),
  syntax('list.edn', '[1]', 1, /Duplicate configuration entry/),
  syntax('list.conf', '[1]', 1, /LIST rather than object/),
  syntax('include.conf', 'include required("absent.conf")', 1, /absent\.conf/),
  encoding(error, 'utf-16.conf', Buffer.from('\uFEFFa = 1\n', 'utf16le'), /ConfigException\$Parse/),
  encoding(error, 'bom.ini', '\uFEFF[a]\nb = 1', /InvalidFileFormatException/),
  encoding(error, 'bom.edn', '\uFEFF{:a 1}', /Duplicate configuration entry/),
  encoding(warning, 'bom.properties', '\uFEFFa = 1', STARTS),
  encoding(warning, 'latin.conf', Buffer.from('a = "café"', 'latin1'), STARTS),
  error('config-substitution', 'a value from another file', 'config/conf.d/x.conf:1', /UnresolvedSubstitution/, {
    files: extra('x.conf', 'a = ${metrics.server-id}'),
  }),
  error('config-substitution', 'a circle', 'config/conf.d/x.conf:2', /UnresolvedSubstitution/, {
    files: extra('x.conf', 'a = ${b}\nb = ${a}'),
  }),
  warning('config-substitution', 'a variable that only a host can set', 'config/conf.d/x.conf:1', STARTS, {
    files: extra('x.conf', 'a = ${SET_BY_THE_HOST}'),
  }),
  error(
    'config-duplicate',
    "a dependency's key, with an equal value",
    'config/conf.d/x.conf:1',
    /Duplicate configuration entry: \[:greeter :greeting\]/,
    { files: extra('x.conf', 'greeter.greeting = Hello') },
  ),
  error('config-duplicate', 'a key in two formats', 'config/conf.d/metrics.conf:2', /Duplicate configuration entry/, {
    files: extra('x.ini', '[Metrics]\nServer-Id = x'),
  }),
  error('config-duplicate', 'a key in YAML', 'config/conf.d/x.yaml:2', /Duplicate configuration entry/, {
    files: extra('x.yaml', 'metrics:\n  server-id: x'),
  }),
  error('config-duplicate', 'an included neighbour', 'config/conf.d/metrics.conf:2', /Duplicate configuration entry/, {
    files: extra('x.conf', 'include "metrics"'),
  }),
  warning('config-ignored', 'an unknown ending', 'config/conf.d/x.hocon', STARTS, { files: extra('x.hocon', '{{') }),
  warning('config-ignored', 'a subfolder', 'config/conf.d/more/x.conf', STARTS, { files: extra('more/x.conf', '{{') }),
  warning('config-ignored', 'a second EDN form', 'config/conf.d/x.edn:2', STARTS, {
    files: extra('x.edn', '{:a 1}\n}'),
  }),
];

const setting = (rule, name, jvm, ...set) => error(rule, name, '--set', jvm, { set });
const JAVA_17 = 'vars.java-versions=[17]';
const KEY = `-----BEGIN PRIVATE KEY-----\n${'A'.repeat(64)}\n-----END PRIVATE KEY-----\n`;

const launch = [
  warning('unexpanded-variable', 'a folder by its variable', '--set', STARTS, { set: ['vars.env.CACHE=$DATA_DIR/a'] }),
  warning('secret-variable', 'a password', '--set', STARTS, { set: ['vars.env.DB_PASSWORD=a'] }),
  setting('tk-args', 'an unknown option', /Unknown option/, 'vars.tk-args=--debgu'),
  setting('tk-args', 'no value', /Missing required argument/, 'vars.tk-args=--plugins'),
  setting('tk-args', '--help', /cli-help/, 'vars.tk-args=-dh'),
  setting(
    'tk-args',
    'config that is not shipped',
    /must exist and must be readable/,
    'vars.tk-args=--config other.conf',
  ),
  warning('private-key', 'a key in system-config', 'system-config/key.pem:1', STARTS, {
    files: { 'system-config/key.pem': KEY },
  }),
  ...[
    setting(
      'main-class',
      'a mistyped main namespace',
      /Could not locate example\/spar/,
      'vars.main-namespace=example.spar',
    ),
    setting('main-class', 'a namespace without -main', /NullPointerException/, 'vars.main-namespace=clojure.set'),
    setting(
      'main-class',
      'a mistyped main class',
      /Could not find or load main class/,
      'runtime=jar',
      'vars.main-class=clojure.Main',
    ),
    setting(
      'java-option',
      'MaxPermSize',
      /Unrecognized VM option 'MaxPermSize/,
      'vars.java-args=-XX:MaxPermSize=256m',
      JAVA_17,
    ),
    setting('java-option', 'a word without its hyphen', /main class Xmx1g/, 'vars.java-args=Xmx1g'),
    setting(
      'heap-size',
      '-Xms above -Xmx',
      /Initial heap size set to a larger value/,
      'vars.java-args=-Xms1g -Xmx512m',
    ),
    setting('java-option', 'two words in one item', /Unrecognized option/, 'vars.java-args=[--add-opens a/b=c]'),
    setting('heap-size', 'an unknown unit', /Invalid maximum heap size/, 'vars.java-args=-Xmx2gb'),
    setting('heap-size', 'no unit', /Too small maximum heap/, 'vars.java-args=-Xmx512'),
    {
      ...setting(
        'class-version',
        'a main class for Java 30',
        /UnsupportedClassVersionError/,
        'runtime=jar',
        'vars.main-class=Future',
        JAVA_17,
      ),
      files: { 'greeter/Future.class': Buffer.from('cafebabe0000004a0001', 'hex') },
    },
    error('main-class', 'no Clojure', 'ezbake.yaml:13', /main class clojure.main/, {
      set: ['uberjar-exclusions=[^clojure/main]'],
    }),
  ].map((variant) => ({ ...variant, ownJvm: true })),
];

/** Unusual, but right: check says nothing, and the service starts. */
export const SOUND = [
  ['the fixture as it is', {}],
  ['an optional dependency that is absent', listing('example.spare/egg')],
  [
    'no route for metrics that are switched off',
    { ...edit(ROUTES, /.*"\/metrics"/, ''), ...extra('x.conf', 'metrics.metrics-webservice.jolokia.enabled: false') },
  ],
  [
    'a byte-order mark and CRLF in HOCON and JSON',
    { ...extra('x.conf', '\uFEFFa = 1\r\nb = 2\r\n'), ...extra('y.json', '\uFEFF{"c": 1}') },
  ],
  ['Latin-1 in a comment', extra('x.conf', Buffer.from('# café\na = 1', 'latin1'))],
  ['a logback.xml in UTF-16', { 'config/logback.xml': Buffer.from('\uFEFF<configuration/>', 'utf16le') }],
  [
    'includes',
    {
      ...extra('x.conf', 'include "../more/a.json"\ninclude "absent"\nb = ${a.c}'),
      'config/more/a.json': '// read as HOCON\na.c = 1',
    },
  ],
  ['a web server in INI', { [WEB]: null, ...extra('x.ini', '[jetty]\nHost = 127.0.0.1\nport = 0') }],
  ['two servers on any free port', twoServers('port: 0, default-server: true', 'port: 0')],
  [
    "Java's own patterns",
    regex('(?i)^/a++/(?<n>\\p{L}{2,})[a-z&&[^(]]\\Q(*\\E(b)[]x]$', '["$2", "*.example.org", "/x/"]'),
  ],
];

/** `ports` are two that are free on loopback. */
export function variants(ports) {
  return [...bootstrap, ...config, ...wiring(ports), ...launch];
}
