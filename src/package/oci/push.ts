import { Readable } from 'node:stream';
import { chunksOf, readPieces, type Piece } from '../../formats/pieces.js';
import { openArchive } from '../../resolve/image/archive.js';
import { indexOrManifest, MEDIA_TYPE, parseDocument, type Descriptor } from '../../resolve/image/manifest.js';
import { describeReference, type Reference } from '../../resolve/image/reference.js';
import { Registry, type Answer, type RegistryOptions } from '../../resolve/image/registry.js';
import { redirectTarget } from '../../resolve/repository/http.js';

/**
 * Sends an archive's image. The tag moves last, so it never names an image that is not whole. `base` is where the base
 * image is, if that is a registry.
 */
export async function pushArchive(
  file: string,
  to: Reference,
  options: RegistryOptions,
  base?: Reference,
): Promise<void> {
  const name = describeReference(to);
  const archive = await openArchive(file);
  const registry = new Registry(to, 'pull,push', options);
  const lender = base?.registry === to.registry ? base.repository : undefined;
  const layers = new Map<string, boolean>();

  async function pushBlob({ digest, size }: Descriptor): Promise<boolean> {
    const content = await archive.blob(digest, size);
    options.reporter.progress(`Pushing ${digest.slice(0, 19)} to ${name}`);
    return registry.persist(`push to ${name}`, () => upload(registry, digest, content, lender));
  }

  async function pushManifest(digest: string, tag: string = digest): Promise<void> {
    const content = await archive.manifest(digest);
    const document = parseDocument(indexOrManifest, content);
    if ('manifests' in document) for (const inner of document.manifests) await pushManifest(inner.digest);
    else {
      for (const layer of document.layers)
        if (!layers.has(layer.digest)) layers.set(layer.digest, await pushBlob(layer));
      await pushBlob(document.config);
    }
    const headers = { 'content-type': 'manifests' in document ? MEDIA_TYPE.index : MEDIA_TYPE.manifest };
    const request = { method: 'PUT', headers, body: () => readPieces([content]) } as const;
    await registry.persist(`push to ${name}`, async () =>
      registry.read(await registry.send(`manifests/${tag}`, [200, 201, 202], request)),
    );
  }

  try {
    const digest = await archive.root();
    await pushManifest(digest, to.tag);
    const sent = [...layers.values()].filter(Boolean).length;
    options.reporter.info(`Pushed ${name}@${digest}, uploading ${sent} of its ${layers.size} layers`);
  } finally {
    await registry.close();
  }
}

/** False where the registry has it already, in this repository or in `lender`. */
async function upload(registry: Registry, digest: string, content: Piece, lender?: string): Promise<boolean> {
  const known = await registry.send(`blobs/${digest}`, [200, 404], { method: 'HEAD' });
  await known.body.dump();
  if (known.statusCode === 200) return false;
  const open = (query: string): Promise<Answer> =>
    registry.send(`blobs/uploads/${query}`, [201, 202], { method: 'POST' });
  // A registry that cannot lend it opens an upload instead, or refuses.
  const opened = await (lender ? open(`?mount=${digest}&from=${lender}`).catch(() => open('')) : open(''));
  await opened.body.dump();
  if (opened.statusCode === 201) return false;
  const url = redirectTarget(opened.url, String(opened.headers.location));
  url.search += `${url.search && '&'}digest=${digest}`;
  const headers = { 'content-type': 'application/octet-stream', 'content-length': String(content.length) };
  await registry.read(await registry.send(url, [201, 204], { method: 'PUT', headers, body: () => streamOf(content) }));
  return true;
}

function streamOf(content: Piece): Readable {
  function* copies(): Generator<Buffer> {
    for (const chunk of chunksOf([content])) yield Buffer.from(chunk);
  }
  return Readable.from(copies(), { objectMode: false });
}
