import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pushArchive } from '../../../src/package/oci/push.js';
import { findCredentials } from '../../../src/resolve/image/credentials.js';
import { digestOf } from '../../../src/resolve/image/manifest.js';
import { describeReference, parseReference } from '../../../src/resolve/image/reference.js';
import { openSource } from '../../../src/resolve/image/source.js';
import { silentReporter as reporter } from '../../../src/support/reporter.js';
import { madeUpImage } from '../../support/images.js';
import { scratch } from '../../support/scratch.js';

const base64 = (text) => Buffer.from(text).toString('base64');
const BASIC = `Basic ${base64('user:sesame')}`;
const image = madeUpImage([{ a: 'a' }, { b: 'b' }]);
const servers = [];

/** `answer` gives a status, headers and a body. `seen` collects the Authorization headers. */
async function listen(answer) {
  const seen = new Set();
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    seen.add(headers.authorization);
    const [status, sent, body] = answer({
      method,
      headers,
      url: new URL(request.url, 'http://x'),
      body: await buffer(request),
    });
    response.writeHead(status, sent).end(body);
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { seen, host: `127.0.0.1:${server.address().port}` };
}

afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** As large registries are: one server grants tokens, and another holds the blobs. */
async function startRegistry(blobs, { realm } = {}) {
  const uploads = [];
  const tokens = await listen(({ headers, url, body }) => {
    const isKnown = headers.authorization === BASIC || String(body).includes('refresh_token=lasting');
    const asked = new URLSearchParams(String(body) || url.search);
    const isRight = asked.get('service') === 'test' && asked.get('scope').startsWith('repository:team/demo:pull');
    return isKnown && isRight ? [200, {}, '{"token":"granted"}'] : [401];
  });
  const store = await listen(({ method, url, body }) => {
    if (method !== 'PUT') return [200, {}, blobs.get(url.pathname.slice(1))];
    uploads.push(url.searchParams.get('state'));
    blobs.set(digestOf(body), body);
    return [digestOf(body) === url.searchParams.get('digest') ? 201 : 400];
  });
  const registry = await listen(({ method, headers, url, body }) => {
    const challenge = `Bearer realm="${realm ?? `http://${tokens.host}/token`}",service="test"`;
    if (headers.authorization !== 'Bearer granted') return [401, { 'www-authenticate': challenge }];
    const name = url.pathname.split('/').at(-1);
    if (method === 'POST') return [202, { location: `http://${store.host}/upload?state=s` }];
    if (method === 'PUT') return blobs.set(name, body).set(digestOf(body), body) && [201];
    return blobs.has(name) ? [307, { location: `http://${store.host}/${name}` }] : [404];
  });
  const name = `${registry.host}/team/demo:1`;
  const options = (entry = { auth: base64('user:sesame') }) => {
    const folder = scratch({ auth: JSON.stringify({ auths: { [registry.host]: entry } }) });
    return {
      reporter,
      env: { REGISTRY_AUTH_FILE: join(folder, 'auth'), XDG_CACHE_HOME: folder, EZBAKE_HTTP_RETRIES: '0' },
    };
  };
  return { name, options, uploads, tokens, store, registry };
}

async function pull(name, options) {
  const source = await openSource(name, '.', options);
  return source.root().then(source.manifest).finally(source.close);
}

test('a push sends what the registry lacks; the password reaches only the token service, and no secret the store', async () => {
  const { name, options, uploads, tokens, store, registry } = await startRegistry(
    new Map([...image.blobs].slice(1, 2)),
  );
  await pushArchive(join(scratch({ image: image.archive }), 'image'), parseReference(name), options());
  expect(uploads).toEqual(['s', 's']);
  expect((await pull(name, options())).file).toContain(image.digest.slice('sha256:'.length));
  expect([tokens, registry, store].map(({ seen }) => [...seen])).toEqual([
    [BASIC],
    [undefined, 'Bearer granted'],
    [undefined],
  ]);
});

test('a refresh token serves, a wrong password is not shown, and --offline reads only the cache', async () => {
  const { name, options, registry } = await startRegistry(
    new Map([...image.blobs, ['1', image.blobs.get(image.digest)]]),
  );
  await expect(pull(name, options({ username: 'user', password: 'wrong' }))).rejects.toThrow(
    /^(?!.*wrong).*401.*credentials/s,
  );
  const given = options({ identitytoken: 'lasting' });
  const pulled = await pull(name, given);
  registry.seen.clear();
  expect((await pull(`${name}@${image.digest}`, { ...given, offline: true })).file).toBe(pulled.file);
  await expect(pull(name, { ...given, offline: true })).rejects.toThrow('--offline is set');
  expect(registry.seen.size).toBe(0);
});

test('content with another digest is refused', async () => {
  const { name, options } = await startRegistry(new Map([[image.digest, Buffer.from('{}')]]));
  await expect(pull(`${name}@${image.digest}`, options())).rejects.toThrow('another digest');
});

test('a token service that is not reached through https is refused', async () => {
  const { name, options } = await startRegistry(new Map(), { realm: 'ftp://127.0.0.1/token' });
  await expect(pull(name, options())).rejects.toThrow('does not use https');
});

test.each([
  ['a.example/team/demo', 'team'],
  ['a.example/teams/demo', 'whole'],
  ['a.example:444/demo', undefined],
  ['b.a.example/demo', undefined],
  ['helped.example/demo', 'helped.example:secret'],
])('%s gets the credentials %s', async (name, expected) => {
  const auths = { 'https://a.example/v1/': { auth: base64('whole') }, 'a.example/team': { auth: base64('team') } };
  const folder = scratch({
    auth: JSON.stringify({ auths, credHelpers: { 'helped.example': 'test' } }),
    'docker-credential-test':
      '#!/bin/sh\nread -r host\necho "{\\"Username\\": \\"$host\\", \\"Secret\\": \\"secret\\"}"',
  });
  const found = await findCredentials(parseReference(name), { REGISTRY_AUTH_FILE: join(folder, 'auth'), PATH: folder });
  expect(found?.basic).toBe(expected && `Basic ${base64(expected)}`);
});

test('references are read as container engines read them', () => {
  const read = (text) => describeReference(parseReference(text));
  expect(read('debian:13')).toBe(read('library/debian:13'));
  expect(['localhost/a', 'host:5000/a/b:1'].map(read)).toEqual(['localhost/a', 'host:5000/a/b:1']);
  expect(() => read('Team/Demo')).toThrow('not an image reference');
  expect(() => read('https://user:sesame@a.example/a')).toThrow(/^(?!.*sesame)/);
});
