import type { HookBlock } from '../../compose/composition.js';
import type { Family } from '../../project/schema/hooks.js';

export interface LinuxRow {
  readonly format: 'deb' | 'rpm';
  readonly family: Family;
  /** Says that any one of these packages will do. */
  readonly anyOf: (packages: readonly string[]) => string;
  readonly init: 'systemd' | 'sysv' | 'both';
  /** Starts the tag that follows the release, where that is not the distribution's name. */
  readonly tag?: string;
  /** The same in lein-ezbake's names. */
  readonly leinTag?: string;
  /** The Java versions that the distribution has; without this, any. */
  readonly javaVersions?: readonly number[];
  /** Names a Java version's package. */
  readonly javaPackage: (version: number) => string;
  /** What stands for Node, of at least that version. */
  readonly nodePackages: (minimum?: string) => readonly string[];
  /** Needed beside Java. */
  readonly javaSupport: readonly string[];
  /** What our scripts need before any file is unpacked. Debian's essential packages go without saying. */
  readonly installTools: readonly string[];
  /** What the service's command needs. */
  readonly tools: readonly string[];
  /** What hooks written for lein-ezbake may count on. */
  readonly hookTools: readonly string[];
  /** Where `ezbake test` tries its packages. Without a tag, it takes the release's number. */
  readonly image?: string;
  /** The version of its systemd, at least. */
  readonly systemd?: number;
  /** Its logrotate has no `su`. */
  readonly oldLogrotate?: boolean;
  /** Whether its dpkg or rpm reads zstd. Without this, only some of its hosts do. */
  readonly zstd?: boolean;
  /** Its rpm, before 4.15, cannot open a package signed with another kind of key. */
  readonly rsaOnly?: boolean;
  /** Its rpm predates rich dependencies and SHA-256 package digests. */
  readonly legacy?: boolean;
}

export interface LinuxPlatform extends LinuxRow {
  readonly name: string;
  /** Follows the release; empty for none. */
  readonly dist: string;
  /** The row that stands in for a release that the table lacks. */
  readonly nearest?: string;
  /** From `platforms:`: packages that stand in for those of `javaPackage` and `nodePackages`. */
  readonly java?: HookBlock;
  readonly node?: HookBlock;
  readonly dependencies?: readonly HookBlock[];
}

const deb: LinuxRow = {
  format: 'deb',
  family: 'debian',
  anyOf: (packages) => packages.join(' | '),
  init: 'both',
  image: 'debian',
  javaPackage: (version) => `openjdk-${version}-jre-headless`,
  nodePackages: (minimum) => [minimum ? `nodejs (>= ${minimum})` : 'nodejs'],
  javaSupport: [],
  installTools: ['passwd'],
  tools: [],
  hookTools: ['adduser', 'procps'],
};

const rpm: LinuxRow = {
  format: 'rpm',
  family: 'redhat',
  anyOf: (packages) => (packages.length > 1 ? `(${packages.join(' or ')})` : packages.join()),
  init: 'systemd',
  image: 'almalinux',
  javaPackage: (version) => `java-${version === 8 ? '1.8.0' : version}-openjdk-headless`,
  // Epochs differ between makers. Distributions provide nodejs(engine), which has none, and NodeSource's is 2.
  nodePackages: (minimum) => [
    'nodejs',
    ...(minimum ? [`(nodejs(engine) >= ${minimum} or nodejs >= 2:${minimum})`] : []),
  ],
  // Some builds of Enterprise Linux's OpenJDK do not pull it in, and then know no time zones.
  javaSupport: ['tzdata-java'],
  // A file, since SUSE calls its package shadow, and the others shadow-utils.
  installTools: ['/usr/sbin/useradd', 'bash', 'coreutils'],
  tools: ['bash', 'coreutils', 'grep', 'util-linux'],
  hookTools: ['/usr/bin/which', 'procps'],
};

const suse: LinuxRow = {
  ...rpm,
  image: undefined,
  javaPackage: (version) => `java-${version === 8 ? '1_8_0' : version}-openjdk-headless`,
  javaSupport: [],
};

const amazon: LinuxRow = {
  ...rpm,
  image: 'amazonlinux',
  tag: 'amzn',
  leinTag: 'amazon',
  javaPackage: (version) => (version === 8 ? 'java-1.8.0-amazon-corretto' : `java-${version}-amazon-corretto-headless`),
};

const ubuntu: LinuxRow = { ...deb, image: 'ubuntu', zstd: true };
const fedora: LinuxRow = { ...rpm, image: 'fedora', tag: 'fc', zstd: true };

const OLD_RPM = { legacy: true, rsaOnly: true, zstd: false };
const RPM_4_14 = { rsaOnly: true, zstd: true };
const EVERY_JAVA = [8, 11, 17, 21, 25];

const ENTERPRISE_LINUX: Readonly<Record<string, LinuxRow>> = {
  7: { ...rpm, ...OLD_RPM, image: 'centos', systemd: 219, javaVersions: [8, 11] },
  8: { ...rpm, ...RPM_4_14, systemd: 239, javaVersions: [8, 11, 17, 21] },
  9: { ...rpm, zstd: true, systemd: 252, javaVersions: EVERY_JAVA },
  10: { ...rpm, zstd: true, systemd: 257, javaVersions: [21, 25] },
};

