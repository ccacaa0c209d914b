// The JSON documents of an image, as the OCI image specification and Docker's version 2 have them.
import * as z from 'zod';
import { readPieces, type Piece } from '../../formats/pieces.js';
import { attempt, FormatError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { decodeText } from '../../support/text.js';

export const MEDIA_TYPE = {
  index: 'application/vnd.oci.image.index.v1+json',
  manifest: 'application/vnd.oci.image.manifest.v1+json',
  config: 'application/vnd.oci.image.config.v1+json',
  layer: 'application/vnd.oci.image.layer.v1.tar+gzip',
  dockerIndex: 'application/vnd.docker.distribution.manifest.list.v2+json',
  dockerManifest: 'application/vnd.docker.distribution.manifest.v2+json',
  dockerLayer: 'application/vnd.docker.image.rootfs.diff.tar.gzip',
} as const;

export const NAME_ANNOTATION = 'org.opencontainers.image.ref.name';
export const MAX_DOCUMENT_BYTES = 4 << 20;

const texts = z.record(z.string(), z.string());
const digest = z.string().regex(/^sha256:[\da-f]{64}$/);
const platform = z.object({ os: z.string(), architecture: z.string(), variant: z.string().optional() });
const descriptor = z.object({
  mediaType: z.string(),
  digest,
  size: z.int().min(0),
  platform: platform.optional(),
  annotations: texts.optional(),
});

export const imageIndex = z.object({ manifests: z.array(descriptor) });
export const imageManifest = z.object({ config: descriptor, layers: z.array(descriptor) });
export const indexOrManifest = z.union([imageIndex, imageManifest]);
export const imageConfig = platform.extend({
  config: z
    .object({
      User: z.string().nullish(),
      Env: z.array(z.string()).nullish(),
      Entrypoint: z.array(z.string()).nullish(),
      Cmd: z.array(z.string()).nullish(),
      WorkingDir: z.string().nullish(),
      ExposedPorts: z.record(z.string(), z.unknown()).nullish(),
      Volumes: z.record(z.string(), z.unknown()).nullish(),
      Labels: texts.nullish(),
    })
    .nullish(),
  rootfs: z.object({ diff_ids: z.array(digest) }),
  history: z.array(z.looseObject({ created_by: z.string().optional() })).nullish(),
});

export type Platform = z.output<typeof platform>;
export type Descriptor = z.output<typeof descriptor>;
export type ImageConfig = z.output<typeof imageConfig>;

export function digestOf(bytes: Buffer): string {
  return `sha256:${sha256(bytes)}`;
}

export function blobPath(of: string): string {
  return `blobs/${of.replace(':', '/')}`;
}

export function parseDocument<T>(schema: z.ZodType<T>, content: Piece): T {
  const isSmall = content.length <= MAX_DOCUMENT_BYTES;
  const data = isSmall && attempt(() => JSON.parse(decodeText(readPieces([content]))) as unknown);
  const parsed = schema.safeParse(data, { jitless: true });
  if (parsed.success) return parsed.data;
  throw new FormatError('it holds an index, manifest or config that is not that of an OCI or Docker image');
}
