import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PARALLEL_DOWNLOADS } from '../../../../src/resolve/repository/downloader.js';
import { proxyFor } from '../../../../src/resolve/repository/proxy.js';
import { listen, mavenServer } from '../../../support/maven-server.js';
import { failureOf, repositoryFiles, resolveIn } from '../../../support/maven.js';
import { scratch } from '../../../support/scratch.js';

const JAR = 'g/a/1/a-1.jar';
const files = repositoryFiles({ 'a:1': { needs: ['x:[1,)'], jar: 'the whole jar' }, 'x:1': [], 'x:2+b': [] });
const NAMES = ['a:1', 'x:2+b'];
const basic = (secret) => `Basic ${btoa(secret)}`;

function client(env = {}) {
  const cache = scratch();
  const all = { XDG_CACHE_HOME: cache, EZBAKE_HTTP_BACKOFF: '0.001', EZBAKE_HTTP_RETRIES: '2', ...env };
  return {
    resolve: (repositories, { folder = scratch(), dependencies = ['g:a:1'], ...options } = {}) =>
      resolveIn(folder, { repositories: [repositories].flat(), dependencies }, { env: all, ...options }),
    cached: () => readdirSync(cache, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()),
  };
}

/** A server that answers the first `times` requests for `target` in its own way. */
function faultyServer(fault, times = Infinity, target = JAR) {
  return mavenServer(files, {
    intercept: (request, response, path) => path === target && times-- > 0 && (fault(response, request), true),
  });
}

describe('the cache', () => {
  test('serves a locked build without a request, whichever repository had the files', async () => {
    const servers = [await mavenServer({}), await mavenServer(files)];
    const { resolve } = client();
    const [urls, folder] = [servers.map(({ url }) => url), scratch()];
    const { progress } = await resolve(urls, { folder });
    expect(progress).toContainEqual(expect.stringMatching(/^Downloading a-1\.jar/));
    for (const { requests } of servers) requests.length = 0;
    expect((await resolve(urls, { folder })).names).toEqual(NAMES);
    expect(servers.flatMap(({ requests }) => requests)).toEqual([]);
  });

  test('does not remember that nobody had a file', async () => {
    const { url } = await faultyServer((response) => response.writeHead(404).end(), 1);
    const { resolve } = client();
    await expect(resolve(url)).rejects.toThrow(`Looked for:\n    ${url}/${JAR}`);
    expect((await resolve(url)).names).toEqual(NAMES);
  });

  test('is all that --offline uses', async () => {
    const server = await mavenServer(files);
    const { resolve } = client();
    await expect(resolve(server.url, { offline: true })).rejects.toThrow(/not in the cache, and --offline is set/);
    expect(server.requests).toEqual([]);
    await resolve(server.url);
    server.requests.length = 0;
    expect((await resolve(server.url, { offline: true })).names).toEqual(NAMES);
    expect(server.requests).toEqual([]);
  });

  test('can be filled by several builds at once', async () => {
    const { url } = await mavenServer(files);
    const { resolve, cached } = client();
    for (const { names } of await Promise.all([1, 2, 3, 4].map(() => resolve(url)))) expect(names).toEqual(NAMES);
    expect(
      cached()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['a-1.jar', 'a-1.pom', 'maven-metadata.xml', 'x-2+b.jar', 'x-2+b.pom']);
  });

  test('says so when it cannot be written', async () => {
    const { url } = await mavenServer(files);
    await expect(client({ XDG_CACHE_HOME: join(scratch({ file: '' }), 'file') }).resolve(url)).rejects.toThrow(
      /cannot be written[^]*XDG_CACHE_HOME/,
    );
  });

  test('a published file that differs from the lock is refused', async () => {
    const served = { ...files };
    const [{ url }, folder] = [await mavenServer(served), scratch()];
    await client().resolve(url, { folder });
    served[JAR] = 'another jar';
    await expect(client().resolve(url, { folder })).rejects.toThrow(/g:a 1 is not the file that was locked/);
  });
});

test('several files are downloaded at once, but not all', async () => {
  const names = Array.from({ length: 3 * PARALLEL_DOWNLOADS }, (_, index) => `n${index}:1`);
  const many = repositoryFiles({ 'a:1': names, ...Object.fromEntries(names.map((name) => [name, []])) });
  const [held, sockets] = [[], new Set()];
  const intercept = (request, response, path) => {
    sockets.add(request.socket);
    if (!path.endsWith('.jar') || held.length === PARALLEL_DOWNLOADS) return false;
    if (held.push(() => response.end(many[path])) === PARALLEL_DOWNLOADS) held.forEach((answer) => answer());
    return true;
  };
  expect((await client().resolve((await mavenServer(many, { intercept })).url)).names).toHaveLength(names.length + 1);
  expect(sockets.size).toBeLessThan(names.length);
});

