import { readFileSync } from 'node:fs';
import type * as OpenPgp from 'openpgp';
import { chunksOf, type Piece } from '../formats/pieces.js';
import { errorCode, errorMessage, EzbakeError } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';
import { decodeText } from '../support/text.js';

export const PASSPHRASE_VARIABLE = 'EZBAKE_SIGN_PASSPHRASE';

/** An unlocked key. It stays inside these functions, so that printing a Signer shows none of it. */
export interface Signer {
  readonly fingerprint: string;
  readonly isRsa: boolean;
  /** Armored. */
  readonly publicKey: string;
  /** A detached, binary signature. `time` is in seconds since 1970. */
  sign(pieces: readonly Piece[], time: number): Promise<Buffer>;
  signArmored(pieces: readonly Piece[], time: number): Promise<string>;
  /** The text with its signature around it, as in apt's InRelease. */
  clearSign(text: string, time: number): Promise<string>;
  /** Whether a binary signature names this key as its maker. */
  isMakerOf(signature: Buffer): Promise<boolean>;
  /** Whether an armored public key is this one, even from before its expiry was put off. */
  hasPublicKey(armoredKey: string): Promise<boolean>;
}

export interface SignerOptions {
  readonly env: Environment;
  /** Asked only for a locked key, when the environment has no passphrase. */
  readonly askPassphrase?: () => Promise<string>;
}

const CREATION_TIME_SUBPACKET = 2;
const EXPORT_FIX = 'Give the file that "gpg --armor --export-secret-keys NAME" writes.';

export async function loadSigner(keyFile: string, options: SignerOptions): Promise<Signer> {
  const openpgp = await import('openpgp');
  const key = await unlock(openpgp, await readKey(openpgp, keyFile), keyFile, options);
  const signingKey = await key.getSigningKey().catch((error: unknown) => {
    throw new EzbakeError(`the key cannot sign: ${errorMessage(error)}`, {
      file: keyFile,
      fix: 'Use a signing key that has not expired or been revoked, such as an RSA key of 3072 bits.',
    });
  });
  if (signingKey.keyPacket.version !== 4) {
    throw new EzbakeError(`it is a version ${signingKey.keyPacket.version} key, which rpm 4 and gpg cannot verify`, {
      file: keyFile,
      fix: 'Use a version 4 key, as gpg makes them.',
    });
  }
  const validFrom = await validSince(key, signingKey);

  // The library refuses here a key whose secret part is missing, and picks a hash that is strong enough for it.
  const sample = await openpgp
    .sign({
      message: await openpgp.createMessage({ text: '' }),
      signingKeys: key,
      signingKeyIDs: signingKey.getKeyID(),
      detached: true,
      format: 'binary',
      config: { preferredHashAlgorithm: openpgp.enums.hash.sha256 },
    })
    .catch((error: unknown) => {
      throw new EzbakeError(`the key cannot sign: ${errorMessage(error)}`, { file: keyFile, fix: EXPORT_FIX });
    });
  const [model] = (await openpgp.readSignature({ binarySignature: sample })).packets;

  async function signature(kind: 'binary' | 'text', pieces: readonly Piece[], time: number): Promise<Buffer> {
    const packet = Object.assign(plainSignaturePacket(openpgp), {
      signatureType: openpgp.enums.signature[kind],
      publicKeyAlgorithm: model?.publicKeyAlgorithm,
      hashAlgorithm: model?.hashAlgorithm,
    });
    const data = { text: null, getBytes: () => streamOf(pieces) };
    // The build's time keeps it reproducible, but a signature older than its key is refused.
    const date = new Date(Math.max(time * 1000, validFrom));
    const config = { ...openpgp.config, nonDeterministicSignaturesViaNotation: false };
    await packet.sign(signingKey.keyPacket, data, date, true, config);
    const packets = new openpgp.PacketList();
    packets.push(packet);
    const stream = new Response(packets.write() as unknown as ReadableStream);
    const binarySignature = new Uint8Array(await stream.arrayBuffer());
    // A stream is written in parts of unknown length, which rpm cannot read.
    return Buffer.from((await openpgp.readSignature({ binarySignature })).write() as Uint8Array);
  }

  const parse = (bytes: Buffer): Promise<OpenPgp.Signature> =>
    openpgp.readSignature({ binarySignature: new Uint8Array(bytes) });
  return {
    fingerprint: key.getFingerprint().toUpperCase(),
    isRsa: signingKey.getAlgorithmInfo().algorithm.startsWith('rsa'),
    publicKey: key.toPublic().armor(),
    sign: (pieces, time) => signature('binary', pieces, time),
    signArmored: async (pieces, time) => (await parse(await signature('binary', pieces, time))).armor(),
    async clearSign(text, time) {
      const message = await openpgp.createCleartextMessage({ text });
      const made = await parse(await signature('text', [Buffer.from(message.getText())], time));
      return Object.assign(message, { signature: made }).armor().replaceAll('\r\n', '\n');
    },
    async isMakerOf(bytes) {
      const makers = (await parse(bytes).catch(() => undefined))?.getSigningKeyIDs() ?? [];
      return makers.some((id) => key.getKeys(id).length > 0);
    },
    async hasPublicKey(armoredKey) {
      const other = await openpgp.readKey({ armoredKey }).catch(() => undefined);
      return other?.getFingerprint() === key.getFingerprint();
    },
  };
}

