import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { copyFixture, ezbake, ezbakeOk } from '../../support/cli.js';
import { containerEnv, HOST_ARCHIVE, makeHostImage } from '../../support/containers.js';
import { madeUpImage } from '../../support/images.js';
import { FIXED_TIME, makeProject } from '../../support/project.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const env = { ...containerEnv(), no_proxy: '*' };
const run = async (program, ...args) => (await execa(program, args, { env, stdin: 'ignore' })).stdout;
const manifestOf = async (...args) => JSON.parse(await run('skopeo', 'inspect', '--raw', ...args));
const digestOf = (...args) => run('skopeo', 'inspect', '--no-tags', '--format', '{{.Digest}}', ...args);
const archiveOf = (folder) => `oci-archive:${folder}/output/oci/demo-1.0.0.oci.tar`;
const TIMEOUT = 900_000;

describe('the image of the Trapperkeeper example', () => {
  const folder = copyFixture('trapperkeeper');
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  const git = (date, ...args) =>
    execa('git', [...identity, ...args], { cwd: folder, env: { GIT_COMMITTER_DATE: date } });
  const quick = 'vars.java-args=-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
  const flags = ['build', '-t', 'oci', '--set', `vars.docker.base-image=oci-archive:${HOST_ARCHIVE}`, '--set', quick];
  let first;

  beforeAll(async () => {
    await makeHostImage(env);
    await git('', 'init');
    await git('1700000000 +0000', 'commit', '--allow-empty', '-m', 'Begin');
    await ezbakeOk(folder, flags, { env });
    first = await manifestOf(archiveOf(folder));
  }, TIMEOUT);

  test(
    'answers under podman as the service user, and stops on SIGTERM',
    async () => {
      const container = await run('podman', 'run', '--detach', '--pull=missing', archiveOf(folder));
      const inside = (...args) => run('podman', 'exec', container, ...args);
      const isRunning = async () => (await run('podman', 'inspect', '-f', '{{.State.Running}}', container)) === 'true';
      try {
        let answer;
        for (; answer !== 'running' && (await isRunning()); await sleep(2000)) {
          answer = await inside('curl', '--silent', 'http://127.0.0.1:8080/status/v1/simple').catch(() => undefined);
        }
        expect(answer ?? (await run('podman', 'logs', container))).toBe('running');
        expect(await inside('ps', '-o', 'user:4=,comm=', '-p', '1')).toBe('demo java');
        const folders = ['/opt/puppetlabs/server/data/demo', '/etc/puppetlabs/demo', '/tmp'];
        expect(await inside('stat', '-c', '%U %a', ...folders)).toBe('demo 770\ndemo 750\nroot 1777');
        await run('podman', 'stop', '--time', '120', container);
        expect(await run('podman', 'logs', container)).toContain('Finished shutdown sequence');
      } finally {
        await run('podman', 'rmi', '--force', await run('podman', 'inspect', '-f', '{{.Image}}', container));
      }
    },
    TIMEOUT,
  );

  test(
    'a commit that changes config makes one small new layer',
    async () => {
      writeFiles(folder, { 'config/conf.d/more.conf': 'more: 1\n' });
      await git('1800000000 +0000', 'commit', '--allow-empty', '-m', 'Change the config');
      await ezbakeOk(folder, flags, { env });
      const { layers } = await manifestOf(archiveOf(folder));
      expect(layers.map(({ digest }, index) => digest === first.layers[index].digest)).toEqual([
        true,
        true,
        true,
        false,
      ]);
      expect(layers.at(-1).size).toBeLessThan(50_000);
    },
    TIMEOUT,
  );
});

