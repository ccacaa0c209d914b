// One platform's image: the base's layers, ours, a config and a manifest.
import { digestOf, MEDIA_TYPE, type Descriptor, type ImageConfig } from '../../resolve/image/manifest.js';
import { imageLabels } from '../../stage/docker/generate.js';
import type { WriteTools } from '../packager.js';
import { accountsFor } from './accounts.js';
import type { Base, Blob } from './base.js';
import { checkProgram } from './fitness.js';
import { makeLayer } from './layers.js';
import type { ImagePlan } from './plan.js';

/** Starts the history entry of each layer that we make. */
export const MADE_BY = 'ezbake: ';
const LABEL = 'org.opencontainers.image.';
/** Without a locale, a JVM cannot open a file whose name is not ASCII. */
const DEFAULT_ENV = { PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', LANG: 'C.UTF-8' };

export interface Image {
  readonly manifest: Blob;
  readonly config: Blob;
  readonly layers: readonly Blob[];
}

export function jsonBlob(mediaType: string, value: unknown): Blob {
  const bytes = Buffer.from(JSON.stringify(value));
  return { mediaType, digest: digestOf(bytes), size: bytes.length, content: [bytes] };
}

export function descriptorOf({ mediaType, digest, size, platform, annotations }: Descriptor): Descriptor {
  return { mediaType, digest, size, platform, annotations };
}

/** How a container of it runs. `inherited` is the same of the base. */
export function runConfig(
  { tree, launch }: ImagePlan,
  user: string,
  inherited?: ImageConfig['config'],
): NonNullable<ImageConfig['config']> {
  const { service, manifest } = tree;
  const baseEnv = Object.fromEntries((inherited?.Env ?? []).map((each) => each.split(/=(.*)/s, 2)));
  const ports = service.settings.vars.docker.ports.map((port) => [`${port}/tcp`, {}]);
  const labels = [
    ...Object.entries(inherited?.Labels ?? {}).filter(([key]) => !key.startsWith(LABEL)),
    ...Object.entries(imageLabels(service, manifest.commit)).map(([key, value]) => [LABEL + key, value]),
  ];
  return {
    User: user,
    Env: Object.entries({ ...DEFAULT_ENV, ...baseEnv, ...launch.env }).map((pair) => pair.join('=')),
    Entrypoint: [launch.program, ...launch.args],
    WorkingDir: launch.folder,
    ExposedPorts: { ...inherited?.ExposedPorts, ...Object.fromEntries(ports) },
    Volumes: inherited?.Volumes ?? undefined,
    Labels: Object.fromEntries(labels),
  };
}

export async function makeImage(plan: ImagePlan, base: Base, tools: WriteTools): Promise<Image> {
  const { service, manifest: staged } = plan.tree;
  const { user, group } = service.settings.vars;
  const accounts = accountsFor(service, base.files);
  // In the order of how seldom they change.
  const parts = {
    'account and folders': [...plan.folders, ...accounts.files],
    program: plan.program,
    config: plan.rest,
  };
  const own = [];
  for (const [name, files] of Object.entries(parts)) {
    if (files.length > 0) own.push({ name, ...(await makeLayer(files, base.files, accounts, tools)) });
  }
  // Kubernetes can tell that a user is not root only from a number.
  const run = runConfig(plan, `${accounts.idOf('passwd', user)}:${accounts.idOf('group', group)}`, base.config.config);
  checkProgram(plan, base.files, run.Env?.find((each) => each.startsWith('PATH='))?.slice('PATH='.length) ?? '');

  const { os, architecture, variant, rootfs, history } = base.config;
  const platform = { architecture, os, variant };
  const created = new Date(service.time * 1000).toISOString().replace('.000', '');
  const config = jsonBlob(MEDIA_TYPE.config, {
    created,
    ...platform,
    config: run,
    rootfs: { type: 'layers', diff_ids: [...rootfs.diff_ids, ...own.map(({ diffId }) => diffId)] },
    history: [
      ...(history ?? base.layers.map(() => ({}))),
      ...own.map(({ name }) => ({ created, created_by: MADE_BY + name })),
    ],
  });
  const layers = [...base.layers, ...own];
  const manifest = jsonBlob(MEDIA_TYPE.manifest, {
    schemaVersion: 2,
    mediaType: MEDIA_TYPE.manifest,
    config: descriptorOf(config),
    layers: layers.map(descriptorOf),
    annotations: staged.baseImage && { [`${LABEL}base.digest`]: staged.baseImage },
  });
  return { manifest: { ...manifest, platform }, config, layers };
}
