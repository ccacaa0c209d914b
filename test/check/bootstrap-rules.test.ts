import { CLI_DEFAULTS, classFile, expectFindings, jarOf, JETTY, LIST, METRICS } from './trees.js';

const NEEDS_STORE = '(defservice service [[:Store put]])';
const STORE = '(tk/defservice store "Keeps things." {:added 1} proto/Store [] (put [this]))';
const both = ['app.core/service', 'app.core/store'];
const compiled = (...texts) => ({
  'lib/my_store__init.class': classFile(8, 'store'),
  'lib/my_store$reify__1.class': classFile(8, ...texts),
});
const withCompiled = (protocol) => ({
  code: NEEDS_STORE,
  list: ['app.core/service', 'lib.my-store/store'],
  jar: compiled(protocol),
});
const FAR_AWAY = { code: NEEDS_STORE, list: ['app.core/service', 'far.away/store'] };
const extraJar = (install) => ({
  list: ['lib.extra/service'],
  files: { 'ext/classpath-jars/x.jar': jarOf({ 'lib/extra.cljc': '(defservice service #?(:clj []))' }) },
  manifest: { extras: [{ path: 'ext/classpath-jars/x.jar', install }] },
});
const SERVICES_D = { vars: { 'bootstrap-source': 'services-d' }, list: null };

