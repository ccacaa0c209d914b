import { viewTarget } from '../../src/package/view.js';
import { silentReporter } from '../../src/support/reporter.js';
import { buildTree, smallTree } from '../support/packages.js';
import { makeProject, stageIt } from '../support/project.js';
import { openStagedTree } from '../../src/stage/staged-tree.js';

async function view(tree, target) {
  const warnings = [];
  const reporter = { ...silentReporter, warn: (message) => warnings.push(message) };
  const [service, termini] = await viewTarget(tree, target, { env: {}, reporter });
  const text = (ending) =>
    service.files
      .find(({ path }) => path.endsWith(ending))
      ?.read()
      .toString();
  return { ...service, termini, warnings, unit: text('demo.service'), logrotate: text('logrotate.d/demo') };
}
const staged = async (...args) => openStagedTree((await stageIt(makeProject(...args))).folder);

describe('what a platform cannot do', () => {
  let strict, plain;
  beforeAll(async () => {
    const settings = (vars) => ({ name: 'demo', runtime: 'exec', vars: { command: '/bin/sleep 9', ...vars } });
    strict = await staged(settings({ hardening: 'strict', capabilities: ['net_bind_service'] }));
    plain = await staged(settings());
  });

  test('is left out of the unit, with a warning', async () => {
    const { unit, warnings } = await view(strict, 'el-7');
    expect(unit).not.toMatch(/^(ProtectSystem|ReadWritePaths|SystemCallFilter|RuntimeDirectory\w*)=/m);
    expect(unit).toMatch(/^ExecStart=.*^PrivateTmp=true$/ms);
    expect(warnings).toEqual([
      expect.stringMatching(/^el-7: vars.capabilities needs systemd 229/),
      expect.stringMatching(/^el-7: systemd 219 is too old .*: ProtectSystem, ReadWritePaths, .*SystemCallFilter\.$/),
    ]);
  });

  test('is nothing for a plain service, or on a recent platform', async () => {
    expect((await view(plain, 'el-7')).warnings).toEqual([]);
    const { unit, warnings } = await view(strict, 'el-9');
    expect([unit, warnings]).toEqual([(await view(strict, 'rpm')).unit, []]);
  });

  test('includes rotating logs on el-6', async () => {
    const { logrotate, warnings } = await view(strict, 'el-6');
    expect([logrotate, ...warnings]).toEqual([
      undefined,
      expect.stringMatching(/no systemd.*: vars.capabilities, vars.hardening\.$/),
      expect.stringContaining('the logs are not rotated'),
    ]);
    expect((await view(strict, 'el-7')).logrotate).toContain('su demo demo');
  });

  test('includes growing pauses before systemd 254', async () => {
    const tree = smallTree({ files: { 'ext/debian/demo.service': '[Service]\n#RestartSteps=5\n' } });
    expect((await view(tree, 'debian-12')).unit).toBe('[Service]\n#RestartSteps=5\n');
    expect((await view(tree, 'debian-13')).unit).toBe('[Service]\nRestartSteps=5\n');
  });
});

test('a release that the table lacks gets a warning, until the project has a row for it', async () => {
  expect((await view(smallTree(), 'el-11')).warnings).toEqual([expect.stringContaining('built like el-10')]);
  expect((await view(smallTree({ settings: { platforms: { 'el-11': {} } } }), 'el-11')).warnings).toEqual([]);
});

test('a missing maintainer gets a warning where a package names one', async () => {
  const warnings = async (settings, target) => {
    const all = [];
    await buildTree(smallTree({ settings }), [target], { reporter: { ...silentReporter, warn: (m) => all.push(m) } });
    return all;
  };
  expect(await warnings({}, 'deb')).toEqual([expect.stringContaining('there is no maintainer')]);
  expect([await warnings({}, 'tar'), await warnings({ maintainer: 'A <a@example.org>' }, 'rpm')]).toEqual([[], []]);
});

