import { join } from 'node:path';
import { defproject, jarOf, LEDGER, loadLein } from '../../support/lein-project.js';
import { scratch } from '../../support/scratch.js';

const settingsOf = async (...args) => (await loadLein(...args)).settings;

describe('a standalone project', () => {
  test('gives its settings with the ezbake profile', async () => {
    const { settings, warnings } = await loadLein(LEDGER, { profiles: ['ezbake'] });
    expect(warnings).toEqual([]);
    expect(settings).toMatchObject({
      name: 'ledger',
      version: '7.2.0-SNAPSHOT',
      description: 'Keeps the books',
      license: 'Apache-2.0',
      'local-repo': '~/.m2/repository',
      repositories: [
        { id: 'central', snapshots: false },
        { id: 'clojars' },
        { url: 'https://maven.example.org/releases', 'username-env': 'LEDGER_USER', 'password-env': 'LEDGER_TOKEN' },
      ],
      dependencies: [
        'org.clojure:clojure',
        'org.example:ledger-server:7.2.0-SNAPSHOT',
        'org.example:web',
        'org.example:pool',
        { maven: 'totals:totals:0.3.0', exclusions: ['org.clojure:clojure'] },
      ],
      'exclude-resources-from': ['org.example:pool', 'totals:totals'],
      'managed-dependencies': [
        'org.clojure:clojure:1.11.1',
        'org.example:pool:5.0.1',
        'org.example:web:4.5.2',
        { maven: 'org.example:web:4.5.2', classifier: 'test' },
      ],
      'own-code': { artifact: 'org.example:ledger-server', 'source-paths': ['src/clj'], compiled: false, aot: true },
      'uberjar-name': 'ledger-release.jar',
      'uberjar-exclusions': ['META-INF/bundled/.*\\.jar'],
      'uberjar-merge-with': [{ path: 'locales.clj', strategy: 'edn-vector' }],
      'config-dir': 'ezbake/config',
      'bootstrap-merge': 'replace',
      vars: {
        user: 'ledger',
        'numeric-uid-gid': 52,
        'start-timeout': 120,
        'java-args': '-Xms2g -Xmx2g',
        'bootstrap-source': 'services-d',
        'logrotate-enabled': false,
      },
    });
  });

  test('takes further profiles, the built-in pe, and the environment', async () => {
    const settings = await settingsOf(LEDGER, { profiles: ['ezbake', 'fips', 'pe'], env: { LEDGER_PUBLIC: 'yes' } });
    expect(settings).toMatchObject({
      name: 'pe-ledger',
      repositories: [{ id: 'central' }, { id: 'clojars' }],
      'classpath-jars': [{ artifact: 'org.example:pool', install: { path: '/opt/jars', mode: '0644' } }],
      vars: { 'build-type': 'pe', 'java-versions': [21, 17] },
    });
  });

  test('has the dependencies of :uberjar, and never those of :dev', async () => {
    for (const profiles of [[], ['dev'], ['+fips']]) {
      const { dependencies } = await settingsOf(LEDGER, { profiles });
      expect(dependencies.slice(3)).toEqual([
        { maven: 'org.example:mocks:1.0', scope: 'test' },
        'org.example:only-standalone:1.0',
      ]);
    }
  });

  test('reads a file of the project that may be missing', async () => {
    const last = async (files) =>
      (await settingsOf({ ...LEDGER, ...files }, { profiles: ['shared'] })).dependencies.at(-1);
    expect(await last({})).toEqual({ maven: 'org.example:web', classifier: 'test' });
    expect(await last({ 'peer-version': '3.1\n' })).toBe('org.example:peer:3.1');
  });

  test('contributes its own files only where it lists itself', async () => {
    const files = { ...LEDGER, 'resources/ext/cli/audit': '' };
    const { settings, warnings } = await loadLein(files);
    expect(settings['exclude-resources-from']).toEqual(['org.example:ledger-server']);
    expect(warnings).toEqual([expect.stringContaining('resources/ext/cli is not gathered')]);
    expect((await loadLein(files, { profiles: ['ezbake'] })).warnings).toEqual([]);
  });

  test('is told of build steps that are not run', async () => {
    const { warnings } = await loadLein({ 'project.clj': defproject(':prep-tasks [["shell" "make"]]'), 'src/a': '' });
    expect(warnings).toEqual([expect.stringContaining('project.clj:2: :prep-tasks has no effect')]);
  });

  test.each([':java-source-paths ["src"]', ':aot :all'])('needs compiling with %s', async (keys) => {
    const settings = await settingsOf({ 'project.clj': defproject(keys), 'src/a': '' });
    expect(settings['own-code'].compiled).toBe(true);
  });
});

