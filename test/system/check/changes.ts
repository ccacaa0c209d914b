// The means to break fixtures/trapperkeeper. `files` are written over the project (null removes one), `staged` over the
// staged tree, and `set` goes to --set. `jvm` is what the real service says; STARTS where it starts all the same.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/cli.js';

export const STARTS = /^started$/;

export const TK = 'puppetlabs.trapperkeeper.services';
export const BOOTSTRAP = 'config/bootstrap.cfg';
export const [WEB, ROUTES, AUTH, GLOBAL] = ['webserver', 'web-routes', 'auth', 'global'].map(
  (name) => `config/conf.d/${name}.conf`,
);
export const GREETER = 'greeter/ext/config/conf.d/greeter.conf';

const original = (path) => readFileSync(join(root, 'fixtures/trapperkeeper', path), 'utf8');
export const edit = (path, from, to) => ({ [path]: original(path).replace(from, to) });
export const listing = (...services) => ({
  [BOOTSTRAP]: original(BOOTSTRAP) + services.map((name) => `${name}\n`).join(''),
});
export const without = (name) => edit(BOOTSTRAP, new RegExp(`.*/${name}\n`), '');
export const extra = (name, content) => ({ [`config/conf.d/${name}`]: content });
export const server = (settings) => ({ [WEB]: `webserver { host: 127.0.0.1, ${settings} }` });
export const rule = (text) => ({ [AUTH]: `authorization { version: 1, rules: [${text}] }` });
export const REQUEST = 'match-request { path: "/", type: path }';
export const VALID = 'name: a, sort-order: 1';
export const regex = (pattern, allow = '"*"') =>
  rule(`{ ${VALID}, allow: ${allow}, match-request { path: """${pattern}""", type: regex } }`);

/** What every variant has: loopback only, logs in a scratch folder, and more services in the jar to choose from. */
export const BASE = {
  ...edit('ezbake.yaml', '  - path: greeter', '  - path: greeter\n  - nrepl:nrepl:debian'),
  [WEB]: 'webserver { host: 127.0.0.1, port: 0, access-log-config: ${CONFIG_DIR}/request-logging.xml }',
  'config/request-logging.xml.hbs': original('config/request-logging.xml.hbs').replace('{{paths.logs}}', '${LOG_DIR}'),
  'greeter/example/spare.clj': `(ns example.spare (:require [puppetlabs.trapperkeeper.core :as tk]))
    (defprotocol Hen (lay [this]))
    (defprotocol Egg (hatch [this]))
    (tk/defservice hen Hen [] (lay [this] 1))
    (tk/defservice other-hen Hen [] (lay [this] 2))
    (tk/defservice hatched-hen Hen [[:Egg hatch]] (lay [this] 3))
    (tk/defservice egg Egg {:required [] :optional [Hen]} (hatch [this] 4))
    (tk/defservice farmer [[:Hen lay milk]])
    (tk/defservice named-route [[:WebroutingService get-route]] (init [this context] (get-route this :admin) context))
    (tk/defservice lazy-route [[:WebroutingService get-route]]
      (init [this context] (when (System/getProperty "never") (get-route this)) context))
    (defn helper [])`,
  'greeter/example/unclosed.clj': '(ns example.unclosed)\n(def service',
  'greeter/example/mis_named.clj': '(ns example.mis_named)\n(def service nil)',
  'greeter/example/indirect.clj': '(ns example.indirect (:require example.importer))\n(def service nil)',
  'greeter/example/importer.clj': '(ns example.importer (:import (org.example Absent)))',
  'greeter/example/distant.clj': '(ns example.distant (:require example.needy))\n(def service nil)',
  'greeter/example/needy.clj': '(ns example.needy (:require [example.absent :as absent]))\n(def service nil)',
};

export const error = (rule, name, at, jvm, change) => ({ rule, severity: 'error', name, at, jvm, ...change });
export const warning = (rule, name, at, jvm, change) => ({ rule, severity: 'warning', name, at, jvm, ...change });

export const twoServers = (a, b) => ({
  [WEB]: `webserver {\n a { host: 127.0.0.1, ${a} }\n b { host: localhost, ${b} }\n}`,
});
export const greeterRoute = (route) => ({
  'config/conf.d/greeter.conf': original('greeter/ext/config/conf.d/greeter.conf').replace('"/greeter"', route),
});
