import { HARMLESS_KEYS, HONOURED, WARNED } from '../../support/defproject-keys.js';
import { defproject, loadLein } from '../../support/lein-project.js';
import { scratch } from '../../support/scratch.js';

const load = (keys, options) => loadLein({ 'project.clj': defproject(keys), 'src/a.clj': '', 'other/b': '' }, options);

test.each(Object.entries(HONOURED))(':%s is honoured', async (key, [value, expected]) => {
  const { settings, warnings } = await load(`:${key} ${value}`);
  expect(settings).toMatchObject(expected);
  expect(warnings).toEqual([]);
});

test.each(Object.entries(WARNED))(':%s gets a warning, even where its value is code', async (key, value) => {
  for (const given of [value, '~(computed)'])
    expect((await load(`:${key} ${given}`)).warnings).toEqual([expect.stringMatching(`^project.clj:2: :${key} `)]);
});

test('the other keys change nothing, and are not evaluated', async () => {
  const { settings, warnings } = await load(HARMLESS_KEYS.map((key) => `:${key} ~(computed)`).join('\n'));
  expect([settings, warnings]).toEqual([(await load('')).settings, []]);
});

test.each([
  ':plugins [[puppetlabs/lein-ezbake "2.6.0"] [lein-parent "0.3.9"] [jonase/eastwood "1.4.3"]]',
  ':plugins [[puppetlabs/i18n "0.9.2"]] :aot :all',
  ':profiles {:dev {:plugins [[lein-figwheel "0.5.0"]] :main user}}',
  ':filespecs [{:type :path :path "extra"}] :aot :all',
  ':profiles {:uberjar {:omit-source true}} :lein-ezbake {:prebuild "lein with-profile uberjar install"}',
  ':manifest {"Multi-Release" "true"}',
  ':main puppetlabs.trapperkeeper.main',
  ':main demo.cli :lein-ezbake {:vars {:main-namespace "demo.service"}}',
])('nothing is lost, and so nothing is said, with %s', async (keys) => {
  expect((await load(keys)).warnings).toEqual([]);
});

test('a key that only :uberjar has does not reach the jar of a plain lein install', async () => {
  const { warnings } = await load(':aot :all :profiles {:uberjar {:omit-source true}}');
  expect(warnings).toEqual([expect.stringContaining(':omit-source has no effect')]);
});

test("LEIN_OFFLINE and the offline profile work as Leiningen's do", async () => {
  expect((await load('', { env: { LEIN_OFFLINE: '' } })).settings.offline).toBe(true);
  expect((await load('', { profiles: ['+offline'] })).settings.offline).toBe(true);
  expect((await load(':offline? false', { env: { LEIN_OFFLINE: 'y' } })).settings.offline).toBeUndefined();
});

test('the :auth profile names variables, and a password in it gets a warning and is never staged', async () => {
  const LEIN_HOME = scratch({
    'profiles.clj': `{:auth {:repository-auth {#"one" {:username :env/one_user :password :env/one_token}
                                               "https://two.example.org" {:username "u" :password "hunter2"}
                                               #"clojars" {:username "u" :password "hunter2"}}}}`,
  });
  const keys = ':repositories [["one" "https://one.example.org"] ["two" "https://two.example.org"]]';
  const { settings, origins, warnings } = await load(keys, { env: { LEIN_HOME } });
  expect(settings.repositories.map((one) => one['password-env'])).toEqual([
    undefined,
    undefined,
    'ONE_TOKEN',
    'TWO_PASSWORD',
  ]);
  expect(warnings).toEqual([expect.stringContaining('for "two", set TWO_USERNAME and TWO_PASSWORD')]);
  expect(JSON.stringify([settings, origins, warnings])).not.toContain('hunter2');
});

test('a rule that joins reference.conf as text gives way to the built-in merge', async () => {
  const rules =
    ':uberjar-merge-with {#"reference\\.conf" [slurp str spit] "META-INF/spring.factories" [slurp str spit]}';
  expect((await load(rules)).settings['uberjar-merge-with']).toEqual([]);
});

test('settings that lein-ezbake lacks can stand under :lein-ezbake', async () => {
  const { settings, warnings } = await load(`:lein-ezbake {
    :release 2 :epoch 1 :output-layout :lein-ezbake :compression :xz :architecture [:amd64 :arm64]
    :hooks {:debian {:provides ["a"] :conflicts ["b"] :recommends ["c"] :postrm ["true"]}}
    :vars {:env {:GOMAXPROCS 4 "OTHER" "{{paths.data}}" :ON true} :working-dir "{{paths.data}}"
           :capabilities [:net_bind_service] :reload-command :restart :restart-limit 5
           :java-args ["-Xmx1g" "-Dx={{paths.logs}}"] :windows {:start-after ["Tcpip"]}
           :systemd {:Service {:TasksMax 4915 :PrivateTmp true}}}}`);
  expect(warnings).toEqual([]);
  expect(settings).toMatchObject({
    release: '2',
    epoch: 1,
    'output-layout': 'lein-ezbake',
    compression: 'xz',
    architecture: ['amd64', 'arm64'],
    hooks: { debian: { provides: ['a'], conflicts: ['b'], recommends: ['c'], postrm: ['true'] } },
    vars: {
      env: { GOMAXPROCS: '4', OTHER: '{{paths.data}}', ON: 'true' },
      'working-dir': '{{paths.data}}',
      capabilities: ['net_bind_service'],
      'reload-command': 'restart',
      'restart-limit': 5,
      windows: { 'start-after': ['Tcpip'] },
      systemd: { Service: { TasksMax: '4915', PrivateTmp: 'true' } },
    },
  });
});