describe.each([
  ['a 429', (response) => response.writeHead(429, { 'retry-after': '0' }).end(), /answered 429/],
  ['a 500', (response) => response.writeHead(500).end('oops'), /answered 500/],
  ['a dropped connection', (response) => response.destroy(), /connection was cut/],
  [
    'a cut body',
    (response) => response.writeHead(200, { 'content-length': 13 }).write('the', () => response.destroy()),
    /connection was cut/,
  ],
  ['a stall before the headers', () => {}, /sent nothing for 1 s[^]*EZBAKE_HTTP_TIMEOUT/, '1'],
  ['a stall in the body', (response) => response.writeHead(200).write('the'), /sent nothing for 1 s/, '1'],
  [
    'a wrong checksum',
    (response) => response.end('a damaged jar'),
    /its sha1 checksum is \w{40}, but the repository gives \w{40}/,
  ],
  ['a sign-in page', (response) => response.end('<!DOCTYPE html><p>Sign in'), /a web page in place of a-1\.jar/],
  ['an empty answer', (response) => response.end(), /sent nothing in place/],
])('%s', (...[, fault, message, timeout]) => {
  test('is tried again', async () => {
    const { artifacts, notes } = await client({ EZBAKE_HTTP_TIMEOUT: timeout }).resolve(
      (await faultyServer(fault, 1)).url,
    );
    expect(readFileSync(artifacts[0].roots[0], 'utf8')).toBe('the whole jar');
    expect(notes).toContainEqual(expect.stringMatching(/a-1\.jar: .*trying again/));
  });

  test('ends in a clear error and no cache entry if it lasts', async () => {
    const server = await faultyServer(fault);
    const { resolve, cached } = client({ EZBAKE_HTTP_TIMEOUT: timeout, EZBAKE_HTTP_RETRIES: '1' });
    const error = await failureOf(resolve(server.url));
    expect(error.reason).toMatch(new RegExp(`^cannot download ${server.url}/${JAR}: .*tried 2 times`));
    expect(error.message).toMatch(message);
    expect(server.count(JAR)).toBe(2);
    expect(cached().filter(({ name }) => !/^x-|\.(pom|xml)$/.test(name))).toEqual([]);
  });
});

test('pauses double, or are as long as the server asks', async () => {
  const waits = ['0', '0', '1'];
  const { url } = await faultyServer((response) => response.writeHead(503, { 'retry-after': waits.shift() }).end(), 3);
  const { notes } = await client({ EZBAKE_HTTP_RETRIES: '3' }).resolve(url);
  expect(notes.map((note) => note.split(' in ').at(-1))).toEqual(['0.001 s', '0.002 s', '1 s']);
});

test('a setting that is no number is refused', async () => {
  await expect(client({ EZBAKE_HTTP_TIMEOUT: 'soon' }).resolve((await mavenServer(files)).url)).rejects.toThrow(
    /EZBAKE_HTTP_TIMEOUT is "soon"/,
  );
});

describe('checksums', () => {
  test.each(['sha256', 'sha512', 'md5'])('%s serves where there is no SHA-1', async (algorithm) => {
    const { url } = await mavenServer(
      { ...files, [`${JAR}.${algorithm}`]: '0'.repeat(32) },
      { checksums: [algorithm] },
    );
    await expect(client().resolve(url)).rejects.toThrow(`${JAR}: its ${algorithm} checksum`);
  });

  test('may come with a name, and their absence is noted once', async () => {
    const sum = 'MD5 (a-1.jar) = 900150983CD24FB0D6963F7D28E17F72\n';
    const { url } = await mavenServer({ ...files, [JAR]: 'abc', [`${JAR}.md5`]: sum }, { checksums: [] });
    expect((await client().resolve(url)).warnings).toEqual([expect.stringContaining('without a checksum')]);
  });
});

