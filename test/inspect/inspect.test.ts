import { basename } from 'node:path';
import { build, diff, explain, inspect } from '../../src/index.js';
import { ezbake, ezbakeOk } from '../support/cli.js';
import { FIXED_TIME, hashesOf } from '../support/project.js';
import { rawZip } from '../support/raw-zip.js';
import { scratch, writeFiles } from '../support/scratch.js';

function artifact(name, version, entries, ...needs) {
  const dependencies = needs.map(
    ([id, wanted]) =>
      `<dependency><groupId>g</groupId><artifactId>${id}</artifactId><version>${wanted}</version></dependency>`,
  );
  const stem = `repo/g/${name}/${version}/${name}-${version}`;
  return {
    [`${stem}.pom`]: `<project><groupId>g</groupId><artifactId>${name}</artifactId><version>${version}</version><dependencies>${dependencies.join('')}</dependencies></project>`,
    [`${stem}.jar`]: rawZip(entries),
  };
}

const PROJECT_FILE = `name: demo
version: 1.0.0
repositories: [repo]
targets: [deb]
dependencies:
  - g:web:1
  - g:log:2
bootstrap-exclude: [n.web/debug]
vars:
  java-args: -Xmx1g
profiles:
  next:
    version: 1.1.0
    dependencies: !replace [g:web:2, g:log:2]
    bootstrap-exclude: !replace []
    vars: {java-args: -Xmx2g}
`;

function composite() {
  const web = (services, config) => ({
    'n/web.clj': services.map((name) => `(defservice ${name} [])`).join('\n'),
    'ext/config/bootstrap.cfg': services.map((name) => `n.web/${name}`).join('\n'),
    'ext/config/conf.d/local.conf': 'tuning.threads: 1',
    ...config,
  });
  return scratch({
    'ezbake.yaml': PROJECT_FILE,
    'config/conf.d/local.conf': '# Ours\ntuning.threads: 8\n',
    ...artifact('web', 1, web(['server', 'legacy', 'debug'], { 'ext/config/conf.d/web.conf': 'web.port: 80\n' }), [
      'log',
      1,
    ]),
    ...artifact('web', 2, web(['server', 'metrics'], { 'ext/config/conf.d/http.conf': 'web.port: 80\n' })),
    ...artifact('log', 1, {}),
    ...artifact('log', 2, { 'log/Logger.class': 'x' }),
  });
}

const output = async (project, ...args) => (await ezbakeOk(project, args, { env: FIXED_TIME })).stdout;
const project = composite();

describe('inspect', () => {
  test('shows files with sizes and sources, and the services', async () => {
    const text = await output(project, 'inspect');
    expect(text).toMatch(/├─ local\.conf +25 B {2}config\/conf\.d\/local\.conf replaces g:web\n/);
    expect(text).toContain('Services\n  # g:web!ext/config/bootstrap.cfg\n  n.web/server\n  n.web/legacy');
  });

  test('folds the generated files, which --files lists', async () => {
    const text = await output(project, 'inspect');
    expect(text).toMatch(/local\.conf[^]*\nGenerated \(--files lists them\)\n {2}demo\.jar .*\n {2}\d+ files /);
    expect(text).not.toContain('install.sh');
    expect(await output(project, 'inspect', '--files')).toMatch(/local\.conf[^]*\nGenerated\n[^]*install\.sh/);
  });

  test('shows the merged config, and the versions that lost', async () => {
    const text = await output(project, 'inspect', '--config', '--dependencies');
    expect(text).toContain('  # config/conf.d/local.conf\n  tuning.threads = 8\n');
    expect(text).toContain('├─ g:web 1\n│  └─ g:log 1 lost to 2\n└─ g:log 2\n');
    expect(text).toMatch(/Heaviest of 2 .*\n +\d+ B +\d+% {2}g:web\n/);
    expect(JSON.parse(await output(project, 'inspect', '--json')).config.merged).toEqual({
      tuning: { threads: 8 },
      web: { port: 80 },
    });
  });

  test('shows the same for a target as for its package', async () => {
    await output(project, 'build', '--no-check');
    const planned = await output(project, 'inspect', '-t', 'deb', '--scripts');
    expect(planned).toMatch(/-rw-r----- +demo\/demo +25 {2}\/etc\/puppetlabs\/demo\/conf\.d\/local\.conf \[config\]/);
    expect(planned).toContain('Script postinst\n  #!/bin/');
    expect(await output(project, 'inspect', 'output/deb/demo_1.0.0-1_all.deb', '--scripts')).toBe(planned);
  });
});

