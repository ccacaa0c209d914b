import { lengthOf, padding, type Piece } from '../formats/pieces.js';
import { readHeader, writeHeader } from '../formats/rpm/header.js';
import { LEAD_LENGTH, LEAD_MAGIC, MAIN_HEADER, SIGNATURE_HEADER } from '../formats/rpm/tags.js';
import { signatures } from '../formats/rpm/writer.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import type { Signer } from '../package/signing.js';
import { FormatError } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { joinFragments, toFragment } from './fragments.js';
import {
  epochFolder,
  KEY_FILE,
  type Candidate,
  type ClientJob,
  type Files,
  type Index,
  type IndexJob,
  type RepositoryKind,
} from './kind.js';
import { DOCUMENTS, frameOf, packageEntries, repomd } from './yum-metadata.js';

export const yum: RepositoryKind = {
  hasComponents: false,
  root: ({ name }) => `yum/${name}`,
  indexFolder: () => 'repodata',
  open,
  index,
  clientFile,
};

function open(bytes: Buffer, target: LinuxPlatform): Candidate {
  if (!bytes.subarray(0, LEAD_MAGIC.length).equals(LEAD_MAGIC)) throw new FormatError('it is not an rpm');
  const { values: seals, end: sealsEnd } = readHeader(SIGNATURE_HEADER, bytes, LEAD_LENGTH);
  const body = bytes.subarray(Math.ceil(sealsEnd / 8) * 8);
  if (body.length < (seals.size?.[0] ?? 0)) throw new FormatError('it is cut short');
  const { values: header, end: headerLength } = readHeader(MAIN_HEADER, body, 0);
  const { name = '', version, release, arch = '' } = header;
  const epoch = header.epoch?.[0];

  /** Hosts check each rpm's own signature too, so one that has none gets it here. */
  async function content(signer: Signer | undefined): Promise<Piece[]> {
    const present = seals.rsaHeader ?? seals.dsaHeader;
    if (!signer || (present && (await signer.isMakerOf(present)))) return [bytes];
    if (present) {
      const fix = 'Build it with the same --sign-key, or with none.';
      throw new FormatError("it is signed with another key than the repository's", undefined, fix);
    }
    const added = await signatures(body.subarray(0, headerLength), [body], {
      legacy: target.legacy ?? false,
      signer: { isRsa: signer.isRsa, sign: (pieces) => signer.sign(pieces, header.buildTime?.[0] ?? 0) },
    });
    const signed = writeHeader(SIGNATURE_HEADER, { ...seals, ...added });
    return [bytes.subarray(0, LEAD_LENGTH), signed, padding(signed.length, 8), body];
  }

  return {
    name,
    version: `${epoch ? `${epoch}:` : ''}${version}-${release}`,
    architecture: arch,
    path: () => `Packages/${epochFolder(epoch)}${name}-${version}-${release}.${arch}.rpm`,
    content,
    entries({ path, sha256, content }) {
      const size = lengthOf(content);
      const start = size - body.length;
      const archiveSize = seals.payloadSize?.[0];
      const entries = packageEntries(header, { path, sha256, size, archiveSize, start, end: start + headerLength });
      return Object.fromEntries(DOCUMENTS.map((type) => [type, toFragment(entries[type])]));
    },
  };
}

async function index({ listings, time, signer }: IndexJob): Promise<Index> {
  const documents = DOCUMENTS.map((type) => {
    const entries = listings.map((listing) => listing.entries[type] ?? '');
    const [head, foot] = frameOf(type, entries.length);
    const { plain, packed } = joinFragments(head, entries, foot);
    return { type, plain, packed, name: `${sha256(packed)}-${type}.xml.gz` };
  });
  const text = repomd(documents, time);
  const named: Files = { 'repomd.xml': text };
  if (signer) {
    named['repomd.xml.asc'] = await signer.signArmored([Buffer.from(text)], time);
    // zypper looks for the key here.
    named['repomd.xml.key'] = signer.publicKey;
  }
  return { named, hashed: Object.fromEntries(documents.map(({ name, packed }) => [name, packed])) };
}

function clientFile({ target, name, baseUrl, publicKey }: ClientJob): { path: string; text: string } {
  const id = `${name}-${target.name}`.replaceAll('+', '_');
  const lines = [
    `[${id}]`,
    `name=${name} for ${target.name}`,
    `baseurl=${baseUrl}/${yum.root(target)}`,
    'enabled=1',
    // For zypper, which would otherwise never look for a new release.
    'autorefresh=1',
    ...(publicKey ? ['gpgcheck=1', 'repo_gpgcheck=1', `gpgkey=${baseUrl}/${KEY_FILE}`] : ['gpgcheck=0']),
  ];
  return { path: `yum/${id}.repo`, text: `${lines.join('\n')}\n` };
}
