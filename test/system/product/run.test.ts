import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { copyFixture, root } from '../../support/cli.js';

// Namespaces give the run a loopback and a /tmp of its own, and paths that an ordinary user can reach.
const AS_NOBODY = `ip link set lo up && mount --bind "$1" /mnt && mount --bind "$2" /srv && mount -t tmpfs tmp /tmp &&
  cd /srv && exec setpriv --reuid 65534 --regid 65534 --clear-groups node /mnt/bin/run.js run --offline`;

test.each([
  ['hello', '/', /^Hello, release engineer!$/, 0, []],
  ['trapperkeeper', '/greeter/hello/you', /^Hello, you!$/, 143, ['demo-access.log']],
])('run serves the %s example as an ordinary user, until Ctrl-C', async (name, path, answer, status, logs) => {
  const project = copyFixture(name);
  await execa('chown', ['-R', '65534:65534', project]);
  const running = execa('unshare', ['-mn', 'sh', '-c', AS_NOBODY, 'sh', root, project], {
    extendEnv: false,
    env: { PATH: process.env.PATH, HOME: '/nonexistent' },
    reject: false,
    all: true,
  });
  const ask = () =>
    execa('nsenter', ['-t', running.pid, '-n', 'curl', '-fs', `http://127.0.0.1:8080${path}`], { reject: false });
  let output = '';
  running.all.on('data', (piece) => (output += piece));
  try {
    while (running.exitCode === null && (!output.includes('Ctrl-C stops it') || (await ask()).failed)) await sleep(500);
    expect({ output, answer: (await ask()).stdout }).toMatchObject({ answer: expect.stringMatching(answer) });
    expect(readdirSync(`/proc/${running.pid}/root/tmp`)).toEqual([]);
  } finally {
    running.kill('SIGINT');
  }
  expect(await running).toMatchObject({ exitCode: status, all: expect.not.stringContaining('only an installed') });
  expect(readdirSync(join(project, 'target/run/logs'))).toEqual(expect.arrayContaining(logs));
  for (const log of logs) expect(readFileSync(join(project, 'target/run/logs', log), 'utf8')).toContain(path);
});