test('the library gives what --json prints', async () => {
  const printed = async (...args) => JSON.parse(await output(project, ...args, '--json'));
  const plain = (value) => JSON.parse(JSON.stringify(value));
  expect(plain(await inspect({ project }))).toEqual(await printed('inspect'));
  expect(plain(await inspect({ project, targets: ['deb'] }))).toEqual(await printed('inspect', '-t', 'deb'));
  expect(plain(await explain('web.port', { project }))).toEqual(await printed('explain', 'web.port'));
});

describe('explain', () => {
  const squeezed = async (...args) => (await output(project, 'explain', ...args)).replace(/ +/g, ' ').split('\n');

  test.each([
    [
      'local.conf',
      [
        'file ext/config/conf.d/local.conf',
        ' from config/conf.d/local.conf',
        ' overrides g:web!ext/config/conf.d/local.conf',
        ' installed as /etc/puppetlabs/demo/conf.d/local.conf',
      ],
    ],
    [
      'tuning.threads',
      [
        'config key tuning.threads = 8',
        ' set by config/conf.d/local.conf:2',
        ' overrides g:web!ext/config/conf.d/local.conf, the whole file',
      ],
    ],
    [
      'n.web/debug',
      [
        'service n.web/debug',
        ' excluded by ezbake.yaml:8',
        ' named by g:web!ext/config/bootstrap.cfg:3',
        ' defined in demo.jar!n/web.clj:3, from g:web',
      ],
    ],
    [
      'server',
      [
        'service n.web/server',
        ' active in ext/config/bootstrap.cfg',
        ' from g:web!ext/config/bootstrap.cfg:1',
        ' defined in demo.jar!n/web.clj:1, from g:web',
      ],
    ],
    ['g:log', ['dependency g:log = 2', ' named by ezbake.yaml:7', ' overrides 1 from g:web']],
    ['log.Logger', ['jar entry demo.jar!log/Logger.class', ' from g:log']],
    [':maintainer', ['variable maintainer', ' set by nothing']],
    ['java-versions', ['variable vars.java-versions = [17,21,25,11,8]', ' set by default']],
    ['LOG_DIR', ['variable LOG_DIR = /var/log/puppetlabs/demo', ' set by the name, and the layout puppetlabs']],
    ['stop-timeout', ['variable vars.stop-timeout = 60', ' set by default']],
  ])('%s', async (thing, lines) => {
    expect(await squeezed(thing)).toEqual(lines);
  });

  test("a project.clj's own code, managed versions, and a map from two files", async () => {
    const lein = scratch({
      'project.clj': `(defproject g/demo "1" :repositories ^:replace [["r" "repo"]] :local-repo "repo"
        :managed-dependencies [[g/log "2"] [g/fips "1"]]
        :dependencies [[g/log]]
        :lein-ezbake {:classpath-jars [{:artifact g/fips}]})`,
      'src/my_app/core.clj': '(ns my-app.core)',
      'config/conf.d/a.conf': 'db.host: a',
      'config/conf.d/b.conf': '\ndb.port: 1',
      ...artifact('log', 2, {}),
      ...artifact('fips', 1, {}),
    });
    const steps = async (thing) =>
      JSON.parse(await output(lein, 'explain', thing, '--json'))
        .explanations.at(-1)
        .steps.map(({ relation, file, line, note }) => `${relation} ${note ?? `${file}:${line}`}`);
    expect(await steps('g/demo')).toEqual(['named by project.clj:1']);
    expect(await steps('g/log')).toEqual(['managed by project.clj:2', 'named by project.clj:3']);
    expect(await steps('g/fips')).toContain('kept apart by project.clj:4');
    expect(await steps('db')).toEqual(['set by config/conf.d/a.conf:1', 'set by config/conf.d/b.conf:2']);
    expect(await steps('my-app.core')).toEqual(['from g:demo']);
  });

  test('suggests the nearest name', async () => {
    const { exitCode, stderr } = await ezbake(project, ['explain', 'web.prot']);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining('Did you mean "web.port"?')]);
  });

  test('a variable through a profile and --set', async () => {
    expect(await squeezed('JAVA_ARGS', '-p', 'next', '--set', 'vars.java-args=-Xmx3g')).toEqual([
      'variable vars.java-args = -Xmx3g',
      ' set by --set',
      ' overrides -Xmx2g from ezbake.yaml:16, profile next',
      ' overrides -Xmx1g from ezbake.yaml:10',
    ]);
  });
});

