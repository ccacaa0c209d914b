import { join } from 'node:path';
import type { Piece } from '../../formats/pieces.js';
import { baseImageName, NO_BASE } from '../../resolve/image/base.js';
import {
  imageConfig,
  imageManifest,
  indexOrManifest,
  MEDIA_TYPE,
  parseDocument,
  type Descriptor,
  type ImageConfig,
  type Platform,
} from '../../resolve/image/manifest.js';
import { imageCache, openSource, type ImageSource } from '../../resolve/image/source.js';
import type { Cpu } from '../../service/cpus.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { FormatError } from '../../support/errors.js';
import type { FormatOptions } from '../packager.js';
import { ImageFiles, listLayer } from './base-files.js';

/** A service without native code gets an image for each of these that the base has. */
const USUAL_CPUS = ['amd64', 'arm64'];
const LAYER_TYPE = /^application\/vnd\.oci\.image\.layer\.v1\.tar(\+gzip|\+zstd)?$/;

export interface Blob extends Descriptor {
  readonly content: readonly Piece[];
}

/** A base image for one platform. */
export interface Base {
  readonly config: ImageConfig;
  readonly layers: readonly Blob[];
  readonly files: ImageFiles;
}

/** The bases for a tree's CPU, by the digest that staging recorded. */
export async function readBases(tree: StagedTree, cpu: Cpu, options: FormatOptions): Promise<Base[]> {
  const name = baseImageName(tree.service.settings);
  if (name === NO_BASE) {
    const config = { os: 'linux', ...(cpu.oci ?? { architecture: 'amd64' }), rootfs: { diff_ids: [] } };
    return [{ config, layers: [], files: new ImageFiles() }];
  }
  const digest = tree.manifest.baseImage;
  if (digest === undefined) {
    const fix = 'Leave out --from-stage; or add oci to "targets", and stage again.';
    throw new FormatError('the staged tree does not record its digest', undefined, fix);
  }
  const source = await openSource(name, options.project ?? '.', options);
  try {
    const bases = [];
    for (const chosen of choose(await platformsOf(source, digest), cpu)) {
      bases.push(await readBase(source, chosen.digest, options));
    }
    return bases;
  } finally {
    await source.close();
  }
}

type Variant = Platform & { readonly digest: string };

async function platformsOf(source: ImageSource, digest: string): Promise<Variant[]> {
  const document = parseDocument(indexOrManifest, await source.manifest(digest));
  if ('config' in document) {
    const { config } = document;
    return [{ ...parseDocument(imageConfig, await source.blob(config.digest, config.size)), digest }];
  }
  const variants = [];
  for (const { platform, digest: inner } of document.manifests) {
    variants.push(...(platform ? [{ ...platform, digest: inner }] : await platformsOf(source, inner)));
  }
  return variants;
}

function choose(variants: readonly Variant[], { oci }: Cpu): Variant[] {
  const linux = variants.filter(({ os }) => os === 'linux');
  const fitting = (architecture: string, wanted?: string): Variant[] =>
    linux.filter((each) => each.architecture === architecture && (!wanted || (each.variant ?? wanted) === wanted));
  const groups = oci ? [fitting(oci.architecture, oci.variant)] : USUAL_CPUS.map((name) => fitting(name));
  const chosen = groups.flatMap((group) => group.slice(0, 1));
  if (chosen.length > 0) return chosen;
  if (!oci && linux.length > 0) return linux.slice(0, 1);
  const offered = variants.filter(({ os }) => os !== 'unknown').map(describePlatform);
  throw new FormatError(`it is for ${offered.join(', ')}, and not for ${oci ? `linux/${oci.architecture}` : 'Linux'}`);
}

export function describePlatform({ os, architecture, variant }: Platform): string {
  return [os, architecture, variant].filter(Boolean).join('/');
}

async function readBase(source: ImageSource, digest: string, { env, reporter }: FormatOptions): Promise<Base> {
  const manifest = parseDocument(imageManifest, await source.manifest(digest));
  const config = parseDocument(imageConfig, await source.blob(manifest.config.digest, manifest.config.size));
  if (config.rootfs.diff_ids.length !== manifest.layers.length) {
    throw new FormatError('its config and its manifest list different layers');
  }
  const files = new ImageFiles();
  const layers = [];
  for (const layer of manifest.layers) {
    const mediaType = layer.mediaType === MEDIA_TYPE.dockerLayer ? MEDIA_TYPE.layer : layer.mediaType;
    if (!LAYER_TYPE.test(mediaType)) throw new FormatError(`it has a layer of the type ${mediaType}`);
    const content = await source.blob(layer.digest, layer.size);
    reporter.progress('Reading the base image');
    files.addLayer(await listLayer(content, join(imageCache(env), 'lists-1', layer.digest.replace(':', '-'))));
    layers.push({ ...layer, mediaType, content: [content] });
  }
  return { config, layers, files };
}
