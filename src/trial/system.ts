// The distribution in a container: its systemd and its package manager.
import { EzbakeError } from '../support/errors.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import type { Container } from './container.js';

/** Shell scripts. `install` and `remove` take their packages as arguments. */
export interface PackageManager {
  readonly program: string;
  readonly prepare: string;
  /** Also upgrades, and then keeps edited config. */
  readonly install: string;
  readonly remove: string;
  /** Prints the CPU in the package format's words. */
  readonly architecture: string;
}

const APT = 'DEBIAN_FRONTEND=noninteractive apt-get --yes --quiet -o Dpkg::Use-Pty=0';
const rpm = { prepare: ':', architecture: 'uname -m' };
const likeYum = (program: string): PackageManager => ({
  ...rpm,
  program,
  install: `${program} --assumeyes install "$@"`,
  remove: `${program} --assumeyes remove "$@"`,
});

const MANAGERS: Readonly<Record<LinuxPlatform['format'], readonly PackageManager[]>> = {
  deb: [
    {
      program: 'apt-get',
      // Images forbid packages to start services, which hosts do not.
      prepare: `rm -f /usr/sbin/policy-rc.d && ${APT} update`,
      install: `${APT} --no-install-recommends -o Dpkg::Options::=--force-confold install "$@"`,
      remove: `${APT} remove "$@"`,
      architecture: 'dpkg --print-architecture',
    },
  ],
  rpm: [
    likeYum('dnf'),
    likeYum('yum'),
    {
      ...rpm,
      program: 'zypper',
      install: 'zypper --non-interactive install --no-recommends --allow-unsigned-rpm "$@"',
      remove: 'zypper --non-interactive remove "$@"',
    },
  ],
};

const READY_FILE = '/ezbake-ready';
const FIND_SYSTEMD = 'systemd=$(ls /usr/lib/systemd/systemd /lib/systemd/systemd 2>/dev/null | head -n 1)';

/** Few images have systemd, so the first process waits until it has been installed. */
const FIRST_PROCESS = `
  until [ -e ${READY_FILE} ]; do sleep 0.1; done
  [ "$container" != docker ] || mount -o remount,rw /sys/fs/cgroup
  ${FIND_SYSTEMD}
  exec "$systemd" --unit=multi-user.target`;

const AWAIT_BOOT = `
  touch ${READY_FILE}
  for _ in $(seq 600); do
    if [ -d /run/systemd/system ] && systemctl --quiet is-active multi-user.target 2>/dev/null; then exit 0; fi
    sleep 0.2
  done
  systemctl list-jobs
  exit 1`;

export async function boot(container: Container, target: LinuxPlatform): Promise<PackageManager> {
  const { image, engine } = container.options;
  await container.start(FIRST_PROCESS);
  const managers = MANAGERS[target.format];
  const programs = managers.map(({ program }) => program);
  const found = await container.run(
    'for name; do command -v "$name" >/dev/null && echo "$name" && break; done',
    programs,
  );
  const manager = managers.find(({ program }) => program === found.stdout);
  if (!manager) {
    throw new EzbakeError(
      `${image} has no ${programs.join(' or ')} with which to install a package for ${target.name}`,
      {
        details: found.lastLines,
        fix: "Name an image of the target's distribution with --image.",
      },
    );
  }

  const prepare = `set -e\n${manager.prepare}\n${FIND_SYSTEMD}\n[ -n "$systemd" ] || ${manager.install}`;
  const prepared = await container.run(prepare, ['systemd']);
  if (!prepared.ok) {
    throw new EzbakeError(`${manager.program} could not prepare ${image}`, {
      details: prepared.lastLines,
      fix: "Check that containers can reach the distribution's repositories, or name another image with --image.",
    });
  }
  const booted = await container.run(AWAIT_BOOT);
  if (booted.ok) return manager;
  throw new EzbakeError(`systemd did not boot in ${image}`, {
    details: booted.lastLines,
    fix: `Check that ${engine.name} can run systemd on this machine: docker needs cgroup v2, and systemd 219 needs v1.`,
  });
}
