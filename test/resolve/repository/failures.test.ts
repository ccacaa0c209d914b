import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mavenServer } from '../../support/maven-server.js';
import { failureOf, repository, repositoryFiles, resolveFrom, resolveIn } from '../../support/maven.js';
import { scratch } from '../../support/scratch.js';

const RELEASES = { 'a:1': ['x:[1,2)'], 'x:1': [] };
const files = repositoryFiles(RELEASES);
const answering = (status, when = () => true) =>
  mavenServer(files, { intercept: (_, response, path) => when(path) && (response.writeHead(status).end(), true) });

function resolve(settings, { folder = scratch(), cache = scratch() } = {}) {
  const env = { XDG_CACHE_HOME: cache, EZBAKE_HTTP_RETRIES: '0' };
  return resolveIn(folder, { dependencies: ['g:a:1'], ...settings }, { env });
}

describe('field fault, "one repository fails a build that needs nothing from it"', () => {
  test.each([401, 403, 503])('a %i gets one warning, and the lock pins what the others gave', async (status) => {
    const folder = scratch();
    const { url } = await answering(status);
    const { names, warnings } = await resolve({ repositories: [url, repository(RELEASES)] }, { folder });
    expect(names).toEqual(['a:1', 'x:1']);
    expect(warnings).toEqual([expect.stringMatching(`${url}.*answered ${status}.*other repositories are used`)]);
    const { profiles } = JSON.parse(readFileSync(join(folder, 'ezbake.lock')));
    expect(Object.values(profiles)).toMatchObject([{ pins: { 'g:x:[1,2)': ['1'] } }]);
  });

  test('a server that gives no answer is not asked again', async () => {
    const server = await mavenServer(files, { intercept: (request) => (request.destroy(), true) });
    expect((await resolve({ repositories: [server.url, repository(RELEASES)] })).names).toEqual(['a:1', 'x:1']);
    expect(server.requests).toHaveLength(1);
  });

  test('an s3p:// repository matters only when no other has the file', async () => {
    const repositories = ['s3p://bucket/releases/', repository(RELEASES)];
    expect((await resolve({ repositories })).warnings).toEqual([expect.stringMatching(/s3p:.*reads only folders/)]);
    const { message } = await failureOf(resolve({ repositories, dependencies: ['g:private:1'] }));
    expect(message).toMatch(/cannot download s3p:\/\/bucket\/releases\/g\/private\/1\/.*mirrors/s);
  });

  test('a POM that was refused is not taken to be missing, unless its version loses', async () => {
    const { url } = await answering(401);
    const folder = repository({ 'a:1': ['x:1'], 'x:1': { pom: false }, 'x:2': [] });
    expect((await failureOf(resolve({ repositories: [folder, url] }))).message).toMatch(/x-1\.pom.*401.*Needed by/s);
    const { names } = await resolve({ repositories: [folder, url], dependencies: ['g:a:1', 'g:x:2'] });
    expect(names).toEqual(['a:1', 'x:2']);
  });

  test('a bucket that answers 403 for a checksum that it lacks can still be read', async () => {
    const { url } = await answering(403, (path) => !(path in files));
    const { names, warnings } = await resolve({ repositories: [url] });
    expect([names, warnings]).toEqual([['a:1', 'x:1'], [expect.stringContaining('without a checksum')]]);
  });
});

describe('a wrong checksum', () => {
  const damaged = () => mavenServer({ ...files, 'g/a/1/a-1.pom.sha1': '0'.repeat(40) });

  test('is an error though another repository has the file, or a lenient project has cached it', async () => {
    const [{ url }, cache] = [await damaged(), scratch()];
    const { warnings } = await resolve({ repositories: [{ url, checksum: 'warn' }] }, { cache });
    expect(warnings).toEqual([expect.stringMatching(/a-1\.pom: its sha1 checksum.*used all the same/)]);
    const strict = resolve({ repositories: [url, repository(RELEASES)] }, { cache });
    expect((await failureOf(strict)).message).toContain('its sha1 checksum');
  });

  test('is not looked for under checksum: ignore, which a repository can override', async () => {
    const { url, requests } = await damaged();
    expect((await resolve({ repositories: [url], checksum: 'ignore' })).warnings).toEqual([]);
    expect(requests.filter(({ path }) => path.endsWith('.sha1'))).toEqual([]);
    await failureOf(resolve({ repositories: [{ url, checksum: 'fail' }], checksum: 'ignore' }));
  });
});

test('the offline setting contacts nothing, and uses the cache', async () => {
  const [{ url, requests }, cache] = [await mavenServer(files), scratch()];
  const offline = () => resolve({ repositories: [url], offline: true }, { cache });
  expect((await failureOf(offline())).message).toContain('not in the cache, and "offline" is set');
  expect(requests).toEqual([]);
  await resolve({ repositories: [url] }, { cache });
  requests.length = 0;
  expect([(await offline()).names, requests]).toEqual([['a:1', 'x:1'], []]);
});

describe('pedantic', () => {
  const releases = { 'a:1': ['json:1'], 'b:1': ['json:2'], 'c:1': ['json:[1,)'], 'json:1': [], 'json:2': [] };

  test.each([
    [['g:a:1', 'g:b:1'], 'g:a:1 > g:json:1 wins over g:b:1 > g:json:2'],
    [['g:c:1'], 'g:c:1 > g:json:[1,) is a range'],
  ])('objects to %j, until the version is managed', async (dependencies, doubt) => {
    expect((await failureOf(resolveFrom(releases, dependencies, { pedantic: 'abort' }))).details).toEqual([doubt]);
    const { warnings } = await resolveFrom(releases, dependencies, { pedantic: 'warn' });
    expect(warnings).toEqual([expect.stringContaining(doubt)]);
    await resolveFrom(releases, dependencies, { pedantic: 'abort', 'managed-dependencies': ['g:json:2'] });
  });

  test('accepts that the higher version wins', async () => {
    expect((await resolveFrom(releases, ['g:b:1', 'g:a:1'], { pedantic: 'abort' })).names).toContain('json:2');
  });
});

test('the error for a missing transitive version names managed-dependencies', async () => {
  const { fix } = await failureOf(resolveFrom({ 'a:1': ['x:9'], 'x:1': [] }, ['g:a:1']));
  expect(fix).toContain('under managed-dependencies, as g:x:VERSION');
});
