import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { loadSigner } from '../../../src/package/signing.js';
import { buildTree, smallTree } from '../../support/packages.js';
import { scratch } from '../../support/scratch.js';

const home = scratch();
const options = { env: { GNUPGHOME: home, LC_ALL: 'C' }, all: true };
const gpg = (...args) =>
  execa('gpg', ['--batch', '--pinentry-mode', 'loopback', '--passphrase', 'sesame', ...args], options);

beforeAll(() => writeFileSync(join(home, 'gpg-agent.conf'), 's2k-count 65536\n'));
afterAll(() => execa('gpgconf', ['--kill', 'gpg-agent'], options));

describe.each([
  ['an RSA key', 'rsa2048', undefined],
  ['an Ed25519 key', 'ed25519', undefined],
  ['a subkey without its primary key', 'rsa2048', 'rsa2048'],
])('signed with %s from gpg', (name, algorithm, subkey) => {
  const database = scratch();
  const rpm = (...args) => execa('rpm', ['--dbpath', database, ...args], { ...options, reject: false });
  // With the number of signatures. el-7 takes only RSA.
  const rpms = [['el-9', 1], ...(algorithm.startsWith('rsa') ? [['el-7', 2]] : [])];
  let built, signer;

  beforeAll(async () => {
    const { stdout } = await gpg('--status-fd', '1', '--quick-generate-key', name, algorithm, subkey ? 'cert' : 'sign');
    const fingerprint = /KEY_CREATED \w (\w+)/.exec(stdout)[1];
    if (subkey) await gpg('--quick-add-key', fingerprint, subkey, 'sign');
    const [secret, published] = [join(database, 'secret.asc'), join(database, 'public.asc')];
    await gpg('--armor', '-o', secret, subkey ? '--export-secret-subkeys' : '--export-secret-keys', fingerprint);
    await gpg('--armor', '-o', published, '--export', fingerprint);
    expect((await rpm('--import', published)).all).toBe('');
    signer = await loadSigner(secret, { env: { EZBAKE_SIGN_PASSPHRASE: 'sesame' } });
    built = await buildTree(smallTree(), [...rpms.map(([target]) => target), 'deb'], { signer });
  });

  test.each(rpms)('rpm -K accepts the %s rpm, and rejects it after one byte changes', async (target, signatures) => {
    const file = built.paths[target];
    const { exitCode, all } = await rpm('-Kv', file);
    expect([exitCode, all.match(/SHA(256|512) Signature, key ID \w+: OK/g)?.length]).toEqual([0, signatures]);
    const bytes = readFileSync(file);
    for (const at of [bytes.indexOf('Service demo'), bytes.length - 20]) {
      const changed = join(scratch(), 'changed.rpm');
      writeFileSync(changed, Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1));
      expect(await rpm('-K', changed)).toMatchObject({ exitCode: 1, all: expect.stringContaining('NOT OK') });
    }
  });

  test("a signature's creation time is not marked critical", async () => {
    const { stdout } = await gpg('--list-packets', built.signature);
    expect(stdout).toMatch(/^\thashed subpkt 2 len 4 \(sig created 2\d{3}-/m);
    expect(stdout).not.toContain('critical');
  });

  test('gpg accepts a text with its signature around it, and gives the text back', async () => {
    const text = 'Suite: é\n- a dash\n';
    const file = join(scratch({ signed: await signer.clearSign(text, 0) }), 'signed');
    expect(await gpg('--decrypt', file)).toMatchObject({ stdout: text, stderr: expect.stringContaining('Good sig') });
  });

  test('gpg accepts SHA256SUMS, and rejects it after one byte changes', async () => {
    expect((await gpg('--verify', built.signature, built.checksums)).all).toContain(`Good signature from "${name}"`);
    appendFileSync(built.checksums, '\n');
    await expect(gpg('--verify', built.signature, built.checksums)).rejects.toThrow('BAD signature');
  });
});
