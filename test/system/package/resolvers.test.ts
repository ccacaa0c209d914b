// What real package managers make of the headers.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { ezbake } from '../../support/cli.js';
import { buildPackages, emptyRpm } from '../../support/linux-hosts.js';
import { buildTree, smallTree } from '../../support/packages.js';
import { scratch } from '../../support/scratch.js';

const sh = async (script, cwd) => (await execa('bash', ['-ec', script], { cwd, all: true })).all;

/** Each prints what it would install from the repository in the current folder, and from no other. */
const RESOLVERS = {
  dnf: `dnf --installroot="$PWD/dnf" --releasever=9 --setopt=reposdir=/nonexistent --repofrompath="r,file://$PWD/repo" \
    --nogpgcheck --assumeno install demo || :`,
  zypper: `zypper() { command zypper --root "$PWD/zypper" --non-interactive --no-gpg-checks "$@"; }
    zypper addrepo "file://$PWD/repo" r; zypper install --dry-run demo`,
};

describe('fault "dnf and zypper install Java 8 for Java 17 classes"', () => {
  const project = scratch({
    'ezbake.yaml':
      'name: demo\nversion: 1.0.0\nruntime: jar\nrepositories: []\ndependencies: [{path: app}]\nvars: {main-class: Main}\n',
    'Main.java': 'public class Main { public static void main(String[] args) {} }',
  });
  const stubs = scratch();
  beforeAll(async () => {
    await sh('javac --release 17 -d app Main.java', project);
    const base = 'Provides: /bin/sh /usr/sbin/useradd bash coreutils grep util-linux tzdata-java';
    const javas = ['1.8.0', 11, 17, 21, 25].map((version) => emptyRpm(`java-${version}-openjdk-headless`, '1'));
    for (const rpm of await Promise.all([emptyRpm('base', '1', [base]), ...javas]))
      cpSync(rpm, join(stubs, basename(rpm)));
  });

  test.each([
    [[], 17],
    [['--set', 'vars.java-versions=[11,21,17,25]'], 21],
  ])('with %j, both install Java %i', async (flags, best) => {
    const { 'el-9': rpm } = await buildPackages(project, ['el-9'], flags);
    expect(await sh(`rpm -qpR '${rpm}'`)).not.toMatch(/java-(1.8.0|11)-/);
    const folder = scratch();
    await sh(`cp -r '${stubs}' repo; cp '${rpm}' repo; createrepo_c -q repo`, folder);
    for (const [name, script] of Object.entries(RESOLVERS)) {
      const chosen = new Set((await sh(script, folder)).match(/java-[\d.]+-openjdk/g));
      expect([name, ...chosen]).toEqual([name, `java-${best}-openjdk`]);
    }
  });

  test('a target whose Javas are all too old is refused', async () => {
    const { exitCode, stderr } = await ezbake(project, ['build', '-t', 'el-7', '--no-check']);
    expect(exitCode).toBe(1);
    expect(stderr).toContain(
      'Main.class in demo.jar needs Java 17, and on el-7 the service can have only Java 11 or 8',
    );
  });
});

describe.each([
  ['deb', (file) => `dpkg --root="$PWD" --log=/dev/null --force-depends --refuse-downgrade -i '${file}'`],
  ['rpm', (file) => `rpm --root="$PWD" --force-debian --nodeps --noscripts -U '${file}'`],
])('a %s', (format, install) => {
  const build = async (settings, hooks) => {
    const files = { 'ext/debian/postinst': '', 'ext/redhat/post': '' };
    const tree = smallTree({ settings: { vars: { user: 'root', group: 'root' }, ...settings }, files, hooks });
    return (await buildTree(tree, [format])).paths[format];
  };

  test('is upgraded by a later release, and by a lower version with an epoch', async () => {
    const root = scratch({ 'var/lib/dpkg/status': '' });
    const query = {
      deb: 'dpkg-query --root="$PWD" -Wf \'${Version}\' demo',
      rpm: 'rpm --root="$PWD" -q --qf %{EVR} demo',
    }[format];
    const installed = [];
    for (const settings of [{}, { release: '2' }, { version: '0.9', epoch: 1 }, { release: '3' }]) {
      await sh(`${install(await build(settings))} || :`, root);
      installed.push(await sh(query, root));
    }
    expect(installed).toEqual(['1.0.0-1', '1.0.0-2', '1:0.9-1', '1:0.9-1']);
  });

  test('provides, conflicts and recommends', async () => {
    const file = await build(
      { epoch: 2 },
      {
        debian: { provides: ['web(=1.2), httpd'], conflicts: ['rival (<< 2)'], recommends: ['aa|bb'] },
        redhat: { provides: ['web = 1.2, httpd'], conflicts: ['rival < 2'], recommends: ['(aa or bb)'] },
      },
    );
    const [command, ...expected] = {
      deb: [
        `dpkg-deb -f '${file}' Provides Conflicts Recommends`,
        'Provides: web (= 1.2), httpd',
        'Conflicts: rival (<< 2)',
        'Recommends: logrotate, aa | bb',
      ],
      rpm: [
        `for kind in provides conflicts recommends; do rpm -qp --$kind '${file}' | paste -sd,; done`,
        'demo = 2:1.0.0-1,httpd,web = 1.2',
        'rival < 2',
        '(aa or bb),logrotate',
      ],
    }[format];
    expect((await sh(command)).split('\n')).toEqual(expected);
  });
});
