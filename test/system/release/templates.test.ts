// A project that overrides a template started from a copy of the release's, and still has that copy.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ezbakeOk, root } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import { INSTALLERS, processesOf, provideRpmDependencies, putStandIn } from '../../support/linux-hosts.js';
import { packagesBy, released, releaseRoot } from '../../support/release.js';
import { control, smallProject, standInOn, targetFor } from './small-project.js';

const folder = join(releaseRoot(), 'templates');
const ALL = readdirSync(folder, { recursive: true })
  .filter((file) => file.endsWith('.hbs'))
  .map((file) => file.slice(0, -'.hbs'.length))
  .sort();
const textOf = (name) => readFileSync(join(folder, `${name}.hbs`), 'utf8');

/** A copy that equals today's template changes nothing, so only the others are tried one by one. */
const CHANGED = ALL.filter((name) => {
  const today = join(root, 'templates', `${name}.hbs`);
  return !existsSync(today) || readFileSync(today, 'utf8') !== textOf(name);
});
const CHOICES = [['every template', ALL], ...CHANGED.map((name) => [name, [name]])];

/** Each copy ends in a comment, by which it is found in the staged tree. */
function overriding(names) {
  const comment = (name) => (name.endsWith('.wxs') ? '<!-- X -->' : name.endsWith('.cmd') ? 'rem X' : '# X');
  const marked = (name) => `${textOf(name)}${comment(name).replace('X', `own:${name}:`)}\n`;
  return smallProject('1.0.0', Object.fromEntries(names.map((name) => [`templates/${name}.hbs`, marked(name)])));
}

const STRICT = ['--set', 'vars.hardening=strict'];

function stagedTexts(project) {
  const staging = join(project, 'target/staging');
  return readdirSync(staging, { recursive: true })
    .filter((path) => !/^\.git\/|\.jar$/.test(path) && statSync(join(staging, path)).isFile())
    .map((path) => ({ file: join(staging, path), text: readFileSync(join(staging, path), 'utf8') }));
}

/** Stages with a given Java and with one that is searched for, and gives the copies that were used. */
async function usedBy(run, names) {
  const project = overriding(names);
  const used = new Set();
  for (const args of [STRICT, ['--set', 'vars.java-bin=null']]) {
    const { stderr } = await run(project, ['stage', ...args]);
    expect(stderr).not.toMatch(/is not used/);
    for (const { file, text } of stagedTexts(project)) {
      for (const [, name] of text.matchAll(/own:(\S+):/g)) used.add(name);
      const shell = /^#!.*?(\w*sh)$/m.exec(text.split('\n')[0])?.[1];
      if (shell && text.includes('own:')) await execa(shell, ['-n', file]);
    }
    if (used.size === names.length) break;
  }
  return [...used].sort();
}

test('the project brings every template of the release into use', async () => {
  expect(await usedBy(released, ALL)).toEqual(ALL);
});

test.each(CHOICES)('staging uses the copy of %s', async (_, names) => {
  expect(await usedBy(ezbakeOk, names)).toEqual(names);
});

/** Where each template runs. The first match counts. */
const PLACES = [
  [/^(windows|docker)\//, []],
  [/^linux\/(install|put)$/, ['tar systemd']],
  [/^sysv\/redhat$/, ['rpm sysv']],
  [/^sysv\//, ['deb sysv']],
  [/^systemd\//, ['deb systemd']],
  [/^redhat\//, ['rpm systemd']],
  [/^debian\//, ['deb systemd']],
  [/^linux\//, ['deb systemd', 'rpm sysv']],
  [/^cli\//, ['deb systemd', 'deb sysv']],
];
const placesOf = (name) => PLACES.find(([pattern]) => pattern.test(name))[1];

const CLEAN_UP = `
  systemctl stop small; pkill -KILL -u small; dpkg -P small; rpm --force-debian -e --noscripts small
  rm -rf /etc/small /var/lib/small /usr/share/small /var/tmp/small-hooks /etc/{default,sysconfig}/small
  systemctl reset-failed small`;

describe.each(['deb systemd', 'rpm systemd', 'tar systemd', 'deb sysv', 'rpm sysv'])('on a host: %s', (place) => {
  const [format, init] = place.split(' ');
  const target = targetFor(init, format);
  const choices = CHOICES.filter(([, names]) => names.some((name) => placesOf(name).includes(place)));
  let host;

  beforeAll(async () => {
    host = await bootHost(init);
    await putStandIn(host);
    if (format !== 'rpm') return;
    const packages = await packagesBy(ezbakeOk, smallProject(), [target], ['--no-check']);
    await provideRpmDependencies(host, [packages[target]]);
  });
  afterEach(() => host.attempt(CLEAN_UP));
  afterAll(() => host?.halt());

  test.each(choices)('with %s it installs, starts, reloads, upgrades, stops and goes', async (_, names) => {
    const packages = await packagesBy(ezbakeOk, overriding(names), [target], ['--no-check']);
    const file = await host.put(packages[target]);
    const install = {
      deb: INSTALLERS.deb.install(file),
      rpm: INSTALLERS.rpm.install(`--replacepkgs ${file}`),
      tar: `cd "$(mktemp -d)"; tar -xf ${file}; ./*/install.sh`,
    }[format];
    async function quietly(script) {
      const { exitCode, all } = await host.attempt(`set -e; ${script}`);
      expect({ exitCode, all }).toEqual({
        exitCode: 0,
        all: expect.not.stringMatching(/not found|unbound variable|syntax error|scriptlet failed/i),
      });
    }

    await quietly(`${install}; ${control(init, format, 'start')}`);
    const pid = await standInOn(host);
    expect(pid).toMatch(/^\d+$/);
    await quietly(`${control(init, format, 'reload')}; ${control(init, format, 'status')}; small start`);
    expect(await host.sh('cat /var/lib/small/restartcounter; small show')).toBe('2\n/etc/small/conf.d');
    expect(await standInOn(host)).toBe(pid);
    expect(await host.sh('cat /var/tmp/small-hooks')).toMatch(
      /^preinst\npostinst\npre-start-action\npost-start-action/,
    );

    await quietly(install);
    expect(await standInOn(host)).toMatch(new RegExp(`^(?!${pid}$)\\d+$`));
    await quietly('small stop');
    expect(await processesOf(host, 'small')).toBe('');

    if (format === 'tar') return;
    await quietly(control(init, format, 'start'));
    await quietly(INSTALLERS[format].remove('small'));
    expect(await processesOf(host, 'small')).toBe('');
  });
});
