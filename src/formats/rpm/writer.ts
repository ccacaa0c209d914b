// An rpm file: a lead, a header of digests and signatures, the main header, and a compressed cpio archive.
import type { Compressor } from '../compress.js';
import { writeCpio } from '../cpio.js';
import type { Digester } from '../digests.js';
import { lengthOf, padding, type Piece } from '../pieces.js';
import { writeHeader } from './header.js';
import { inRpmOrder, rpmMetadata, type RpmPackage } from './metadata.js';
import { LEAD_LENGTH, LEAD_MAGIC, MAIN_HEADER, SIGNATURE_HEADER, type HeaderValues } from './tags.js';

export interface RpmSigner {
  /** rpm keeps RSA signatures under one tag, and all others under another. */
  readonly isRsa: boolean;
  /** Gives a binary OpenPGP signature. */
  sign(pieces: readonly Piece[]): Promise<Buffer>;
}

export interface RpmWriteOptions {
  readonly payload: Compressor;
  readonly digest: Digester;
  readonly signer?: RpmSigner;
  /** Adds what rpm before 4.14 checks, as it knows neither the header's nor the payload's SHA-256. */
  readonly legacy: boolean;
}

/** OpenPGP's number for it. */
const SHA_256 = 8;

export async function writeRpm(rpm: RpmPackage, options: RpmWriteOptions): Promise<Piece[]> {
  const { payload: compressor, digest, legacy } = options;
  const files = inRpmOrder(rpm.files);
  const archive = writeCpio(
    files.map((file) => ({ ...file, path: `.${file.path}` })),
    rpm.time,
  );
  const payload = await compressor.compress(archive, (file, bytes) => digest('sha256', [file], bytes));
  const header = writeHeader(MAIN_HEADER, {
    ...rpmMetadata(rpm, compressor.name),
    rpmVersion: '4.14.0',
    fileDigests: files.map(({ content }) => (content ? digest('sha256', [content]) : '')),
    fileDigestAlgorithm: [SHA_256],
    payloadFormat: 'cpio',
    payloadCompressor: compressor.name,
    payloadFlags: String(compressor.level),
    payloadDigest: [digest('sha256', payload)],
    payloadDigestAlgorithm: [SHA_256],
  });
  const body = [header, ...payload];
  const signature = writeHeader(SIGNATURE_HEADER, {
    sha256: digest('sha256', [header]),
    size: [lengthOf(body)],
    payloadSize: [lengthOf(archive)],
    ...(legacy && { sha1: digest('sha1', [header]), md5: Buffer.from(digest('md5', body), 'hex') }),
    ...(await signatures(header, body, options)),
  });
  return [lead(rpm), signature, padding(signature.length, 8), ...body];
}

export async function signatures(
  header: Buffer,
  body: readonly Piece[],
  { signer, legacy }: Pick<RpmWriteOptions, 'signer' | 'legacy'>,
): Promise<HeaderValues<typeof SIGNATURE_HEADER>> {
  if (!signer) return {};
  const ofHeader = await signer.sign([header]);
  const ofPackage = legacy ? await signer.sign(body) : undefined;
  return signer.isRsa ? { rsaHeader: ofHeader, rsaPackage: ofPackage } : { dsaHeader: ofHeader, dsaPackage: ofPackage };
}

/** Only `file` still reads this: format 3.0, a binary package, its name, Linux, and signatures in a header. */
function lead({ about: { name, version, release } }: RpmPackage): Buffer {
  const bytes = Buffer.alloc(LEAD_LENGTH);
  LEAD_MAGIC.copy(bytes);
  bytes.writeUInt8(3, 4);
  bytes.write(`${name}-${version}-${release}`, 10, 65);
  bytes.writeUInt16BE(1, 76);
  bytes.writeUInt16BE(5, 78);
  return bytes;
}
