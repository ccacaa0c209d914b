import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { scratch } from './scratch.js';

const CACHE = process.env.EZBAKE_TESTHOST_DIR ?? '/var/tmp/ezbake-testhost';
const IMAGES = join(CACHE, 'images');

export const HOST_ROOT = join(CACHE, 'base');
/** The test host's root as an image, in podman's store and as an archive. */
export const HOST_IMAGE = 'localhost/testhost:1';
export const HOST_ARCHIVE = join(IMAGES, 'testhost-1.tar');

// No network, no registry to pull from, and what runc needs on a machine that is itself a container.
const CONTAINERS_CONF = `[containers]
netns = "none"
default_ulimits = ["nofile=20000:20000", "nproc=4096:4096"]
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "none"
pull_policy = "never"
`;

/** The variables that give podman and skopeo a store and settings of their own. The store outlasts the tests. */
export function containerEnv() {
  const store = `graphroot = "${IMAGES}/root"\nrunroot = "${IMAGES}/run"`;
  const config = scratch({
    // The namespace hides the containers of other test files.
    'containers.conf': `${CONTAINERS_CONF}namespace = "${randomUUID()}"\n`,
    'storage.conf': `[storage]\ndriver = "overlay"\n${store}\n[storage.options.overlay]\nskip_mount_home = "true"\n`,
    'registries.conf': 'unqualified-search-registries = []\n',
    'auth.json': '{}',
  });
  return {
    CONTAINERS_CONF: join(config, 'containers.conf'),
    CONTAINERS_STORAGE_CONF: join(config, 'storage.conf'),
    CONTAINERS_REGISTRIES_CONF: join(config, 'registries.conf'),
    REGISTRY_AUTH_FILE: join(config, 'auth.json'),
    XDG_CACHE_HOME: join(config, 'cache'),
  };
}

const MAKE_IMAGE = `set -eo pipefail
podman image exists "$2" ||
  tar -C "$1" --exclude={./usr/share/{doc,man,locale,icons,fonts},./var/{cache/apt,lib/apt/lists}/*,./etc/apt/sources.list*} -c . |
  podman import --quiet - "$2"
[[ -e $3 ]] || { podman save --quiet --format oci-dir --uncompressed -o "$3.dir" "$2" &&
  tar -C "$3.dir" -cf "$3.new" . && rm -r "$3.dir" && mv "$3.new" "$3"; }`;

export function makeHostRoot() {
  return execa(fileURLToPath(new URL('testhost', import.meta.url)), ['create']);
}

/** Makes both, unless an earlier run has. */
export async function makeHostImage(env) {
  await makeHostRoot();
  mkdirSync(IMAGES, { recursive: true });
  const make = ['bash', '-c', MAKE_IMAGE, 'bash', HOST_ROOT, HOST_IMAGE, HOST_ARCHIVE];
  await execa('flock', ['--close', join(IMAGES, 'lock'), ...make], { env });
}
