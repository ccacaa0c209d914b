import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { readPieces } from '../../src/formats/pieces.js';
import { readTar } from '../../src/formats/tar/reader.js';
import { writeTar } from '../../src/formats/tar/writer.js';
import { blobPath, digestOf, MEDIA_TYPE } from '../../src/resolve/image/manifest.js';

/** `files` maps a path to its text, to `{target}` for a link, or to `{mode}` for a folder. */
function tarOf(files) {
  const entries = Object.entries(files).map(([path, value]) => {
    const isFile = typeof value === 'string' || Buffer.isBuffer(value);
    const kind = isFile
      ? { type: 'file', content: Buffer.from(value) }
      : { type: value.target ? 'link' : 'directory', ...value };
    return { path, mode: 0o755, owner: '', group: '', ...kind };
  });
  return readPieces(writeTar(entries, 0));
}

/** A base image that could never run: its blobs by digest, the digest of its index, and all of it as an archive. */
export function madeUpImage(layers, cpus = ['amd64']) {
  const blobs = new Map();
  const put = (mediaType, value) => {
    const bytes = Buffer.isBuffer(value)
      ? value
      : Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType, ...value }));
    blobs.set(digestOf(bytes), bytes);
    return { mediaType, digest: digestOf(bytes), size: bytes.length };
  };
  const tars = layers.map(tarOf);
  const manifests = cpus.map((architecture) => {
    const platform = { os: 'linux', architecture };
    const rootfs = { type: 'layers', diff_ids: tars.map(digestOf) };
    const config = put(MEDIA_TYPE.config, {
      ...platform,
      rootfs,
      config: { Env: ['PATH=/bin', 'A=b=c'], Cmd: ['sh'] },
    });
    const packed = tars.map((tar) => put(MEDIA_TYPE.layer, gzipSync(tar)));
    return { ...put(MEDIA_TYPE.manifest, { config, layers: packed }), platform };
  });
  const root = put(MEDIA_TYPE.index, { manifests });
  const archive = tarOf({
    'oci-layout': '{"imageLayoutVersion":"1.0.0"}',
    'index.json': JSON.stringify({ schemaVersion: 2, manifests: [root] }),
    ...Object.fromEntries([...blobs].map(([digest, bytes]) => [blobPath(digest), bytes])),
  });
  return { blobs, digest: root.digest, archive };
}

/** The archive's digest, and for each platform its config and its layers with their entries. */
export function readImages(file) {
  const members = new Map(readTar(readFileSync(file)).map(({ path, content }) => [path, content]));
  const json = ({ digest }) => JSON.parse(members.get(blobPath(digest)));
  const [root] = JSON.parse(members.get('index.json')).manifests;
  const images = (json(root).manifests ?? [root]).map(json).map(({ config, layers }) => ({
    ...json(config),
    layers: layers.map((layer) => {
      const entries = readTar(gunzipSync(members.get(blobPath(layer.digest))));
      return { ...layer, entries: Object.fromEntries(entries.map((entry) => [entry.path, entry])) };
    }),
  }));
  return { digest: root.digest, images };
}