describe('relations', () => {
  const files = { 'puppet/indirector/demo.rb': '' };

  test("the termini replace the old package's, and need the agent that the service does", async () => {
    const settings = { vars: { 'replaces-pkgs': [{ package: 'old', version: '2.0' }, { package: 'older' }] } };
    const tree = smallTree({ settings, files, hooks: { redhat: { dependencies: ['openvox-agent >= 8'] } } });
    const [deb, rpm] = ['old-termini (<< 2.0+), older-termini', 'old-termini <= 2.0, older-termini'];
    expect((await view(tree, 'deb')).termini.fields).toMatchObject({
      Replaces: deb,
      Conflicts: deb,
      Depends: 'puppet-agent',
    });
    expect((await view(tree, 'rpm')).termini.fields).toMatchObject({
      Obsoletes: rpm,
      Conflicts: rpm,
      Requires: 'openvox-agent',
    });
  });

  test('hooks written for lein-ezbake have the programs that its packages brought', async () => {
    const tree = smallTree();
    const from = (tools, file) => {
      const hooks = structuredClone(tree.manifest.hooks);
      for (const family of ['debian', 'redhat']) hooks[family].postinst = [{ file, lines: ['true'] }];
      return {
        ...tree,
        manifest: { ...tree.manifest, settings: { ...tree.manifest.settings, 'hook-tools': tools }, hooks },
      };
    };
    for (const each of [from(true, 'project.clj'), from(undefined, 'g:a!ext/ezbake.conf')]) {
      expect((await view(each, 'deb')).fields.Depends).toContain('adduser, procps');
      expect((await view(each, 'el-9')).fields.Requires).toMatch(/\/usr\/bin\/which, .*bash, .*procps/);
    }
    expect((await view(from(undefined, 'ezbake.yaml'), 'deb')).fields.Depends).not.toContain('procps');
  });

  test.each([
    ['deb', 'provides', 'aa (>= 1)'],
    ['deb', 'provides', 'aa | bb'],
    ['deb', 'conflicts', 'aa | bb'],
    ['rpm', 'provides', '(a or b)'],
    ['rpm', 'conflicts', '(a if b)'],
    ['el-7', 'conflicts', '(a and b)'],
  ])('%s refuses %s: %s', async (target, key, line) => {
    const tree = smallTree({ hooks: { debian: { [key]: [line] }, redhat: { [key]: [line] } } });
    await expect(view(tree, target)).rejects.toThrow(/^ezbake.yaml:7: .*Fix: /s);
  });

  test('an old rpm conflicts with each alternative, and recommends nothing', async () => {
    const tree = smallTree({ hooks: { redhat: { conflicts: ['(a or b < 2)'], recommends: ['c'] } } });
    const { fields, warnings } = await view(tree, 'el-7');
    expect([fields.Conflicts, fields.Recommends, fields.Suggests]).toEqual(['a, b < 2', undefined, undefined]);
    expect(warnings).toEqual([expect.stringMatching(/^ezbake.yaml:7: .*no "recommends"/)]);
  });
});

describe('what the files ask of a host', () => {
  const elf = (needs, more = {}) => ({ system: 'linux', cpu: 'amd64', bits: 64, needs, ...more });
  const native = {
    'lib/a': elf(['libc.so.6', 'libfoo-1.2.so.3'], { versions: { 'libc.so.6': ['GLIBC_2.34', 'GLIBC_2.4'] } }),
    'lib/b': elf(['libstdc++.so.6'], { versions: { 'libstdc++.so.6': ['GLIBCXX_3.4.29'] } }),
    'lib/for-musl': elf(['libc.musl-x86_64.so.1'], { optional: true }),
    'lib/a.exe': elf(['kernel32.dll'], { system: 'windows' }),
    'ext/build-scripts/tool': elf(['libonly-at-build.so.1']),
  };
  const treeOf = (needs, more = {}) => {
    const files = Object.fromEntries(Object.keys(native).map((path) => [path, '']));
    return smallTree({ ...more, settings: { runtime: 'exec', ...more.settings }, files, needs });
  };

  test('a deb depends on the packages that it knows, and names the other libraries', async () => {
    const { fields, warnings } = await view(treeOf({ native }), 'deb');
    expect(fields.Depends).toBe('libc6 (>= 2.34), libstdc++6 (>= 11)');
    expect(warnings).toEqual([
      expect.stringMatching(/^deb: lib\/a needs libfoo-1.2.so.3, .*hooks.debian.dependencies/),
    ]);
    const hooks = { debian: { dependencies: ['libfoo-1.2-3'] } };
    expect((await view(treeOf({ native }, { hooks }), 'deb')).warnings).toEqual([]);
  });

  test('a tarball names them all', async () => {
    const told = [];
    const reporter = { ...silentReporter, info: (message) => told.push(message) };
    await viewTarget(treeOf({ native, node: { range: '>=18' } }), 'tar', { env: {}, reporter });
    expect(told).toEqual(['tar: the host must have Node >=18, libc.so.6, libfoo-1.2.so.3, libstdc++.so.6.']);
  });

  test.each([
    ['deb', undefined, {}, 'nodejs'],
    ['deb', '18.0.0', {}, 'nodejs (>= 18.0.0)'],
    ['el-9', '18.0.0', {}, '(nodejs(engine) >= 18.0.0 or nodejs >= 2:18.0.0), nodejs'],
    ['deb', '18.0.0', { deb: { node: ['node20', 'node22'] } }, 'node20 | node22'],
    ['deb', '18.0.0', { deb: { node: [] } }, ''],
  ])('a Node service for %s from %s with %j needs "%s"', async (target, minimum, platforms, expected) => {
    const { fields } = await view(treeOf({ node: { minimum } }, { settings: { platforms } }), target);
    const all = (fields.Depends ?? fields.Requires ?? '').split(', ');
    expect(all.filter((name) => name.includes('node')).join(', ')).toBe(expected);
  });
});

test.each([
  ['debian-12', '1.0', 'demo_1.0-2+debian12_all.deb'],
  ['el-9', '1.0', 'demo-1.0-2.el9.noarch.rpm'],
  ['tar', '1.0', 'demo-1.0-2.tar.gz'],
  ['rpm', '1.0-SNAPSHOT', 'demo-1.0-0.2SNAPSHOT.2026.01.02T0304.noarch.rpm'],
])('the release is in the name for %s %s, and the epoch is not', async (target, version, fileName) => {
  expect((await view(smallTree({ settings: { version, release: '2', epoch: 3 } }), target)).fileName).toBe(fileName);
});