describe('origins', () => {
  const files = {
    'project.clj': defproject(`:dependencies [[a "1"]
      [b "1"]]
      :lein-ezbake {:vars {:user "one"}}
      :profiles {:two {:lein-ezbake {:vars ^:replace {:user "two"}}
                       :dependencies [[b "2"]]}
                 :none {:lein-ezbake {:vars {:user nil}}}}`),
    'profiles.clj': '\n{:three {:lein-ezbake {:vars {:user "three"}}}}',
  };

  test('list every assignment, with the winner last', async () => {
    const { origins } = await loadLein(files, { profiles: ['two', 'three', 'none'] });
    expect(origins['vars.user']).toEqual([
      { file: 'project.clj', line: 7, profile: 'none' },
      { file: 'project.clj', line: 4, value: 'one' },
      { file: 'project.clj', line: 5, profile: 'two', value: 'two' },
      { file: 'profiles.clj', line: 2, profile: 'three', value: 'three' },
    ]);
    expect(origins['dependencies.1']).toEqual([
      { file: 'project.clj', line: 3 },
      { file: 'project.clj', line: 6, profile: 'two', value: 'b:b:2' },
    ]);
  });
});

describe('a value that cannot be evaluated', () => {
  const keys = `:lein-ezbake {:vars {:user "kept"
    :java-args ~(heap-for-this-machine)}}
    :profiles {:fixed {:lein-ezbake {:vars {:java-args "-Xmx1g"}}}}`;

  test('gets its line and the --set that supplies it', async () => {
    await expect(loadLein(keys)).rejects.toMatchObject({
      file: 'project.clj',
      line: 3,
      reason: expect.stringContaining('heap-for-this-machine is not defined'),
      fix: expect.stringContaining('--set vars.java-args=VALUE'),
    });
  });

  test.each([{ overrides: ['vars.java-args=-Xmx1g', 'vars={group: g}'] }, { profiles: ['fixed'] }])(
    'is no problem once %j overrides it',
    async (options) => {
      expect((await settingsOf(keys, options)).vars).toMatchObject({ user: 'kept', 'java-args': '-Xmx1g' });
    },
  );
});

test.each([
  [':lein-ezbake {:vars {:start-timeout "soon"}}', 'project.clj:2: "vars.start-timeout" must be a whole number'],
  [':lein-ezbake {:vars {:java-args (str "a")}}', 'unless a ~ comes before it'],
  [':dependencies [a "1"]', 'expected a dependency such as'],
  [':url "a"\n:url "b"', 'project.clj:3: :url is given twice'],
  [':url', 'a value for each key'],
  [':url "a', 'project.clj:2: the string that starts here is not closed'],
  [':profiles {:dev [:a] :a [:dev]}', 'includes itself'],
  [':uberjar-merge-with {"a" [slurp mine/join spit]}', "--set 'uberjar-merge-with=[{path: NAME, strategy: concat}]'"],
  [':parent-project {:path "project.clj"}', 'more than 16 parent projects'],
  [':parent-project {:path "gone.clj"}', 'project.clj:2: the parent project gone.clj cannot be read'],
])('refuses %s', (keys, message) => expect(loadLein(keys)).rejects.toThrow(message));

