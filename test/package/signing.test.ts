import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import * as openpgp from 'openpgp';
import { loadSigner } from '../../src/package/signing.js';
import { buildTree, smallTree } from '../support/packages.js';
import { hashesOf } from '../support/project.js';
import { scratch } from '../support/scratch.js';

const generate = (options) =>
  openpgp.generateKey({ userIDs: [{ name: 'Test key' }], date: new Date(1e12), ...options });
const locked = await generate({ passphrase: 'sesame', config: { s2kIterationCountByte: 0 } });
const folder = scratch({
  locked: locked.privateKey,
  windows: Buffer.from(`\uFEFF${locked.privateKey.replaceAll('\n', '\r\n')}`, 'utf16le'),
  public: locked.publicKey,
  cut: locked.privateKey.slice(0, 200),
  binary: (await generate({ format: 'binary' })).privateKey,
  expired: (await generate({ keyExpirationTime: 1 })).privateKey,
  v6: (await generate({ type: 'curve25519', config: { v6Keys: true } })).privateKey,
});
const env = { EZBAKE_SIGN_PASSPHRASE: 'sesame' };
const load = (name, options = { env }) => loadSigner(join(folder, name), options);
const secretLine = locked.privateKey.split('\n')[3];

test('the passphrase comes from the environment, or else from the prompt, and only for a locked key', async () => {
  const never = () => Promise.reject(new Error('asked'));
  const { fingerprint } = await load('locked', { env, askPassphrase: never });
  expect(await load('windows', { env: {}, askPassphrase: async () => 'sesame' })).toMatchObject({ fingerprint });
  expect(await load('binary', { env: {}, askPassphrase: never })).toMatchObject({ isRsa: false });
});

test.each([
  ['locked', {}, 'the key is locked'],
  ['locked', { EZBAKE_SIGN_PASSPHRASE: 'wrong' }, 'does not unlock'],
  ['public', env, 'only a public key'],
  ['cut', env, 'no OpenPGP key'],
  ['expired', env, 'cannot sign'],
  ['v6', env, 'version 6 key'],
  ['missing', env, 'cannot be read'],
])('the key file "%s" with %j is refused', async (name, env, message) => {
  await expect(load(name, { env })).rejects.toMatchObject({
    file: join(folder, name),
    reason: expect.stringContaining(message),
  });
});

test('no key material is shown, even where the key is given in place of its file', async () => {
  const error = await loadSigner(locked.privateKey, { env }).catch((thrown) => thrown);
  expect(error.reason).toContain('cannot be read');
  expect(inspect(error)).not.toContain(secretLine);
  expect(inspect(await load('locked'), { depth: null, showHidden: true })).not.toMatch(/private/i);
});

test('signed builds are reproducible, and an unsigned one leaves no stale signature', async () => {
  const [tree, signer] = [smallTree(), await load('locked')];
  const { output, signature } = await buildTree(tree, ['rpm', 'el-9'], { signer });
  expect(readFileSync(signature, 'utf8')).toMatch(/^-----BEGIN PGP SIGNATURE/);
  expect(hashesOf((await buildTree(tree, ['rpm', 'el-9'], { signer })).output)).toEqual(hashesOf(output));
  expect((await buildTree(tree, ['tar'], { output })).signature).toBeUndefined();
  expect(existsSync(signature)).toBe(false);
});
