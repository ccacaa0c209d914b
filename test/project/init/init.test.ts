import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, check } from '../../../src/index.js';
import { initProject } from '../../../src/project/init/init.js';
import { silentReporter } from '../../../src/support/reporter.js';
import { defproject, jarOf, LEDGER, loadLein } from '../../support/lein-project.js';
import { scratch } from '../../support/scratch.js';
import { TIME } from '../../support/settings.js';

async function init(folder, options = {}) {
  const warnings = [];
  const reporter = { ...silentReporter, warn: (message) => warnings.push(message) };
  return { ...(await initProject({ folder, env: {}, reporter, ...options })), warnings };
}

const read = (...path) => readFileSync(join(...path), 'utf8');

describe('a starter', () => {
  test('is named after its folder, and checks and builds at once', async () => {
    const project = join(scratch(), '2 Café Orders');
    await init(project);
    expect((await check({ project, offline: true })).findings).toEqual([]);
    expect((await build({ project, offline: true, targets: ['deb'] })).name).toBe('cafe-orders');
  });

  test('overwrites nothing', async () => {
    const folder = scratch({ '.gitignore': 'mine' });
    expect((await init(folder, { name: 'orders' })).kept).toEqual(['.gitignore']);
    await expect(init(folder, { name: 'other' })).rejects.toThrow('ezbake.yaml: there is a project here already');
    expect([read(folder, '.gitignore'), read(folder, 'ezbake.yaml').split('\n')[0]]).toEqual(['mine', 'name: orders']);
  });
});

test.each([
  [{}, { name: 'No Good' }, 'cannot name a service'],
  [{ 'project.clj': defproject('') }, { name: 'other' }, 'Leave out --name'],
  [{}, { from: 'project.clj' }, 'there is no such file'],
  [{ 'other/project.clj': defproject('') }, { from: 'other/project.clj' }, '-C DIR'],
  [{ 'project.clj': defproject(':url ~(launch!)') }, { from: 'project.clj' }, 'project.clj:2'],
])('refuses %j with %j, and writes nothing', async (files, options, message) => {
  const folder = scratch(files);
  const before = readdirSync(folder);
  await expect(init(folder, options)).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual(before);
});

describe('a converted project', () => {
  function repository() {
    const files = {};
    for (const id of [
      'org.clojure:clojure:1.11.1',
      'org.example:pool:5.0.1',
      'org.example:pool:2.7.4',
      'org.example:web:4.5.2',
      'totals:totals:0.3.0',
      'org.example:mocks:1.0',
      'org.example:only-standalone:1.0',
    ]) {
      const [group, name, version] = id.split(':');
      const stem = `m2/${group.replace('.', '/')}/${name}/${version}/${name}-${version}`;
      files[`${stem}.pom`] =
        `<project><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></project>`;
      files[`${stem}.jar`] = jarOf({
        [`${name}.clj`]: id,
        [`ext/config/conf.d/${name}.conf.erb`]: 'user: <%= EZBake::Config[:user] %>',
      });
    }
    return files;
  }

  test('builds the same packages as its project.clj, for each profile list', async () => {
    const project = scratch({
      ...LEDGER,
      ...repository(),
      'resources/ext/cli/audit.erb': '#!/bin/sh\necho <%= EZBake::Config[:project] %>\n',
      'ezbake/config/services.d/ledger.cfg': 'ledger.core/service\n',
    });
    const env = { PATH: process.env.PATH, HOME: scratch(), SOURCE_DATE_EPOCH: `${TIME}`, PE_VER: '2026.1' };
    async function buildAll() {
      const results = [];
      for (const profiles of [[], ['ezbake'], ['fips'], ['ezbake', 'fips'], ['ezbake', 'pe']]) {
        const options = { project, profiles, env, repositories: [join(project, 'm2')], offline: true };
        const { packages } = await build({ ...options, targets: ['deb'], check: false });
        results.push(packages.map(({ sha256 }) => sha256));
      }
      return results;
    }
    const before = await buildAll();
    expect(new Set(before.flat()).size).toBe(5);
    const { warnings } = await init(project, { from: 'project.clj' });
    expect(warnings).toEqual([expect.stringContaining('not gathered'), expect.stringContaining('reads LEDGER_PUBLIC')]);
    expect(await buildAll()).toEqual(before);
  });

  test('keeps what each profile means beside the others', async () => {
    const files = {
      'project.clj':
        defproject(`:dependencies [[a "1.10"]] :lein-ezbake {:vars {:user "one" :open-file-limit 9 :start-after []}}
        :profiles {:two {:dependencies [[a "2"]] :lein-ezbake {:vars {:user "two" :start-after ["x"]}}}
                   :back {:dependencies [[a "1.10"]] :lein-ezbake {:vars {:user "one" :start-after ^:replace ["y"]}}}
                   :bare {:lein-ezbake {:vars ^:replace {:group "null"}}}
                   :none {:dependencies ^:replace []}
                   :both [:two :bare]
                   :broken {:name ~(launch!)}}`),
    };
    const folder = scratch(files);
    const { warnings } = await init(folder, { from: 'project.clj' });
    expect(warnings).toEqual([expect.stringContaining('project.clj:8: the profile "broken" is left out')]);
    for (const profiles of [['two', 'back'], ['both'], ['bare', 'two'], ['two', 'none']]) {
      const [{ settings }, { settings: expected }] = [
        await loadLein({}, { folder, profiles }),
        await loadLein(files, { profiles }),
      ];
      expect([settings.vars, settings.dependencies.at(-1)]).toEqual([expected.vars, expected.dependencies.at(-1)]);
    }
  });

  test('names the profile lists that YAML cannot express', async () => {
    const keys =
      ':profiles {:a {:lein-ezbake {:vars {:start-after ["x"]}}} :b {:lein-ezbake {:vars {:start-after ^:displace ["y"]}}}}';
    const { warnings } = await init(scratch({ 'project.clj': defproject(keys) }), { from: 'project.clj' });
    expect(warnings).toEqual([expect.stringContaining('-p a,b: vars.start-after')]);
  });
});