test('limits the parts of a composite', () =>
  expect(loadLein(`:profiles {:a [${'{:url "a"}'.repeat(50_000)}]}`, { profiles: ['a'] })).rejects.toThrow(
    'project.clj:2: more than 100 profiles',
  ));

test('field fault, "with-profile fails on a profile that the project lacks": it warns, and applies the others', async () => {
  const { settings, warnings } = await loadLein(LEDGER, { profiles: ['ezbake', 'fisp'] });
  expect(settings.name).toBe('ledger');
  expect(warnings).toEqual(['project.clj: there is no profile "fisp", so it adds nothing. Did you mean "fips"?']);
});

test('takes every kind of :lein-ezbake key, and warns of unknown ones', async () => {
  const { settings, warnings } = await loadLein(`:lein-ezbake {
    :additional-uberjars [[org.example/tool "2.0"]] :exclude-resources-from [org.example/a b]
    :project-files [{:file "policy" :install {:path "/etc/x"}}] :resources {:type :jar :include-dir "more"}
    :layout :fhs :bootstrap-merge :merge :prebuild ["make" "jar"] :colour ~(launch!)
    :vars {:replaces-pkgs [{:package "old" :version nil}] :docker {:ports [8080]} :package-name "other"
           :usr "x"}}`);
  expect(settings).toMatchObject({
    'additional-uberjars': ['org.example:tool:2.0'],
    'exclude-resources-from': ['org.example:a', 'b:b'],
    'project-files': [{ file: 'policy', install: { path: '/etc/x' } }],
    resources: { 'include-dir': 'more' },
    layout: 'fhs',
    'bootstrap-merge': 'merge',
    prebuild: ['make', 'jar'],
    vars: { 'replaces-pkgs': [{ package: 'old', version: '' }], docker: { ports: [8080] }, 'package-name': 'other' },
  });
  expect(warnings).toEqual([
    'project.clj:5: :colour is not known in :lein-ezbake, and is ignored',
    'project.clj:7: :usr is not known in :vars, and is ignored; did you mean :user?',
  ]);
});

test.each([
  ['[slurp str spit]', 'concat'],
  ['[slurp #(str %1 "\\n" %2) spit]', 'lines'],
  ['[slurp (fn [a b] (str b "\\n" a)) spit]', 'lines'],
  ['[slurp (fn [new _] new) spit]', 'last'],
  ['[(comp read-string slurp) merge #(spit % (pr-str %2))]', 'edn-map'],
  ['leiningen.uberjar/clj-map-merger', 'edn-map'],
])('merges with %s as %s', async (rule, strategy) => {
  const settings = await settingsOf(`:uberjar-merge-with {#"\\.conf$" ${rule}}`);
  expect(settings['uberjar-merge-with']).toEqual([{ path: '/\\.conf$/', strategy }]);
});

describe('repositories', () => {
  test('name variables and never hold a secret', async () => {
    const project = await loadLein(
      `:repositories ^:replace [["a" {:url "https://a.example.org" :username :env :password [:gpg :env/x :env/y]}]
        ["b" {:url "https://b.example.org" :username ~(System/getenv "UNSET") :password ~(System/getenv "TOKEN")}]
        ["c-1" {:url "https://c.example.org" :username "me" :password "secret1"}]
        ["d" "https://me:secret2@d.example.org/"]]`,
      { env: { Y: 'secret3', TOKEN: 'secret4', D_USERNAME: 'me', D_PASSWORD: 'secret2' } },
    );
    expect(project.settings.repositories.map((one) => [one['username-env'], one['password-env']])).toEqual([
      ['LEIN_USERNAME', 'Y'],
      ['UNSET', 'TOKEN'],
      ['C_1_USERNAME', 'C_1_PASSWORD'],
      ['D_USERNAME', 'D_PASSWORD'],
    ]);
    expect(project.warnings).toEqual([expect.stringContaining('set C_1_USERNAME and C_1_PASSWORD')]);
    expect(JSON.stringify(project)).not.toContain('secret');
  });

  test("take the user's profile where Leiningen does", async () => {
    const env = {
      LEIN_HOME: scratch({ 'profiles.clj': '{:user {:local-repo "m2" :mirrors {#".+" {:url "file:m"}}}}' }),
    };
    expect(await settingsOf('', { env })).toMatchObject({
      'local-repo': 'm2',
      mirrors: [{ of: '/.+/', url: 'file:m' }],
    });
    expect((await settingsOf('', { env, profiles: ['ezbake'] })).mirrors).toEqual([]);
  });
});

