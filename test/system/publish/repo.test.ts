import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import { readControl } from '../../../src/formats/deb/control.js';
import { parseXml } from '../../../src/formats/xml.js';
import { attempt } from '../../../src/support/errors.js';
import { sha256 } from '../../../src/support/hash.js';
import { compareText } from '../../../src/support/text.js';
import { ezbake, ezbakeOk } from '../../support/cli.js';
import { HOST_ROOT, makeHostRoot } from '../../support/containers.js';
import { emptyRpm } from '../../support/linux-hosts.js';
import { FIXED_TIME, makeProject } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const home = scratch();
const key = join(home, 'secret.asc');
const env = { GNUPGHOME: home, LC_ALL: 'C', no_proxy: '*' };
const run = (program, args, options) => execa(program, args, { env, all: true, stdin: 'ignore', ...options });

const folder = join(scratch(), 'packages');
let served = folder;
const server = createServer(({ url }, response) => {
  const content = attempt(() => readFileSync(join(served, decodeURIComponent(url))));
  response.writeHead(content ? 200 : 404).end(content);
});

const project = makeProject(
  {
    runtime: 'exec',
    paths: ['app'],
    targets: ['debian-12', 'el-9'],
    description: 'Serves <tags> & "quotes"\nNaïve text.\n\n.A dot.',
    hooks: { redhat: { provides: ['web = 2:1-3'], conflicts: ['old < 2'], recommends: ['extra'] } },
    vars: { command: 'lib/app/serve', 'replaces-pkgs': [{ package: 'former', version: '0.9' }] },
  },
  { 'app/serve': '#!/bin/sh\n', 'app/naïve & <odd>': 'x', 'config/conf.d/demo.conf': 'a: 1\n' },
);
const SIGN = ['--sign-key', key];
/** The second is signed only as it is published, and is an upgrade only by its epoch. */
const RELEASES = [
  [...SIGN, '--set', 'compression=xz'],
  ['--set', 'epoch=1', '--set', 'version=0.5.0', '--set', 'compression=zstd'],
];

async function build(flags) {
  const output = scratch();
  await ezbakeOk(project, ['build', '--output', output, ...flags], { env: FIXED_TIME });
  return output;
}

const publish = (output, to = folder, ...flags) => ['repo', to, '--output', output, ...SIGN, ...flags];

const IN_OVERLAY = `mount -t overlay overlay -o "lowerdir=$1,upperdir=$2/upper,workdir=$2/work" "$2/root" &&
  mount --rbind /dev "$2/root/dev" && mount -t proc proc "$2/root/proc" && shift 2 && exec "$@"`;

let distribution;

/** A package manager with a Debian root of its own, in which the packages' scripts run. It takes the offered files. */
function client(name) {
  const offered = (path) => readFileSync(join(folder, path));
  const machine = scratch({
    'upper/sources/demo.sources': offered('apt/demo-debian-12.sources'),
    'repos/demo.repo': offered('yum/demo-el-9.repo'),
    'repos/distribution.repo': `[distribution]\nname=distribution\nbaseurl=file://${distribution}\ngpgcheck=0\n`,
    'work/.keep': '',
    'root/.keep': '',
  });
  const [root, repos] = [join(machine, 'root'), join(machine, 'repos')];
  const inside = (...command) =>
    run('unshare', ['--mount', 'sh', '-c', IN_OVERLAY, 'sh', HOST_ROOT, machine, ...command]);
  const dnfOptions = [`reposdir=${repos}`, 'skip_if_unavailable=0', 'retries=1'].map((each) => `--setopt=${each}`);
  const program = {
    apt: ['chroot', root, 'apt-get', '--yes', '--no-install-recommends', '-o', 'Dir::Etc::SourceParts=/sources'],
    dnf: ['dnf', '-y', '--noplugins', `--installroot=${root}`, '--releasever=9', ...dnfOptions],
    zypper: ['zypper', '--non-interactive', '--gpg-auto-import-keys', '--root', root, '--reposd-dir', repos],
  }[name];
  const refresh = { apt: ['update', '--error-on=any'], dnf: ['makecache', '--refresh'], zypper: ['refresh'] }[name];
  return {
    call: (...args) => inside(...program, ...args),
    refresh: () => inside(...program, ...refresh),
    installed() {
      const record = readFileSync(join(machine, 'upper/opt/puppetlabs/server/apps/demo/ezbake.manifest'), 'utf8');
      return /\d\.\d\.0/.exec(record.slice(record.indexOf('demo')))[0];
    },
  };
}

