// Each example, built by its own tool, goes from `init` to answering on a host.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { manifestIn } from '../../../src/resolve/class-path.js';
import { copyFixture, ezbakeOk } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import { DEBIAN_REPOSITORY } from '../../support/leiningen.js';
import { buildPackages, eventually } from '../../support/linux-hosts.js';
import { installNode } from '../../support/node-package.js';
import { scratch } from '../../support/scratch.js';

let host;
beforeAll(async () => {
  host = await bootHost();
  await installNode(host);
});
afterAll(() => host?.halt());

async function buildWithMaven(cwd) {
  const local = scratch();
  await execa('cp', ['-rs', `${DEBIAN_REPOSITORY}/.`, local]);
  await execa('mvn', ['--offline', '--quiet', `-Dmaven.repo.local=${local}`, 'package'], { cwd });
}

/** Gives the project's folder. The example's own ezbake.yaml must be what `init` writes, but for comments and `prebuild`. */
async function serve(example, build, initArgs, name, port, answer) {
  const folder = copyFixture(example);
  const file = join(folder, 'ezbake.yaml');
  const kept = readFileSync(file, 'utf8').replace(/^(#|prebuild:).*\n/gm, '');
  rmSync(file);
  await build(folder);
  await ezbakeOk(folder, ['init', ...initArgs]);
  expect(readFileSync(file, 'utf8')).toBe(kept);
  await ezbakeOk(folder, ['check', '--strict', '--offline']);
  const { deb } = await buildPackages(folder, ['deb'], ['--offline']);
  await host.sh(`dpkg -i ${await host.put(deb)}; systemctl start ${name}`);
  await eventually(host, `curl -s 127.0.0.1:${port} | grep -q '${answer}'`);
  await host.sh(`dpkg --purge ${name}`);
  return { folder, deb };
}

test("a Maven project, whose jars are Maven's and in its order", async () => {
  const { folder } = await serve(
    'maven',
    buildWithMaven,
    ['--repository', DEBIAN_REPOSITORY],
    'shop',
    8081,
    'shop is open',
  );
  const [, ...libraries] = JSON.parse(readFileSync(join(folder, 'target/staging/ezbake.json'))).dependencies.artifacts;
  expect(libraries.map(({ name, version }) => `lib/${name}-${version}.jar`).join(' ')).toBe(
    manifestIn(join(folder, 'target/shop-1.0.0.jar')).get('class-path'),
  );
});

test('a jar with lib/', async () => {
  await serve('jar', (cwd) => execa('./build.sh', { cwd }), [], 'greeter', 8084, 'from a library');
});

test('an npm package, which depends on Node', async () => {
  const { deb } = await serve('node', () => {}, [], 'notice-board', 8082, 'Nothing new');
  expect((await execa('dpkg', ['-f', deb, 'Depends'])).stdout).toContain('nodejs (>= 18.0.0)');
});

test("a native program, which has this machine's CPU and depends on its C library", async () => {
  const build = (cwd) => execa('cc', ['-o', 'doorbell', 'doorbell.c'], { cwd });
  const { deb } = await serve('native', build, [], 'doorbell', 8083, 'Ding dong');
  expect(basename(deb)).toBe(`doorbell_0.1.0-1_${(await execa('dpkg', ['--print-architecture'])).stdout}.deb`);
  expect((await execa('dpkg', ['-f', deb, 'Depends'])).stdout).toMatch(/libc6 \(>= /);
});

test('a Leiningen project', async () => {
  const folder = copyFixture('leiningen');
  await ezbakeOk(folder, ['init', '--offline']);
  expect(existsSync(join(folder, 'ezbake.yaml'))).toBe(true);
  const { deb } = await buildPackages(folder, ['deb'], ['--offline']);
  await host.sh(`dpkg -i ${await host.put(deb)}; systemctl start bell`);
  await eventually(host, 'journalctl -u bell | grep Ding || grep -r Ding /var/log/puppetlabs/bell');
});