describe('credentials', () => {
  const env = { REPO_USER: 'ops', REPO_PASSWORD: 'hunter2' };
  const withLogin = (url) => ({ url, 'username-env': 'REPO_USER', 'password-env': 'REPO_PASSWORD' });
  const guarded = (expected = basic('ops:hunter2')) =>
    mavenServer(files, {
      intercept: ({ headers }, response) => headers.authorization !== expected && response.writeHead(401).end(),
    });

  test('go to their repository and no other', async () => {
    const [other, own] = [await mavenServer({}), await guarded()];
    expect((await client(env).resolve([other.url, withLogin(own.url)])).names).toEqual(NAMES);
    expect(new Set(other.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
  });

  test('a password alone is a bearer token', async () => {
    const { url } = await guarded('Bearer hunter2');
    expect((await client(env).resolve({ url, 'password-env': 'REPO_PASSWORD' })).names).toEqual(NAMES);
  });

  test.each([
    [(url) => url, env, /Give the repository username-env and password-env/],
    [withLogin, { REPO_USER: 'ops' }, /Set REPO_PASSWORD/],
    [withLogin, { ...env, REPO_USER: 'other' }, /Check the credentials in REPO_USER and REPO_PASSWORD/],
  ])('a 401 is not tried again, and says what to set (%#)', async (repository, variables, fix) => {
    const server = await guarded();
    const { message } = await failureOf(client(variables).resolve(repository(server.url)));
    expect(message).toMatch(/answered 401/);
    expect(message).toMatch(fix);
    expect(message).not.toContain('hunter2');
    expect(server.requests).toHaveLength(1);
  });

  test('follow a redirect within the host, but not to another port', async () => {
    const other = await mavenServer(files);
    const intercept = (_, response, path) =>
      response
        .writeHead(302, { location: path.startsWith('moved/') ? `${other.url}/${path.slice(6)}` : `/moved/${path}` })
        .end();
    const own = await mavenServer({}, { intercept });
    expect((await client(env).resolve(withLogin(own.url))).names).toEqual(NAMES);
    const sent = ({ requests }) => [...new Set(requests.map(({ headers }) => headers.authorization))];
    expect([sent(own), sent(other)]).toEqual([[basic('ops:hunter2')], [undefined]]);
  });
});

test.each([
  [`/${JAR}`, /redirected more than 10 times/],
  [import.meta.url, /redirected from http: to file:/],
])('a redirect without a good end is refused (%#)', async (location, message) => {
  const { url } = await faultyServer((response) => response.writeHead(301, { location }).end());
  await expect(client().resolve(url)).rejects.toThrow(message);
});

describe('proxies', () => {
  test('carry every request, with their own credentials, unless no_proxy names the host', async () => {
    const [server, proxy] = [await mavenServer(files), await mavenServer(files)];
    const http_proxy = proxy.url.replace('//', '//ops:p%40ss@');
    expect((await client({ http_proxy }).resolve(server.url)).names).toEqual(NAMES);
    expect(server.requests).toEqual([]);
    expect(proxy.requests[0]).toMatchObject({
      url: `${server.url}/g/a/1/a-1.pom`,
      headers: { 'proxy-authorization': basic('ops:p@ss') },
    });
    await client({ http_proxy, NO_PROXY: 'example.org, 127.0.0.1' }).resolve(server.url);
    expect([server.count(JAR), proxy.count(JAR)]).toEqual([1, 1]);
  });

  test.each([
    ['http', (_, response) => response.writeHead(407).end(), /proxy wants credentials/],
    ['https', (_, socket) => socket.end('HTTP/1.1 407 No\r\n\r\n'), /proxy wants credentials/],
    ['https', (_, socket) => socket.on('error', () => {}).unref(), /sent nothing for 1 s \(through the proxy/],
  ])('that refuse or stall %s are named without their password', async (scheme, answer, message) => {
    const proxy = await listen(createServer(answer).on('connect', answer));
    const env = {
      HTTP_PROXY: proxy.replace('//', '//ops:hunter2@'),
      EZBAKE_HTTP_TIMEOUT: '1',
      EZBAKE_HTTP_RETRIES: '0',
    };
    const error = await failureOf(client(env).resolve((await mavenServer(files)).url.replace('http', scheme)));
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain('hunter2');
  });

  test.each([
    [{ https_proxy: 'secure:1', http_proxy: 'plain:2' }, 'http://secure:1'],
    [{ http_proxy: 'plain:2', no_proxy: 'ample.org,repo.example.org:8443' }, 'http://plain:2'],
    ...['*', '.example.org', 'example.org', '*.example.org', 'repo.example.org:443'].map((no_proxy) => [
      { http_proxy: 'plain:2', no_proxy },
      undefined,
    ]),
  ])('%j chooses %s', (env, uri) => {
    expect(proxyFor(new URL('https://repo.example.org/m2'), env)?.uri).toBe(uri);
  });
});