describe('diff', () => {
  function expectUpgrade(comparison) {
    expect(comparison).toMatchObject({
      services: { added: ['n.web/metrics'], removed: ['n.web/legacy'] },
      dependencies: [{ name: 'g:web', before: '1', after: '2' }],
    });
    expect(comparison.files.find(({ name }) => name.endsWith('demo.jar')).jar).toMatchObject({
      added: ['ext/config/conf.d/http.conf'],
      changed: expect.arrayContaining(['n/web.clj']),
    });
    expect(comparison.files.find(({ name }) => name.endsWith('/bootstrap.cfg')).patch).toEqual([
      '@@ -1,2 +1,2 @@',
      ' n.web/server',
      '-n.web/legacy',
      '+n.web/metrics',
    ]);
    expect(comparison.warnings.map(({ cause }) => cause)).toEqual([
      expect.stringContaining('names n.web/legacy, which the new jar lacks'),
      expect.stringContaining('n.web/metrics is new here'),
      expect.stringMatching(/web\.port moves to .*http\.conf/),
    ]);
  }

  test('between profile lists, leaving the stage and the lock file alone', async () => {
    await output(project, 'stage');
    const outsideCaches = () =>
      Object.entries(hashesOf(project)).filter(([path]) => !path.startsWith('target/.ezbake/'));
    const before = outsideCaches();
    expectUpgrade(JSON.parse(await output(project, 'diff', ',', 'next', '--json')));
    expect(await output(project, 'diff', 'foss', ',')).toMatch(/^From foss to no profile\n/);
    expect(await output(project, 'diff', 'next', 'next')).toBe('There is no difference between next and next.');
    expect(outsideCaches()).toEqual(before);
  });

  test('against the previous stage, and between packages', async () => {
    const fresh = composite();
    const built = async (...flags) =>
      JSON.parse(await output(fresh, 'build', '--no-check', '--json', '-t', 'deb,rpm,tar', ...flags)).packages;
    const old = await built();
    expect((await ezbake(fresh, ['diff'])).stderr).toContain('there is no earlier stage');
    const next = await built('-p', 'next', '--set', 'vars.user=web', '--set', 'hooks.debian.dependencies=[jq]');
    expectUpgrade(JSON.parse(await output(fresh, 'diff', '--json')));
    for (const [index, { path }] of old.entries())
      expectUpgrade(JSON.parse(await output(fresh, 'diff', path, next[index].path, '--json')));
    for (const sides of [[], [',', 'next'], [old[0].path, next[0].path]]) {
      const { exitCode, stdout } = await ezbake(fresh, ['diff', '--fail-on', 'upgrade', ...sides]);
      expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/This upgrade would break hosts.*$/)]);
    }
    const text = await output(fresh, 'diff', old[0].path, next[0].path);
    expect(text).toContain('~ /etc/puppetlabs/demo/conf.d/local.conf  0640 demo:demo config -> 0640 web:demo config');
    expect(text).toMatch(/~ Depends +\+ jq\n/);
    expect(text).toMatch(/Scripts\n {2}~ p\w+\n +@@/);
  });

  test('folds what only the version changes, but never config, and passes --fail-on upgrade', async () => {
    const fresh = composite();
    const release = async (version, files) => {
      writeFiles(fresh, files);
      const options = { project: fresh, env: FIXED_TIME, check: false, output: scratch() };
      return (await build({ ...options, set: [`version=${version}`] })).packages[0].path;
    };
    const unfolded = ({ files, scripts }) =>
      [...files, ...scripts].filter(({ versionOnly }) => !versionOnly).map(({ name }) => basename(name));
    const first = await release('1.0.0', { 'config/conf.d/api.conf': 'api: "1.0.0"' });
    const second = await release('1.1.0-SNAPSHOT', {});
    for (const between of [undefined, [first, second]]) {
      const result = await diff({ project: fresh, between, failOn: 'upgrade' });
      expect([result.ok, result.same, unfolded(result)]).toEqual([true, false, []]);
    }
    expect(await output(fresh, 'diff', '--fail-on', 'upgrade')).toMatch(
      /\n\nOnly the version\n {2}\d+ files; --all.*$/,
    );
    expect(await output(fresh, 'diff', '--all')).toContain('~ install.sh');
    const third = await release('1.2.0', { 'config/conf.d/api.conf': 'api: "1.2.0"' });
    expect(unfolded(await diff({ between: [first, third] }))).toContain('api.conf');
  });

  test('a dependency that is rebuilt under one version', async () => {
    const fresh = composite();
    await output(fresh, 'stage');
    writeFiles(fresh, artifact('log', 2, { 'log/Logger.class': 'y' }));
    await output(fresh, 'stage');
    expect(await output(fresh, 'diff')).toContain('Dependencies\n  ~ g:log  still 2, with other content\n');
  });

  test('text from files cannot steer the terminal', async () => {
    writeFiles(project, { 'config/conf.d/local.conf': '\x1b]0;title\x07' });
    await output(project, 'stage');
    expect(await output(project, 'diff')).toContain('+?]0;title?');
  });
});