expectFindings([
  ['a sound tree', { list: ['# note', ' app.core/service ; note\r', ''] }],
  ['a bad entry', { list: ['app.core/service', 'app_core'] }, `error bootstrap-syntax ${LIST}:2: "app_core"`],
  ['a byte-order mark', { list: ['\uFEFFapp.core/service'] }, `error bootstrap-syntax ${LIST}:1`],
  ['only comments', { list: ['# note'] }, `error bootstrap-empty ${LIST}`],
  ['no list', { list: null }, 'error bootstrap-empty ezbake.yaml*config/bootstrap.cfg'],
  [
    'a list that a hook writes',
    { list: null, manifest: { hooks: { debian: { postinst: [{ lines: ['make bootstrap.cfg'] }] }, redhat: {} } } },
    'warning bootstrap-empty',
  ],
  [
    'services.d in either folder',
    { ...SERVICES_D, files: { 'ext/system-config/services.d/a.cfg': 'app.core/service' } },
  ],
  [
    'services.d without a .cfg',
    { ...SERVICES_D, files: { 'ext/config/services.d/a.conf': 'app.core/service' } },
    'error bootstrap-empty',
    'warning config-ignored ext/config/services.d/a.conf*.cfg',
  ],
  ['a repeat', { list: ['app.core/service', 'app.core/service'] }, `warning bootstrap-repeat ${LIST}:2*${LIST}:1`],

  ['a mistyped namespace', { list: ['app.cor/service'] }, 'warning unknown-service*Did you mean "app.core/service"'],
  ['a mistyped name', { list: ['app.core/servise'] }, 'warning unknown-service*Did you mean "app.core/service"'],
  ['a service that is commented out', { code: '#_(defservice service []) ; service' }, 'warning unknown-service'],
  ['a function', { code: '(defn service [])' }, 'error unknown-service*made by defn'],
  ['a service that other code makes', { code: '(def service (make-service))' }],
  ['both parts mistyped', { list: ['app.cor/x'] }, 'warning unknown-service*Did you mean "app.core/service"'],
  [
    'another version of a service',
    { list: [JETTY.replaceAll('9', '10')] },
    `warning unknown-service*Did you mean "${JETTY}"`,
  ],
  [
    'a relative of a service that is there',
    { list: [METRICS.replaceAll('metrics', 'status')] },
    'warning unknown-service*Add the dependency',
  ],
  [
    'a near namespace without services',
    { list: ['app.utils/service'], jar: { 'app/util.clj': '(ns app.util)' } },
    'warning unknown-service*Add the dependency',
  ],
  ...['lib/my-store.clj', 'src/lib/my_store.clj'].map((path) => [
    `source at ${path}`,
    { list: ['lib.my-store/store'], jar: { [path]: `(ns lib.my-store) ${STORE}` } },
    `warning unknown-service*has it as ${path}. Clojure looks for lib/my_store.clj`,
  ]),
  [
    'source that cannot be read',
    { code: '\n(defservice service' },
    'error service-source demo.jar!app/core.clj:2*not closed',
  ],
  ['the same, but compiled', { code: '(defservice service', jar: { 'app/core__init.class': classFile(8) } }],
  [
    'source that declares another namespace',
    { code: '(ns app.kernel) (defservice service [])' },
    'error service-source demo.jar!app/core.clj:1*app.kernel',
  ],
  ['a compiled service', { list: ['lib.my-store/store'], jar: compiled() }],
  [
    'a compiled namespace without the name',
    { list: ['lib.my-store/stor'], jar: compiled() },
    'warning unknown-service',
  ],
  ['a service in an installed classpath jar', extraJar({ path: '/opt/x' })],
  ['a service in one that is only staged', extraJar(undefined), 'warning unknown-service'],

  [
    'requires that are missing',
    {
      code: '(ns app.core (:require [app.alias :as-alias a] :reload\n[puppetlabs.trapperkeeper main [gone :as g]])\n(:use lost))\n(defservice service [])',
    },
    'error missing-namespace demo.jar!app/core.clj:2*puppetlabs.trapperkeeper.gone',
    'error missing-namespace demo.jar!app/core.clj:3*lost',
  ],
  [
    'a require that a plugin may supply',
    { code: '(ns app.core (:require lost)) (defservice service [])', vars: { 'tk-args': '-p /plugins' } },
    'warning missing-namespace',
  ],

  [
    'two of one protocol',
    { code: `(defservice service Store []) ${STORE}`, list: both },
    `error duplicate-protocol ${LIST}:2*Store*${LIST}:1`,
  ],
  ['a dependency that is met', { code: NEEDS_STORE + STORE, list: both }],
  [
    'built-in and optional dependencies',
    { code: '(defservice service {:required [[:ConfigService get-config] ShutdownService] :optional [Store]})' },
  ],
  ['an optional dependency in a vector', { code: '(defservice service [{Store nil} :as all])' }],
  [
    'a provider that is in the jar',
    { code: NEEDS_STORE, jar: { 'lib/store_service.clj': `(ns lib.store-service) ${STORE}` } },
    `error missing-protocol ${LIST}:1*Add lib.store-service/store`,
  ],
  [
    'a required dependency in a map',
    { code: '(defservice service {:required [Store] :optional []})' },
    'error missing-protocol',
  ],
  [
    'a function that the provider lacks',
    { code: `(defservice service [[:Store puts]]) ${STORE}`, list: both },
    'error missing-protocol*Did you mean "put"',
  ],
  ['a compiled provider', withCompiled('Store')],
  ['a compiled service that is probably not the provider', withCompiled('Other'), 'warning missing-protocol'],
  [
    'readiness, which old Trapperkeepers lack',
    { code: '(defservice service [ReadinessService])' },
    'error missing-protocol',
  ],
  [
    'readiness, which new ones have built in',
    {
      code: '(defservice service [ReadinessService])',
      jar: { 'puppetlabs/trapperkeeper/internal.clj': '(defprotocol ReadinessService)' },
    },
  ],
  ['a provider that is not in the jar', FAR_AWAY, 'error missing-protocol', 'warning unknown-service'],
  [
    "the project's own entry, where cli-defaults.sh only adds to the classpath",
    { ...FAR_AWAY, files: { [CLI_DEFAULTS]: 'CLASSPATH="$CLASSPATH:/jars/*"' } },
    'error missing-protocol',
    'warning unknown-service',
  ],
  [
    "a dependency's entry, which its cli-defaults.sh may supply",
    {
      ...FAR_AWAY,
      files: { [CLI_DEFAULTS]: 'CLASSPATH="$CLASSPATH:/jars/*"' },
      manifest: {
        files: { [LIST]: { source: { kind: 'dependency', file: 'g:a!list' } } },
        services: [{ service: 'far.away/store', path: LIST, mentions: [{ file: 'g:a!list', line: 2 }] }],
      },
    },
    'warning unknown-service*unless a jar on the host',
    'warning missing-protocol',
  ],
  [
    'a provider on a classpath that cli-defaults.sh replaces',
    { ...FAR_AWAY, files: { [CLI_DEFAULTS]: 'CLASSPATH="/jars/*"' } },
    'warning unknown-service',
    'warning missing-protocol',
  ],
  [
    'a circle',
    { code: '(defservice service A [Store]) (defservice store Store [A])', list: both },
    'error service-cycle*service -> store -> service',
  ],
]);