function parentJar(text) {
  return join(
    scratch({ 'parent.jar': jarOf({ 'META-INF/leiningen/org.example/parent/project.clj': text }) }),
    'parent.jar',
  );
}

test("takes no command from a parent's jar", async () => {
  const fetchArtifact = async () => parentJar(defproject(':lein-ezbake {:prebuild "make"}'));
  const keys = ':parent-project {:coords [org.example/parent "5"] :inherit [:lein-ezbake]}';
  await expect(loadLein(keys, { fetchArtifact })).rejects.toThrow('may not supply :prebuild');
});

test('inherits from a parent in a repository, which --set can name', async () => {
  const file = parentJar(`(defproject org.example/parent "5"
      :managed-dependencies [[a "1"] [b "1"]] :dependencies [[a] [b]] :url "https://example.org" :description ~(launch!)
      :profiles {:big {:lein-ezbake {:vars {:java-args "-Xmx9g"}}}})`);
  const requests = [];
  const { settings, origins } = await loadLein(
    `:managed-dependencies [[b "2"]] :dependencies [[c "1"]]
     :parent-project {:coords [org.example/parent "5"] :only-deps [a]
                      :inherit [:managed-dependencies :dependencies :url [:profiles :big]]}`,
    {
      profiles: ['big'],
      overrides: ['repositories=[mine]'],
      fetchArtifact: async (...request) => (requests.push(request), file),
    },
  );
  expect(requests).toEqual([['org.example:parent:5', { repositories: ['mine'], mirrors: [] }]]);
  expect(settings).toMatchObject({
    url: 'https://example.org',
    dependencies: ['a:a', 'c:c:1'],
    'managed-dependencies': ['b:b:2', 'a:a:1'],
    vars: { 'java-args': '-Xmx9g' },
  });
  expect(origins.url).toMatchObject([{ file: 'org.example:parent:5!project.clj', line: 2 }]);
});

test('reads a file saved as UTF-16 with CRLF', async () => {
  const text = `\uFEFF${defproject(':description "Café\nbar"').replaceAll('\n', '\r\n')}`;
  expect((await settingsOf({ 'project.clj': Buffer.from(text, 'utf16le') })).description).toBe('Café\nbar');
});

test('says where a misplaced key belongs, and each warning once', async () => {
  const keys = `:profiles {:x [:y]}
    :lein-ezbake {:user "u" :uberjar-name "a.jar" :vars {:config-dir "c" :java-args-dist "-Da"}}`;
  const { warnings } = await loadLein({ 'project.clj': defproject(keys) }, { profiles: ['x'] });
  expect(warnings.map((warning) => warning.replace(/.*ignored; /, ''))).toEqual([
    'the profile :y is part of another, but is not defined',
    'it belongs under :vars',
    'it belongs directly under defproject',
    'it belongs directly under :lein-ezbake',
    'add its options to :java-args',
  ]);
});

test.each([
  [':dependencies [[a/b v]]', /the symbol v, which without a ~ is only a name/],
  [':lein-ezbake ~(launch!)', /launch! is not defined.*\n {2}Fix: /],
  [':description ~(get (System/getenv) "A")', /only with a variable's name/],
])('explains %s', async (keys, message) => {
  await expect(loadLein({ 'project.clj': defproject(keys) })).rejects.toThrow(message);
});