const CLIENTS = ['apt', 'dnf', 'zypper'];
const clients = {};
const outputs = [];

beforeAll(async () => {
  await makeHostRoot();
  const gpg = (...args) => run('gpg', ['--batch', '--pinentry-mode', 'loopback', '--passphrase', '', ...args]);
  await gpg('--quick-generate-key', 'Test key', 'rsa2048', 'sign');
  await gpg('--armor', '-o', key, '--export-secret-keys');
  await once(server.listen(0, '127.0.0.1'), 'listening');
  for (const flags of RELEASES) outputs.push(await build(flags));
  await ezbakeOk(project, publish(outputs[0], folder, '--base-url', `http://127.0.0.1:${server.address().port}/`));

  const { stdout } = await run('rpm', ['-qpR', ...filesIn(folder, /\.rpm$/)]);
  const needs = new Set(stdout.match(/^(?!rpmlib|config\()\S+/gm));
  distribution = dirname(
    await emptyRpm(
      'distribution',
      '1',
      [...needs].map((name) => `Provides: ${name}`),
    ),
  );
  await run('createrepo_c', [distribution]);
  for (const name of CLIENTS) clients[name] = client(name);
});

afterAll(async () => {
  server.close().closeAllConnections();
  await run('gpgconf', ['--kill', 'gpg-agent']);
});

afterEach(() => (served = folder));

function filesIn(top, pattern) {
  return readdirSync(top, { recursive: true }).flatMap((path) => (pattern.test(path) ? join(top, path) : []));
}

async function copyOfRepository() {
  const copy = join(scratch(), 'copy');
  await run('cp', ['-a', folder, copy]);
  return copy;
}

test.each(CLIENTS)('%s installs the first release', async (name) => {
  await clients[name].refresh();
  const { all } = await clients[name].call('install', 'demo');
  expect(all).not.toMatch(/^[WN]: |NOKEY|unsigned/im);
  expect(clients[name].installed()).toBe('1.0.0');
});

test('a client sees the old repository or the new, wherever an update is killed', async () => {
  const killer = scratch({
    'kill.cjs': `const fs = require('node:fs'), rename = fs.renameSync;
      let left = Number(process.env.RENAMES);
      fs.renameSync = (...args) => (left-- ? rename(...args) : process.kill(process.pid, 'SIGKILL'));`,
  });
  const keyring = join(home, 'pubring.kbx');
  const read = (path) => readFileSync(join(served, path));

  /** The packages that the signed indexes lead to, each through files that have the digests stated. */
  async function whole() {
    const checked = (path, digest) => (expect([path, sha256(read(path))]).toEqual([path, digest]), read(path));
    const suite = 'apt/dists/debian-12';
    const { stdout: release } = await run('gpgv', ['--keyring', keyring, '-o', '-', join(served, suite, 'InRelease')]);
    const [, list] = /(\w+) \d+ main\/binary-all\/Packages$/m.exec(release);
    const stanzas = String(checked(`${suite}/main/binary-all/by-hash/SHA256/${list}`, list))
      .trim()
      .split('\n\n');
    const debs = stanzas.map(readControl).map(({ Filename, SHA256 }) => checked(`apt/${Filename}`, SHA256));
    const repomd = 'yum/el-9/repodata/repomd.xml';
    await run('gpgv', ['--keyring', keyring, join(served, `${repomd}.asc`), join(served, repomd)]);
    const [path, digest] = /repodata\/(\w+)-primary.xml.gz/.exec(read(repomd));
    const primary = String(gunzipSync(checked(`yum/el-9/${path}`, digest)));
    const rpms = [...primary.matchAll(/"YES">(\w+).*?href="(.*?)"/gs)].map(([, sum, rpm]) =>
      checked(`yum/el-9/${rpm}`, sum),
    );
    return `${debs.length} debs, ${rpms.length} rpms`;
  }

  const seen = new Set();
  served = await copyOfRepository();
  // Each run finds what the last one left. A target takes three renames: its package, its index, and the link.
  for (const renames of [1, 2, 4, 2, 9]) {
    const options = { env: { RENAMES: String(renames), NODE_OPTIONS: `--require ${killer}/kill.cjs` } };
    const { signal, stderr } = await ezbake(project, publish(outputs[1], served), options);
    expect([signal, stderr]).toEqual([renames === 9 ? undefined : 'SIGKILL', expect.not.stringContaining('error')]);
    seen.add(await whole());
  }
  expect([...seen]).toEqual(['1 debs, 1 rpms', '2 debs, 1 rpms', '2 debs, 2 rpms']);
});

describe('with a second release', () => {
  beforeAll(() => ezbakeOk(project, publish(outputs[1])));

  test.each(CLIENTS)('%s sees both, and upgrades', async (name) => {
    await clients[name].refresh();
    await clients[name].call(name === 'apt' ? 'install' : 'update', 'demo');
    expect(clients[name].installed()).toBe('0.5.0');
    const back = {
      apt: ['install', '--allow-downgrades', 'demo=1.0.0-1+debian12'],
      dnf: ['downgrade', 'demo'],
      zypper: ['install', '--oldpackage', 'demo=1.0.0'],
    };
    await clients[name].call(...back[name]);
    expect(clients[name].installed()).toBe('1.0.0');
  });

  const flipLast = (bytes) => bytes.fill(bytes.at(-9) ^ 1, bytes.length - 9, bytes.length - 8);
  const backdate = (bytes) => String(bytes).replace(/(?<=Date: .* )20|(?<=<revision>)1/, '19');
  describe.each([
    ['package', /\.(deb|rpm)$/, flipLast, /Hash Sum mismatch|checksum doesn't match|Digest verification failed/i],
    [
      'index',
      /\/\.[\w-]+\/\d+\/(InRelease|repomd\.xml)$/,
      backdate,
      /BADSIG|Bad GPG signature|Signature verification failed/,
    ],
  ])('a tampered %s', (_, pattern, change, message) => {
    test.each(CLIENTS)('is rejected by %s', async (name) => {
      served = await copyOfRepository();
      for (const file of filesIn(served, pattern)) writeFileSync(file, change(readFileSync(file)));
      const { refresh, call, installed } = client(name);
      await expect(refresh().then(() => call('install', 'demo'))).rejects.toThrow(message);
      expect(installed).toThrow('ENOENT');
    });
  });

  test('the apt metadata agrees with apt-ftparchive', async () => {
    const archive = (...args) =>
      run('apt-ftparchive', ['--no-md5', '--no-sha1', '--no-sha512', ...args], { cwd: join(folder, 'apt') });
    const stanzas = (text) => new Set(text.trim().split('\n\n').map(readControl));
    const suite = join(folder, 'apt/dists/debian-12');
    const ours = stanzas(readFileSync(join(suite, 'main/binary-amd64/Packages'), 'utf8'));
    expect([ours.size, ours]).toEqual([2, stanzas((await archive('packages', 'pool')).stdout)]);
    const sums = (text) =>
      [...text.matchAll(/^ (\w{64}) +(\d+) (.*Packages.*)$/gm)].map((match) => match.slice(1).join()).sort();
    const listed = sums(readFileSync(join(suite, 'Release'), 'utf8'));
    expect([listed.length, listed]).toEqual([6, sums((await archive('release', `${suite}/`)).stdout)]);
    await run('gpg', ['--verify', join(suite, 'Release.gpg'), join(suite, 'Release')]);
  });

  test.each(['primary', 'filelists', 'other'])('the yum metadata %s agrees with createrepo_c', async (type) => {
    const [ours, theirs] = [join(folder, 'yum/el-9'), scratch()];
    await run('createrepo_c', ['--no-database', '--outputdir', theirs, ours]);
    const packagesOf = (top) => {
      const [path] = new RegExp(`repodata/\\w+-${type}.xml.gz`).exec(readFileSync(join(top, 'repodata/repomd.xml')));
      // Ours gives a file the time of its build, and not that of its copy.
      const text = String(gunzipSync(readFileSync(join(top, path)))).replace(/<time file="\d+"/g, '<time');
      const plain = ({ name, attributes, text, children }) => ({
        name,
        attributes,
        content: children.length > 0 ? children.map(plain) : text,
      });
      return plain(parseXml(text)).content.sort((a, b) => compareText(JSON.stringify(a), JSON.stringify(b)));
    };
    expect([packagesOf(ours).length, packagesOf(ours)]).toEqual([2, packagesOf(theirs)]);
  });
});

test('an rpm that is signed as it is published has the bytes of one signed as it is built', async () => {
  const [signed] = filesIn(await build([...RELEASES[1], ...SIGN, '-t', 'el-9']), /\.rpm$/);
  expect(readFileSync(filesIn(folder, /0\.5\.0.*\.rpm$/)[0]).equals(readFileSync(signed))).toBe(true);
});
