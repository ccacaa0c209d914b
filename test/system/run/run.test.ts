import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ezbake } from '../../support/cli.js';
import { makeProject } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const service = (script, vars = {}, files = {}) =>
  makeProject(
    { runtime: 'exec', layout: 'fhs', paths: ['app'], vars: { command: 'lib/app/serve', ...vars } },
    { 'app/serve': `#!/bin/sh\n${script}\n`, ...files },
  );

test('the service gets the launch of a host with local folders, and its exit status is ours', async () => {
  const project = service(
    'printf "%s\\n" "$PWD" "$CACHE" "$EXTRA" "$@"; cat "$CONFIG_DIR"/*.ini; echo ran >>"$DATA_DIR/runs"; exit 7',
    {
      command: ['lib/app/serve', '{{paths.config}}/a.ini', 'lib/app/serve'],
      env: { CACHE: '{{paths.data}}/cache' },
      'working-dir': '{{paths.data}}',
    },
    {
      'config/a.ini.hbs': 'log={{paths.logs}}/a.log\n',
      'config/b.ini': '# /etc/demo\nother=/var/lib/demos\nstore=/var/lib/demo/store\n',
      'app/ext/cli_defaults/cli-defaults.sh': 'export EXTRA=$INSTALL_DIR/extra\n',
      'app/ext/ezbake.conf': 'ezbake.foss.debian.pre-start-action: ["echo hook"]\n',
    },
  );
  const run = join(project, 'target/run');
  const { exitCode, stdout, stderr } = await ezbake(project, ['run', '--', '--help', '-q', 'two words']);
  expect(stdout.split('\n')).toEqual([
    ...[`${run}/data`, `${run}/data/cache`, `${run}/app/extra`],
    ...[`${run}/config/a.ini`, `${run}/app/lib/app/serve`, '--help', '-q', 'two words'],
    ...[`log=${run}/logs/a.log`, `# ${run}/config`, 'other=/var/lib/demos', `store=${run}/data/store`],
  ]);
  expect(stderr.match(/\S+ names \S+/g)).toEqual(['config/b.ini:3 names /var/lib/demo,']);
  expect(exitCode).toBe(7);

  await ezbake(project, ['run', '--from-stage']);
  expect(readFileSync(join(run, 'data/runs'), 'utf8')).toBe('ran\nran\n');
});

test.each([
  ['stops the service with SIGTERM', 'trap "echo stopped; exit 0" TERM', { exitCode: 0, stdout: 'stopped' }],
  ['kills a service that is not gone by the timeout', 'trap "" TERM', { exitCode: 137 }],
])('Ctrl-C %s, and leaves no child', async (_, trap, outcome) => {
  const project = service(`${trap}; sleep 600 & touch "$RUN_DIR/up"; wait`, {
    'stop-timeout': outcome.exitCode ? 1 : 60,
  });
  const running = ezbake(project, ['run']);
  while (!existsSync(join(project, 'target/run/run/up')) && running.exitCode === null) await sleep(20);
  running.kill('SIGINT');
  // A child that lived on would hold the output open, and this would never settle.
  expect(await running).toMatchObject(outcome);
});

test('a service that cannot start is not run, and a link out of the project is refused', async () => {
  const project = service('exit 0', { command: 'lib/app/missing' });
  expect((await ezbake(project, ['run'])).stderr).toContain('the service would not start, so it was not run');

  const outside = scratch();
  mkdirSync(join(project, 'target'), { recursive: true });
  symlinkSync(outside, join(project, 'target/run'));
  expect((await ezbake(project, ['run', '--no-check'])).stderr).toContain('a run writes nothing outside the project');
  expect(readdirSync(outside)).toEqual([]);
});
