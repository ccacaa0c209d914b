// Between two versions, every path changes from one of file, folder and link to another.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bootHost } from '../../support/host.js';
import { buildPackages, INSTALLERS, installScript, provideRpmDependencies } from '../../support/linux-hosts.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const KINDS = ['file', 'folder', 'link'];
const CHANGES = KINDS.flatMap((from) => KINDS.filter((to) => to !== from).map((to) => [from, to]));
const APP = '/usr/share/demo/lib/app';
const HOOKED = '/usr/share/demo/hooked';
const CONFIG = '/etc/demo/hooked';
const PLACES = [APP, '/etc/demo', HOOKED];
const named = (change) => `${change.join('-to-')} "[é]"`;

/** An install hook copies the app's files, so that paths which only hooks know are tried too, and links in config. */
function build(version) {
  const install = [HOOKED, CONFIG].map((path) => `cp -RP lib/app "$DESTDIR${path}"`);
  const folder = scratch({
    'ezbake.json': JSON.stringify({
      ...{ name: 'demo', version: String(version), runtime: 'exec', layout: 'fhs', repositories: [] },
      dependencies: [{ path: 'app' }],
      hooks: { debian: { install }, redhat: { install } },
      vars: { command: ['lib/app/run'] },
    }),
    'app/run': '#!/bin/sh\nexec sleep 1000\n',
  });
  for (const top of ['app', 'config']) {
    writeFiles(folder, { [`${top}/real/same`]: 'same', [`${top}/real/n`]: `real ${version}` });
    for (const change of CHANGES.filter((each) => top === 'app' || !each.includes('link'))) {
      const path = `${top}/${named(change)}`;
      const kind = change[version - 1];
      if (kind === 'file') writeFiles(folder, { [path]: `file ${version}` });
      if (kind === 'folder') writeFiles(folder, { [`${path}/same`]: 'same', [`${path}/deep/n`]: `folder ${version}` });
      if (kind === 'link') symlinkSync('real', join(folder, path));
    }
  }
  return buildPackages(folder, ['deb', 'rpm', 'tar'], ['--no-check']);
}

const LISTING = `find ${PLACES.join(' ')} -printf '%p %y %u %m %l\\n' | sort; grep -r . ${PLACES.join(' ')} | sort`;
const REMOVE = `dpkg -P demo; rpm --force-debian -e demo; rm -rf /usr/share/demo /etc/demo`;

let host, first, second;
beforeAll(async () => {
  [first, second] = [await build(1), await build(2)];
  host = await bootHost('sysv');
  await provideRpmDependencies(host, [first.rpm]);
});
afterEach(() => host.attempt(REMOVE));
afterAll(() => host?.halt());

describe.each(['deb', 'rpm', 'tar'])('%s', (format) => {
  async function install(packages) {
    const file = await host.put(packages[format]);
    const script = { deb: INSTALLERS.deb.install(file), rpm: INSTALLERS.rpm.install(`--oldpackage ${file}`) };
    const { exitCode, all } = await host.attempt(script[format] ?? installScript(file));
    expect({ exitCode, all }).toMatchObject({ exitCode: 0 });
    return all;
  }

  test('an upgrade and a downgrade leave just what a first install does', async () => {
    await install(second);
    const fresh = await host.sh(LISTING);
    await host.attempt(REMOVE);
    await install(first);
    const before = await host.sh(LISTING);
    await install(second);
    expect(await host.sh(LISTING)).toBe(fresh);
    await install(first);
    expect(await host.sh(LISTING)).toBe(before);
  });

  test("the administrator's edits, files and links are kept", async () => {
    await install(first);
    const edited = [
      `/etc/demo/${named(['file', 'folder'])}`,
      `${CONFIG}/${named(['file', 'link'])}`,
      `/etc/demo/${named(['folder', 'file'])}/same`,
      `${CONFIG}/${named(['folder', 'link'])}/deep/n`,
      `${APP}/${named(['folder', 'link'])}/added`,
    ];
    await host.sh(`${edited.map((path) => `echo mine >'${path}'`).join('; ')}
      rm -rf /srv/real; mv ${HOOKED}/real /srv/real; ln -s /srv/real ${HOOKED}/real`);
    expect(await install(second)).toMatch(/dpkg-bak|rpmsave|\.old/);
    expect(await host.sh(`grep -rlx mine ${PLACES.join(' ')} | wc -l`)).toBe(String(edited.length));
    expect(await host.sh(`cat '${CONFIG}/${named(['folder', 'link'])}/n'`)).toBe('real 2');
    expect(await host.sh(`readlink ${HOOKED}/real; cat /srv/real/n`)).toBe('/srv/real\nreal 2');
  });
});

test('a deb that fails as it unpacks puts the old paths back', async () => {
  await host.sh(INSTALLERS.deb.install(await host.put(first.deb)));
  const before = await host.sh(LISTING);
  const file = await host.put(second.deb);
  expect((await host.attempt(`truncate -s -200 ${file}; ${INSTALLERS.deb.install(file)}`)).exitCode).toBe(1);
  expect(await host.sh(LISTING)).toBe(before);
});
