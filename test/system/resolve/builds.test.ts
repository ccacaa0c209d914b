// Remote repositories as the command uses them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ezbake, ezbakeOk } from '../../support/cli.js';
import { mavenServer } from '../../support/maven-server.js';
import { jarOf, repositoryFiles } from '../../support/maven.js';
import { scratch } from '../../support/scratch.js';

const files = repositoryFiles({
  'a:1': { needs: ['x:[1,)'], jar: jarOf({ 'a.txt': 'a', 'ext/config/conf.d/a.conf': 'a: 1\n' }) },
  'x:1': { jar: jarOf({ 'x.txt': 'x' }) },
});
const BUILD = ['build', '-t', 'deb,rpm', '--no-check'];

function project(repositories) {
  const settings = {
    name: 'demo',
    version: '1.0.0',
    runtime: 'jar',
    vars: { 'main-class': 'demo.Main' },
    dependencies: ['g:a:1'],
  };
  return scratch({ 'ezbake.json': JSON.stringify({ ...settings, repositories }) });
}

const environment = (more = {}) => ({
  env: { XDG_CACHE_HOME: scratch(), SOURCE_DATE_EPOCH: '1767323045', no_proxy: '*', ...more },
});
const results = (folder) =>
  ['output/SHA256SUMS', 'ezbake.lock'].map((file) => readFileSync(join(folder, file), 'utf8'));

test('cold builds that share a cache, after one was killed, equal the build from the folder', async () => {
  const fromFolder = project([]);
  await ezbakeOk(fromFolder, [...BUILD, '--repository', scratch(files)], environment());

  let victim;
  const intercept = (_, response, path) =>
    victim && path.endsWith('a-1.jar') && (response.writeHead(200).write('PK', () => victim.kill('SIGKILL')), true);
  const { url } = await mavenServer(files, { intercept });
  const [shared, folders, args] = [environment(), [project([]), project([])], [...BUILD, '--repository', url]];
  victim = ezbake(folders[0], args, shared);
  expect((await victim).signal).toBe('SIGKILL');
  victim = undefined;

  await Promise.all(folders.map((folder) => ezbakeOk(folder, args, shared)));
  for (const folder of folders) expect(results(folder)).toEqual(results(fromFolder));
});

test('credentials reach no output, staged file, lock or cache', async () => {
  const server = await mavenServer(files);
  const folder = project([{ url: server.url, 'username-env': 'REPO_USER', 'password-env': 'REPO_PASSWORD' }]);
  const options = environment({ REPO_USER: 'ops', REPO_PASSWORD: 'hunter2' });
  const { all } = await ezbakeOk(folder, ['stage'], { ...options, all: true });
  const token = btoa('ops:hunter2');
  expect(server.requests[0].headers.authorization).toBe(`Basic ${token}`);
  const written = [folder, options.env.XDG_CACHE_HOME]
    .flatMap((root) => readdirSync(root, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => parentPath + name + readFileSync(join(parentPath, name), 'latin1'));
  const { stdout: history } = await execa('git', ['log', '-p'], { cwd: join(folder, 'target/staging') });
  expect([all, history, ...written].filter((text) => text.includes('hunter2') || text.includes(token))).toEqual([]);
});

test('credentials in a URL are refused with their line, and not repeated', async () => {
  const { url, requests } = await mavenServer(files);
  const secret = url.replace('//', '//ops:hunter2@');
  for (const [repositories, args, place] of [
    [[secret], [], 'ezbake.json:1'],
    [[{ url: secret }], [], 'ezbake.json:1'],
    [[], ['--repository', secret], '--repository'],
  ]) {
    const { exitCode, stderr } = await ezbake(project(repositories), ['stage', ...args], environment());
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining(place)]);
    expect(stderr).toContain('username-env');
    expect(stderr).not.toContain('hunter2');
  }
  expect(requests).toEqual([]);
});