/** What the library's own types leave out. */
interface SignaturePacket extends Omit<OpenPgp.SignaturePacket, 'sign'> {
  sign(key: unknown, data: unknown, date: Date, detached: boolean, config: OpenPgp.Config): Promise<void>;
  writeHashedSubPackets(): Uint8Array;
}

/** The library marks the creation time critical, which rpm 4.11 and 4.14 read as 1970, and 4.17.0 rejects. */
function plainSignaturePacket(openpgp: typeof OpenPgp): SignaturePacket {
  const packet = new openpgp.SignaturePacket() as unknown as SignaturePacket;
  const write = packet.writeHashedSubPackets.bind(packet);
  // It comes first: its type follows the length of all the subpackets and its own.
  packet.writeHashedSubPackets = () => write().fill(CREATION_TIME_SUBPACKET, 3, 4);
  return packet;
}

async function readKey(openpgp: typeof OpenPgp, file: string): Promise<OpenPgp.PrivateKey> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    // Neither the name nor the error is shown where the key itself may have been given as the name.
    const shown = /\n|PRIVATE KEY|^.{300}/.test(file) ? '--sign-key' : file;
    throw new EzbakeError(`the key file cannot be read (${errorCode(error)})`, { file: shown, fix: EXPORT_FIX });
  }
  const text = decodeText(bytes);
  // The library's own message is left out, since it might quote the file.
  const keys: OpenPgp.Key[] = await (
    text.includes('-----BEGIN PGP') ? openpgp.readKeys({ armoredKeys: text }) : openpgp.readKeys({ binaryKeys: bytes })
  ).catch(() => []);
  const [key, ...others] = keys.filter((each): each is OpenPgp.PrivateKey => each.isPrivate());
  if (key && others.length === 0) return key;
  const found = key ? 'more than one secret key' : keys.length > 0 ? 'only a public key' : 'no OpenPGP key';
  throw new EzbakeError(`it holds ${found}`, { file, fix: EXPORT_FIX });
}

async function unlock(
  openpgp: typeof OpenPgp,
  privateKey: OpenPgp.PrivateKey,
  file: string,
  { env, askPassphrase }: SignerOptions,
): Promise<OpenPgp.PrivateKey> {
  if (privateKey.isDecrypted()) return privateKey;
  const fix = `Put its passphrase in ${PASSPHRASE_VARIABLE}, or run in a terminal to be asked for it.`;
  const passphrase = env[PASSPHRASE_VARIABLE] || (await askPassphrase?.());
  if (!passphrase) throw new EzbakeError('the key is locked', { file, fix });
  return openpgp.decryptKey({ privateKey, passphrase }).catch(() => {
    throw new EzbakeError('the passphrase does not unlock the key', { file, fix });
  });
}

/** In milliseconds: when the last of the self-signatures that the key rests on was made. */
async function validSince(key: OpenPgp.PrivateKey, signingKey: OpenPgp.Key | OpenPgp.Subkey): Promise<number> {
  const { selfCertification } = await key.getPrimaryUser();
  const bindings = 'bindingSignatures' in signingKey ? signingKey.bindingSignatures : [];
  return Math.max(...[selfCertification, ...bindings].map(({ created }) => created?.getTime() ?? 0));
}

function streamOf(pieces: readonly Piece[]): ReadableStream<Uint8Array> {
  const chunks = chunksOf(pieces);
  return new ReadableStream({
    pull(controller) {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  });
}
