import { posix } from 'node:path';
import { readAr } from '../formats/ar.js';
import { readControl, writeControl } from '../formats/deb/control.js';
import { decompressArchive } from '../formats/decompress.js';
import { gzipSmall } from '../formats/gzip.js';
import { readTar } from '../formats/tar/reader.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import { FormatError } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import {
  epochFolder,
  type Candidate,
  type ClientJob,
  type Files,
  type Index,
  type IndexJob,
  type RepositoryKind,
} from './kind.js';

/** Listed even while only `all` has packages, since apt complains of a suite that lacks the host's own. */
const USUAL_ARCHITECTURES = ['all', 'amd64', 'arm64'];
/** Their apt is older than 2.4, and takes a key only as a file. */
const KEY_AS_FILE = ['debian-11'];

export const apt: RepositoryKind = {
  hasComponents: true,
  root: () => 'apt',
  indexFolder: ({ name }) => `dists/${name}`,
  open,
  index,
  clientFile,
};

async function open(bytes: Buffer, target: LinuxPlatform): Promise<Candidate> {
  const member = [...readAr(bytes)].find(([name]) => name.startsWith('control.tar'))?.[1];
  const control = member && readTar(await decompressArchive(member)).find(({ path }) => /^(\.\/)?control$/.test(path));
  if (!control?.content) throw new FormatError('it has no control file');
  const text = control.content.toString().trimEnd();
  const { Package: name = '', Version: version = '', Architecture: architecture = '' } = readControl(text);
  const [, epoch, rest] = /^(?:(\d+):)?(.*)$/s.exec(version) ?? [];
  return {
    name,
    version,
    architecture,
    path: (component) => `pool/${target.name}/${component}/${epochFolder(epoch)}${name}_${rest}_${architecture}.deb`,
    content: async () => [bytes],
    entries: ({ path, sha256 }) => ({
      Packages: `${text}\n${writeControl({ Filename: path, Size: String(bytes.length), SHA256: sha256 })}\n`,
    }),
  };
}

async function index({ target, listings, time, signer }: IndexJob): Promise<Index> {
  const components = [...new Set(listings.map(({ component }) => component))].sort();
  const architectures = [...new Set([...USUAL_ARCHITECTURES, ...listings.map((each) => each.architecture)])].sort();
  const lists = components.flatMap((component) =>
    architectures.flatMap((architecture) => {
      const listed = listings.filter(
        (each) => each.component === component && [architecture, 'all'].includes(each.architecture),
      );
      const plain = Buffer.from(listed.map(({ entries }) => entries.Packages).join(''));
      const path = `${component}/binary-${architecture}/Packages`;
      return [
        { path, content: plain },
        { path: `${path}.gz`, content: gzipSmall(plain) },
      ].map((list) => ({ ...list, digest: sha256(list.content) }));
    }),
  );
  const release = writeControl({
    Suite: target.name,
    Codename: target.name,
    Date: new Date(time * 1000).toUTCString().replace('GMT', '+0000'),
    Architectures: architectures.join(' '),
    Components: components.join(' '),
    'Acquire-By-Hash': 'yes',
    SHA256: lists.map(({ path, content, digest }) => `\n${digest} ${content.length} ${path}`).join(''),
  }).replace(/ $/m, '');
  const named: Files = { ...Object.fromEntries(lists.map(({ path, content }) => [path, content])), Release: release };
  if (signer) {
    named.InRelease = await signer.clearSign(release.trimEnd(), time);
    named['Release.gpg'] = await signer.signArmored([Buffer.from(release)], time);
  }
  const hashed = lists.map(({ path, content, digest }) => [`${posix.dirname(path)}/by-hash/SHA256/${digest}`, content]);
  return { named, hashed: Object.fromEntries(hashed) };
}

function clientFile({ target, name, component, baseUrl, publicKey }: ClientJob): { path: string; text: string } {
  const key = KEY_AS_FILE.includes(target.name) ? `/etc/apt/keyrings/${name}.asc` : `\n${publicKey?.trim()}`;
  const text = writeControl({
    Types: 'deb',
    URIs: `${baseUrl}/apt`,
    Suites: target.name,
    Components: component,
    ...(publicKey ? { 'Signed-By': key } : { Trusted: 'yes' }),
  });
  return { path: `apt/${name}-${target.name}.sources`, text };
}
