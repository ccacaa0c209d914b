import { execa } from 'execa';
import { HOOK_KEYS } from '../../../src/project/schema/hooks.js';
import { renderLinux } from '../../support/linux.js';
import { scratch } from '../../support/scratch.js';

const awkward = ['-Da=two words', `-Db=it's "so"`, '-Dc=$HOME`id`%n*\\'];
const hooks = Object.fromEntries(HOOK_KEYS.map((key) => [key, ['if [[ $1 ]]; then', "echo 'a\\'", 'fi']]));
const scripts = ['echo "$1"'];

const VARIANTS = {
  defaults: {},
  everything: {
    name: 'pe-demo',
    description: '100% "odd" \\',
    hooks: { debian: hooks, redhat: hooks },
    vars: {
      'build-type': 'pe',
      'java-args': awkward,
      'bootstrap-source': 'services-d',
      'numeric-uid-gid': 52,
      'start-after': ['postgresql', '$time'],
      'start-before': ['nginx.service'],
      'auto-start': true,
      hardening: 'strict',
      'open-file-limit': 8192,
      env: { ODD: awkward.join('\n'), CACHE: '{{paths.data}}/cache' },
      'working-dir': '{{paths.data}}/100% odd',
      capabilities: ['net_bind_service', 'CAP_NET_RAW'],
      'reload-command': ['lib/reload', ...awkward],
      'restart-limit': 3,
      systemd: { Unit: { After: ['a.service', 'b.service'] }, Service: { PrivateTmp: 'true', TasksMax: '4915' } },
      'tmp-dir': '/srv/a "tmp"',
      'create-dirs': ['/srv/100% full', '/run/demo-sockets'],
      'redhat-postinst-install-triggers': [{ package: 'other', scripts }],
      'redhat-postinst-upgrade-triggers': [{ package: 'other', scripts }],
      'debian-interested-install-triggers': [{ 'interest-name': '/usr/lib/other', scripts }],
      'debian-activated-triggers': ['ours'],
    },
  },
  jar: { runtime: 'jar', layout: 'fhs', vars: { 'main-class': 'a.B$C', 'health-url': 'http://[::1]:80/?a=%20&b' } },
  exec: {
    runtime: 'exec',
    vars: { user: 'root', command: ['lib/run', ...awkward], 'health-url': 'https://localhost/up' },
  },
};

const rendered = Object.entries(VARIANTS).flatMap(([variant, settings]) =>
  Object.entries(renderLinux(settings, { files: ['demo.jar', 'ext/config/conf.d/a b.conf', 'puppet/a.rb'] })).map(
    ([path, text]) => [`${variant}/${path}`, text],
  ),
);

test('shellcheck is clean on every script that we render', async () => {
  const scriptsByText = new Map(
    rendered.filter(([, text]) => text.startsWith('#!')).map(([path, text]) => [text, path]),
  );
  const cwd = scratch(Object.fromEntries(rendered));
  expect(scriptsByText.size).toBeGreaterThan(30);
  const { all } = await execa('shellcheck', ['-f', 'gcc', ...scriptsByText.values()], {
    cwd,
    all: true,
    reject: false,
  });
  expect(all).toBe('');
});

test('systemd-analyze verify is clean on every unit that we render', async () => {
  const units = rendered.filter(([path]) => path.endsWith('.service'));
  // It wants each program to exist, and each unit to have a name of its own.
  const files = units.map(([, text], index) => [
    `unit${index}.service`,
    text.replace(/\/[\w/]+\/demo --init/g, '/bin/true'),
  ]);
  const cwd = scratch(Object.fromEntries(files));
  const names = files.map(([name]) => `./${name}`);
  const result = await execa('systemd-analyze', ['verify', '--recursive-errors=no', ...names], {
    cwd,
    all: true,
    reject: false,
  });
  expect(units).toHaveLength(8);
  expect([result.exitCode, result.all]).toEqual([0, '']);
});