/** Each distribution's releases, oldest first. */
const RELEASES: Readonly<Record<string, Readonly<Record<string, LinuxRow>>>> = {
  debian: {
    10: { ...deb, zstd: false, systemd: 241, javaVersions: [11] },
    11: { ...deb, zstd: false, systemd: 247, javaVersions: [11, 17] },
    12: { ...deb, zstd: true, systemd: 252, javaVersions: [17] },
    13: { ...deb, zstd: true, systemd: 257, javaVersions: [21, 25] },
  },
  ubuntu: {
    '20.04': { ...ubuntu, systemd: 245, javaVersions: [8, 11, 17, 21] },
    '22.04': { ...ubuntu, systemd: 249, javaVersions: EVERY_JAVA },
    '24.04': { ...ubuntu, systemd: 255, javaVersions: EVERY_JAVA },
    '25.04': { ...ubuntu, systemd: 257, javaVersions: EVERY_JAVA },
    '25.10': { ...ubuntu, systemd: 257, javaVersions: EVERY_JAVA },
    '26.04': { ...ubuntu, systemd: 257, javaVersions: EVERY_JAVA },
  },
  el: {
    6: {
      ...rpm,
      ...OLD_RPM,
      image: undefined,
      init: 'sysv',
      oldLogrotate: true,
      javaVersions: [8],
      tools: [...rpm.tools, 'chkconfig'],
    },
    ...ENTERPRISE_LINUX,
  },
  redhatfips: ENTERPRISE_LINUX,
  sles: {
    12: { ...suse, ...OLD_RPM, systemd: 228, javaVersions: [8, 11] },
    15: { ...suse, ...RPM_4_14, image: 'opensuse/leap:15.6', systemd: 249, javaVersions: EVERY_JAVA },
    16: { ...suse, image: 'opensuse/leap:16.0', zstd: true, systemd: 257, javaVersions: [17, 21, 25] },
  },
  amazon: {
    2: { ...amazon, ...OLD_RPM, systemd: 219, javaVersions: [8, 11, 17] },
    2023: { ...amazon, zstd: true, systemd: 252, javaVersions: EVERY_JAVA },
  },
  fedora: {
    34: { ...fedora, systemd: 248, javaVersions: [8, 11] },
    35: { ...fedora, systemd: 249, javaVersions: [8, 11, 17] },
    40: { ...fedora, systemd: 255, javaVersions: [8, 11, 17, 21] },
    41: { ...fedora, systemd: 256, javaVersions: [8, 11, 17, 21] },
    42: { ...fedora, systemd: 257, javaVersions: [21, 25] },
    43: { ...fedora, systemd: 257, javaVersions: [21, 25] },
    // Java 21 may have to come from another maker there, so it goes by the name that OpenVox 8's own packages use.
    44: {
      ...fedora,
      systemd: 257,
      javaVersions: [21, 25],
      javaPackage: (version) => (version === 21 ? 'jre-21-headless' : fedora.javaPackage(version)),
    },
    45: { ...fedora, systemd: 257, javaVersions: [25] },
  },
};

export const LINUX_ROWS: ReadonlyMap<string, LinuxRow> = new Map([
  ...Object.entries({ deb: { ...deb, image: 'debian:13' }, rpm: { ...rpm, image: 'almalinux:9' } }),
  ...Object.entries(RELEASES).flatMap(([distribution, releases]) =>
    Object.entries(releases).map(([release, row]) => [`${distribution}-${release}`, row] as const),
  ),
]);

/**
 * A release that the table lacks takes the last row before it, which asks nothing of a host that it may not have, or
 * else the first. `leinTags` asks for the tags that lein-ezbake writes.
 */
export function builtInPlatform(name: string, leinTags: boolean): LinuxPlatform | undefined {
  const [, distribution = '', release = ''] = /^([a-z]+)-([1-9]\d*(?:\.\d+)?)$/.exec(name) ?? [];
  const kin = [...LINUX_ROWS.keys()].filter((other) => other.startsWith(`${distribution}-`));
  const isEarlier = (other: string): boolean => Number(other.slice(distribution.length + 1)) <= Number(release);
  const nearest = kin.findLast(isEarlier) ?? kin[0] ?? name;
  const row = LINUX_ROWS.get(nearest);
  // Such as ubuntu-24, which is more likely a slip than a release.
  if (!row || nearest.includes('.') !== name.includes('.')) return undefined;
  const tag = (leinTags ? row.leinTag : undefined) ?? row.tag ?? distribution;
  const image = row.image?.replace(/^[^:]+$/, `$&:${release}`);
  return { ...row, name, dist: tag + release, image, ...(nearest !== name && { nearest }) };
}

/** As `COW` names them. */
export const CODE_NAMES: ReadonlyMap<string, string> = new Map([
  ['buster', 'debian-10'],
  ['bullseye', 'debian-11'],
  ['bookworm', 'debian-12'],
  ['trixie', 'debian-13'],
  ['forky', 'debian-14'],
  ['bionic', 'ubuntu-18.04'],
  ['focal', 'ubuntu-20.04'],
  ['jammy', 'ubuntu-22.04'],
  ['noble', 'ubuntu-24.04'],
  ['plucky', 'ubuntu-25.04'],
  ['questing', 'ubuntu-25.10'],
  ['resolute', 'ubuntu-26.04'],
]);