describe('with a registry that wants a password', () => {
  const home = scratch();
  const base = join(scratch({ base: madeUpImage([{ 'bin/sh': 'a shell' }], ['amd64', 'arm64']).archive }), 'base');
  const remote = (name) => ['--tls-verify=false', `docker://${host}/${name}`];
  const upload = (from, name) =>
    run('skopeo', 'copy', '--all', '--dest-tls-verify=false', from, `docker://${host}/${name}`);
  const project = () =>
    makeProject(
      {
        runtime: 'exec',
        paths: ['app'],
        targets: ['oci'],
        vars: { command: 'lib/app/serve', docker: { 'base-image': `${host}/base:1` } },
      },
      { 'app/serve': '#!/bin/sh\n' },
    );
  const build = (folder, args = [], more = {}) =>
    ezbake(folder, ['build', ...args], { env: { ...env, ...FIXED_TIME, ...more } });
  let registry, host;

  beforeAll(async () => {
    const config = {
      version: '0.1',
      storage: { filesystem: { rootdirectory: join(home, 'store') } },
      http: { addr: '127.0.0.1:0' },
      auth: { htpasswd: { realm: 'test', path: join(home, 'htpasswd') } },
    };
    writeFiles(home, {
      config: JSON.stringify(config),
      htpasswd: await run('htpasswd', '-nbB', '-C', '4', 'user', 'sesame'),
    });
    registry = execa('docker-registry', ['serve', join(home, 'config')], { reject: false, stdout: 'ignore' });
    host = await new Promise((found) =>
      registry.stderr.on('data', (text) => /listening on/.test(text) && found(/127\.0\.0\.1:\d+/.exec(text)[0])),
    );
    await run('skopeo', 'login', '--tls-verify=false', '-u', 'user', '-p', 'sesame', host);
    await upload(`oci-archive:${base}`, 'base:1');
  });

  afterAll(async () => {
    registry.kill();
    await registry;
  });

  test('the base comes from it, two builds give one digest, and a push uploads only what it lacks', async () => {
    const [one, other] = [project(), project()];
    expect((await build(one, ['--push', `${host}/demo`])).stderr).toContain('uploading 3 of its 4 layers');
    expect((await build(other, [], { XDG_CACHE_HOME: scratch() })).exitCode).toBe(0);
    expect(await digestOf(...remote('demo:1.0.0'))).toBe(await digestOf(archiveOf(other)));
    const { manifests } = await manifestOf(...remote('demo:1.0.0'));
    expect(manifests.map(({ platform }) => platform.architecture)).toEqual(['amd64', 'arm64']);

    writeFiles(one, { 'config/conf.d/a.conf': 'a: 1\n' });
    expect((await build(one, ['--push', `${host}/demo:next`])).stderr).toContain('uploading 1 of its 4 layers');
    await run('skopeo', 'copy', '--all', '--src-tls-verify=false', `docker://${host}/demo:next`, `dir:${scratch()}`);
    await run('skopeo', 'copy', archiveOf(one).replace('oci-', 'docker-'), `dir:${scratch()}`);
  });

  test("the lock holds the base though its tag moves, here to an image with Docker's media types", async () => {
    const folder = project();
    await build(folder);
    const [locked, before] = [await digestOf(...remote('base:1')), await digestOf(archiveOf(folder))];
    expect(readFileSync(join(folder, 'ezbake.lock'), 'utf8')).toContain(locked);
    await run(
      'skopeo',
      'copy',
      '--format=v2s2',
      '--dest-tls-verify=false',
      `oci-archive:${base}`,
      `docker://${host}/base:1`,
    );
    expect((await build(folder, ['--frozen'], { XDG_CACHE_HOME: scratch() })).exitCode).toBe(0);
    expect(await digestOf(archiveOf(folder))).toBe(before);

    const fresh = project();
    await build(fresh);
    const { layers } = await manifestOf(archiveOf(fresh));
    expect(new Set(layers.map(({ mediaType }) => mediaType))).toEqual(
      new Set(['application/vnd.oci.image.layer.v1.tar+gzip']),
    );
  });

  test('without the password, the error says to log in', async () => {
    const { exitCode, stderr } = await build(project(), [], { REGISTRY_AUTH_FILE: join(home, 'none') });
    expect([exitCode, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`answered 401.*docker login ${host}`, 's')),
    ]);
  });
});
