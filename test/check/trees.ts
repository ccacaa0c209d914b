// Small staged trees, written by hand. The jar holds only as much of Trapperkeeper as the rules read.
import { checkTree } from '../../src/check/check.js';
import { ZipWriter } from '../../src/formats/zip/writer.js';
import { openStagedTree } from '../../src/stage/staged-tree.js';
import { describePlace } from '../../src/support/errors.js';
import { scratch } from '../support/scratch.js';
import { settingsOf, TIME } from '../support/settings.js';

export const LIST = 'ext/config/bootstrap.cfg';
export const CLI_DEFAULTS = 'ext/cli_defaults/cli-defaults.sh';
export const CONF = 'ext/config/conf.d/app.conf';

const stock = (namespace, name) => `puppetlabs.trapperkeeper.services.${namespace}/${name}`;
export const JETTY = stock('webserver.jetty9-service', 'jetty9-service');
export const ROUTER = stock('webrouting.webrouting-service', 'webrouting-service');
export const AUTHORIZATION = stock('authorization.authorization-service', 'authorization-service');
export const METRICS = stock('metrics.metrics-service', 'metrics-service');

/** The start of a class file for that Java, with `texts` as constants. */
export function classFile(java, ...texts) {
  const constants = texts.map((text) => Buffer.concat([Buffer.from([1, 0, text.length]), Buffer.from(text)]));
  return Buffer.concat([Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 44 + java, 0, texts.length + 1]), ...constants]);
}

function source(service, body) {
  const [namespace, name] = service.split('/');
  return [
    `${namespace.replaceAll('.', '/').replaceAll('-', '_')}.clj`,
    `(ns ${namespace})\n(defservice ${name} ${body})`,
  ];
}

const JAR = {
  'clojure/main.class': classFile(8, 'main'),
  'puppetlabs/trapperkeeper/main.clj': '(defn -main [& args])',
  'puppetlabs/trapperkeeper/services/webserver/jetty9_config.clj': `(def WebserverRawConfig
    {(s/optional-key :port) s/Int, (s/optional-key :ssl-port) s/Int, (s/optional-key :default-server) s/Bool
     (s/optional-key :host) s/Str, (s/optional-key :ssl-key) s/Str, (s/optional-key :access-log-config) s/Str})`,
  ...Object.fromEntries([
    source('app.core/service', '[]'),
    source(JETTY, 'WebserverService []'),
    source(ROUTER, 'WebroutingService [] (get-route [this svc]) (add-ring-handler [this svc handler])'),
    source(AUTHORIZATION, 'AuthorizationService []'),
    source(METRICS, 'MetricsService []'),
  ]),
};

const present = (files) => Object.entries(files).filter(([, content]) => content !== null);

export function jarOf(entries) {
  const blocks = [];
  const writer = new ZipWriter((block) => blocks.push(Buffer.from(block)));
  for (const [name, content] of present(entries)) writer.add(name, Buffer.from(content), { time: 0x5c220000 });
  writer.finish();
  return Buffer.concat(blocks);
}

/** `code` is the namespace app.core, `conf` is conf.d/app.conf, and null removes a file or a jar entry. */
export function treeOf({ settings, vars = {}, list = ['app.core/service'], code, conf = '', files, jar, manifest }) {
  const complete = settingsOf({ ...settings, vars });
  const hasJar = complete.runtime !== 'exec';
  const record = {
    format: 1,
    time: TIME,
    projectFile: 'ezbake.yaml',
    settings: complete,
    origins: {},
    jars: hasJar ? [{ path: 'demo.jar' }] : [],
    services: [],
    hooks: { debian: {}, redhat: {} },
    extras: [],
    files: {},
    ...manifest,
  };
  const contents = {
    'ezbake.json': JSON.stringify(record),
    'demo.jar': hasJar ? jarOf({ ...JAR, ...(code && { 'app/core.clj': code }), ...jar }) : null,
    [LIST]: list && list.join('\n'),
    [CONF]: conf,
    ...files,
  };
  return openStagedTree(scratch(Object.fromEntries(present(contents))));
}

/** Rows are a title, a tree, and how each finding starts, as `severity rule place: cause fix`; `*` is any text. */
export function expectFindings(rows) {
  test.each(rows.map(([title, tree, ...expected]) => ({ title, tree, expected })))('$title', ({ tree, expected }) => {
    const found = checkTree(treeOf(tree)).map(
      (each) => `${each.severity} ${each.rule} ${describePlace(each)}: ${each.cause} ${each.fix}`,
    );
    const pattern = (text) => new RegExp(`^${text.replace(/[^\w\s*]/g, '\\$&').replaceAll('*', '.*')}`);
    expect(found).toEqual(expected.map((text) => expect.stringMatching(pattern(text))));
  });
}
