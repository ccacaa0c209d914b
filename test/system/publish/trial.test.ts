import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { copyFixture, ezbake, ezbakeOk, startEzbake } from '../../support/cli.js';
import { containerEnv, HOST_IMAGE, makeHostImage } from '../../support/containers.js';
import { buildPackages } from '../../support/linux-hosts.js';
import { makeProject } from '../../support/project.js';
import { writeFiles } from '../../support/scratch.js';

const env = containerEnv();
const TEST = ['test', '--engine', 'podman', '--image', HOST_IMAGE, '-t', 'debian-12'];
const FOR_JVM = [
  'vars.java-args=-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
  // A busy machine must not fail the test.
  ...['vars.start-timeout', 'vars.reload-timeout', 'test.probe-timeout'].map((key) => `${key}=600`),
].flatMap((setting) => ['--set', setting]);
const JVM_TIMEOUT = 1_500_000;

const podman = async (...args) => (await execa('podman', args, { env })).stdout;
const containers = () => podman('ps', '--all', '--filter', 'name=ezbake-test-', '--format', '{{.Names}}');
const stepsOf = ({ stdout }) =>
  [...stdout.matchAll(/^(ok|FAILED) +(\w+)/gm)].map(([, mark, name]) => `${mark} ${name}`);
const passed = (names) => names.split(' ').map((name) => `ok ${name}`);

/** A service that is a shell script, which takes no JVM to boot. */
function script(body, settings = {}) {
  const vars = { command: 'lib/app/serve', ...settings.vars };
  const files = { 'app/serve': `#!/bin/bash\n${body}\n`, 'config/conf.d/demo.conf': 'port: 1\n' };
  return makeProject({ runtime: 'exec', paths: ['app'], ...settings, vars }, files);
}
const serve = (onReload = ':') => `trap '${onReload}' HUP\nwhile :; do sleep 0.2; done`;

beforeAll(() => makeHostImage(env), JVM_TIMEOUT);
afterEach(async () => expect(await containers()).toBe(''));

test(
  'the Trapperkeeper example passes',
  async () => {
    const probe = 'test.probes=[curl -fsS http://127.0.0.1:8080/status/v1/simple | grep -x running]';
    const result = await ezbakeOk(copyFixture('trapperkeeper'), [...TEST, ...FOR_JVM, '--set', probe], { env });
    expect(result.stdout).toContain('Passed: demo for debian-12');
    expect(stepsOf(result)).toEqual(passed('boot install start probe reload probe upgrade probe remove'));
  },
  JVM_TIMEOUT,
);

test(
  'an upgrade that a kept bootstrap.cfg breaks fails, though a fresh install works',
  async () => {
    const source = (services) => `(ns app (:require [puppetlabs.trapperkeeper.core :refer [defservice]]))\n${services}`;
    const folder = makeProject(
      {
        repositories: ['/usr/share/maven-repo'],
        dependencies: ['org.clojure:clojure:1.x', 'puppetlabs:trapperkeeper:debian', { path: 'app' }],
      },
      {
        'app/app.clj': source('(defservice front [])'),
        'config/bootstrap.cfg': 'app/front\n',
        'config/conf.d/global.conf': 'global: {}\n',
      },
    );
    const earlier = (await buildPackages(folder, ['debian-12'], FOR_JVM))['debian-12'];
    writeFiles(folder, {
      'app/app.clj': source('(defprotocol Store) (defservice store Store []) (defservice front [Store])'),
      'config/bootstrap.cfg': 'app/front\napp/store\n',
    });
    const upgrade = ['--set', 'version=2.0.0', '--upgrade-from', earlier];
    const result = await ezbake(folder, [...TEST, ...FOR_JVM, ...upgrade], { env });
    expect(stepsOf(result)).toEqual([...passed('boot install start reload boot install start'), 'FAILED upgrade']);
    expect(result.exitCode).toBe(1);
    expect(result.stderr).toContain("Service ':Store' not found");
    expect(result.stderr).toContain('A host that has edited /etc/puppetlabs/demo/bootstrap.cfg keeps');
  },
  JVM_TIMEOUT,
);

test('a service that dies at its start fails with its log, and --keep leaves the container', async () => {
  const folder = script('echo "no database" >"$LOG_DIR/own.log"; echo "giving up" >&2; exit 3');
  const result = await ezbake(folder, [...TEST, '--keep'], { env });
  const kept = await containers();
  const installed = await podman('exec', kept, 'dpkg-query', '--show', 'demo').finally(() => podman('rm', '-f', kept));
  expect([result.exitCode, ...stepsOf(result)]).toEqual([1, ...passed('boot install'), 'FAILED start']);
  expect(result.stderr).toMatch(/the service did not start.*giving up.*own\.log:\s+no database/s);
  expect(result.stderr).toContain(`podman exec -it ${kept} bash`);
  expect(installed).toBe('demo\t1.0.0-1+debian12');
});

test('a service that dies on a reload fails with its last words, though systemd starts it again', async () => {
  const result = await ezbake(script(serve('echo "cannot reread" >&2; exit 1')), TEST, { env });
  expect([result.exitCode, ...stepsOf(result)]).toEqual([1, ...passed('boot install start'), 'FAILED reload']);
  expect(result.stderr).toMatch(/failed on a reload.*cannot reread/s);
});

test('a probe that fails shows its output', async () => {
  const folder = script(serve(), { test: { probes: ['echo "no $((40 + 2))"; false'], 'probe-timeout': 5 } });
  const result = await ezbake(folder, TEST, { env });
  expect([result.exitCode, stepsOf(result).at(-1)]).toEqual([1, 'FAILED probe']);
  expect(result.stderr).toContain('no 42');
});

test.each([
  [
    'a process',
    'setsid -f setpriv --reuid demo sleep 999 </dev/null >/dev/null 2>&1',
    /processes are left.*sleep 999/s,
  ],
  ['no data', 'rm -rf /opt/puppetlabs/server/data/demo', /did not outlast/],
])('a package that restarts to reload, and leaves %s, fails at its removal', async (_, hook, message) => {
  const folder = script(serve(), { hooks: { debian: { prerm: [hook] } }, vars: { 'reload-command': 'restart' } });
  const result = await ezbake(folder, TEST, { env });
  expect(stepsOf(result)).toEqual([...passed('boot install start reload upgrade'), 'FAILED remove']);
  expect(result.stderr).toMatch(message);
});

test.each(['SIGINT', 'SIGKILL'])('%s leaves no container', async (signal) => {
  const running = startEzbake(script(serve()), TEST, { env });
  await once(running.stdout, 'data');
  expect(await containers()).not.toBe('');
  running.kill(signal);
  expect((await running).signal).toBe(signal);
  // Nothing can be done before SIGKILL, so the container goes just after it.
  for (let tries = 0; signal === 'SIGKILL' && tries < 120 && (await containers()); tries++) await sleep(500);
});

test('an image that cannot be had, or is of another family, is named', async () => {
  const folder = script(serve());
  const missing = await ezbake(folder, ['test', '--engine', 'podman', '--image', 'localhost/missing'], { env });
  expect(missing.stderr).toContain('podman could not start a container of localhost/missing');
  const foreign = await ezbake(folder, [...TEST.slice(0, -1), 'el-9'], { env });
  expect(foreign.stderr).toContain(`${HOST_IMAGE} has no dnf or yum or zypper`);
});
