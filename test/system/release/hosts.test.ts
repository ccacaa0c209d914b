// A host goes from the release's package to today's, and back.
import { ezbakeOk } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import { argumentsOf, INSTALLERS, processesOf, provideRpmDependencies, putStandIn } from '../../support/linux-hosts.js';
import { packagesBy, released } from '../../support/release.js';
import { control, smallProject, standInOn, targetFor } from './small-project.js';

const TARGETS = ['deb', 'rpm', 'el-6', 'tar'];

let old, ours;
beforeAll(async () => {
  old = await packagesBy(released, smallProject('1.0.0'), TARGETS, ['--no-check']);
  ours = await packagesBy(ezbakeOk, smallProject('2.0.0'), TARGETS, ['--no-check']);
});

describe.each([
  ['deb', 'systemd'],
  ['rpm', 'systemd'],
  ['deb', 'sysv'],
  ['rpm', 'sysv'],
  ['tar', 'systemd'],
])('a %s under %s', (format, init) => {
  const target = targetFor(init, format);
  const defaults = `${INSTALLERS[format === 'rpm' ? 'rpm' : 'deb'].defaults}/small`;
  let host, uid;

  async function install(packages) {
    const file = await host.put(packages[target]);
    if (format === 'tar') return host.sh(`cd "$(mktemp -d)"; tar -xf ${file}; ./*/install.sh`);
    return host.sh(INSTALLERS[format].install(format === 'rpm' ? `--oldpackage ${file}` : file));
  }

  beforeAll(async () => {
    host = await bootHost(init);
    await putStandIn(host);
    if (format === 'rpm') await provideRpmDependencies(host, [old[target], ours[target]]);
    await install(old);
    await host.sh(`
      echo 'mine: true' >>/etc/small/conf.d/edited.conf
      sed -i 's/^JAVA_ARGS="/&-Dedited=yes /' ${defaults}
      echo 'OWN_VARIABLE="two words"' >>${defaults}
      echo kept >/var/lib/small/data
      ${init === 'systemd' ? 'systemctl enable small' : ''}
      ${control(init, format, 'start')}`);
    uid = await host.sh('id -u small');
  });
  afterAll(() => host?.halt());

  test.each([
    ["to today's package", '2.0.0', () => ours],
    ["back to the release's", '1.0.0', () => old],
    ["to today's again", '2.0.0', () => ours],
  ])('%s: the service is restarted, and edits and data are kept', async (_, version, packages) => {
    const before = await standInOn(host);
    await install(packages());
    const pid = await standInOn(host);
    expect(pid).toMatch(/^\d+$/);
    expect(pid).not.toBe(before);
    expect(await argumentsOf(host, pid)).toContain('-Dedited=yes');
    expect(await host.sh('cat /var/lib/small/environment')).toMatch(/^OWN_VARIABLE=two words$/m);
    expect(await host.sh('cat /etc/small/conf.d/{edited,untouched}.conf /var/lib/small/data')).toBe(
      `edited: "1.0.0"\nmine: true\nuntouched: "${version}"\nkept`,
    );
    expect(await host.sh('id -u small; small --version; small show')).toBe(
      `${uid}\nsmall version: ${version}\n/etc/small/conf.d`,
    );
    await host.sh(`${control(init, format, 'reload')}; ${control(init, format, 'status')}`);
    expect(await standInOn(host)).toBe(pid);
    if (init === 'systemd') expect(await host.sh('systemctl is-enabled small')).toBe('enabled');
  });

  // A tarball has no way to uninstall.
  if (format === 'tar') return;

  test('removal then leaves no process and none of the program', async () => {
    await host.sh(INSTALLERS[format].remove('small'));
    expect(await processesOf(host, 'small')).toBe('');
    expect(await host.sh('find /usr -path "*/small*"; cat /var/lib/small/data')).toBe('kept');
  });
});
