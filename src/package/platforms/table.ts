import type { HookBlock } from '../../compose/composition.js';
import type { Family } from '../../project/schema/hooks.js';

export interface LinuxRow {
  readonly format: 'deb' | 'rpm';
  readonly family: Family;
  /** Says that any one of these packages will do. */
  readonly anyOf: (packages: readonly string[]) => string;
  readonly init: 'systemd' | 'sysv' | 'both';
  /** Follows the release; empty for none. */
  readonly dist: string;
  /** The Java versions that the distribution has; without this, any. */
  readonly javaVersions?: readonly number[];
  /** Names a Java version's package. */
  readonly javaPackage: (version: number) => string;
  /** Needed beside Java. */
  readonly javaSupport: readonly string[];
  /** What our scripts need before any file is unpacked. Debian's essential packages go without saying. */
  readonly installTools: readonly string[];
  /** What the service's command needs. */
  readonly tools: readonly string[];
  /** Its rpm predates rich dependencies and SHA-256 package digests. */
  readonly legacy?: boolean;
}

export interface LinuxPlatform extends LinuxRow {
  readonly name: string;
  /** From `platforms:`: packages that stand in for `javaPackage`'s. */
  readonly java?: HookBlock;
  readonly dependencies?: readonly HookBlock[];
}

const deb: LinuxRow = {
  format: 'deb',
  family: 'debian',
  anyOf: (packages) => packages.join(' | '),
  init: 'both',
  dist: '',
  javaPackage: (version) => `openjdk-${version}-jre-headless`,
  javaSupport: [],
  installTools: ['passwd'],
  tools: [],
};

const rpm: LinuxRow = {
  format: 'rpm',
  family: 'redhat',
  anyOf: (packages) => (packages.length > 1 ? `(${packages.join(' or ')})` : packages.join()),
  init: 'systemd',
  dist: '',
  javaPackage: (version) => `java-${version === 8 ? '1.8.0' : version}-openjdk-headless`,
  // Some builds of Enterprise Linux's OpenJDK do not pull it in, and then know no time zones.
  javaSupport: ['tzdata-java'],
  // A file, since SUSE calls its package shadow, and the others shadow-utils.
  installTools: ['/usr/sbin/useradd', 'bash', 'coreutils'],
  tools: ['bash', 'coreutils', 'grep', 'util-linux'],
};

const suse: LinuxRow = {
  ...rpm,
  javaPackage: (version) => `java-${version === 8 ? '1_8_0' : version}-openjdk-headless`,
  javaSupport: [],
};

const amazon: LinuxRow = {
  ...rpm,
  javaPackage: (version) => (version === 8 ? 'java-1.8.0-amazon-corretto' : `java-${version}-amazon-corretto-headless`),
};

export const LINUX_ROWS: ReadonlyMap<string, LinuxRow> = new Map<string, LinuxRow>([
  ['deb', deb],
  ['debian-11', { ...deb, dist: 'debian11', javaVersions: [11, 17] }],
  ['debian-12', { ...deb, dist: 'debian12', javaVersions: [17] }],
  ['debian-13', { ...deb, dist: 'debian13', javaVersions: [21, 25] }],
  ['ubuntu-22.04', { ...deb, dist: 'ubuntu22.04', javaVersions: [8, 11, 17, 21, 25] }],
  ['ubuntu-24.04', { ...deb, dist: 'ubuntu24.04', javaVersions: [8, 11, 17, 21, 25] }],
  ['ubuntu-26.04', { ...deb, dist: 'ubuntu26.04', javaVersions: [8, 11, 17, 21, 25] }],
  ['rpm', rpm],
  ['el-6', { ...rpm, dist: 'el6', javaVersions: [8], init: 'sysv', legacy: true, tools: [...rpm.tools, 'chkconfig'] }],
  ['el-7', { ...rpm, dist: 'el7', javaVersions: [8, 11], legacy: true }],
  ['el-8', { ...rpm, dist: 'el8', javaVersions: [8, 11, 17, 21] }],
  ['el-9', { ...rpm, dist: 'el9', javaVersions: [8, 11, 17, 21, 25] }],
  ['el-10', { ...rpm, dist: 'el10', javaVersions: [21, 25] }],
  ['redhatfips-8', { ...rpm, dist: 'redhatfips8', javaVersions: [8, 11, 17, 21] }],
  ['redhatfips-9', { ...rpm, dist: 'redhatfips9', javaVersions: [8, 11, 17, 21, 25] }],
  ['sles-15', { ...suse, dist: 'sles15', javaVersions: [8, 11, 17, 21] }],
  ['amazon-2023', { ...amazon, dist: 'amzn2023', javaVersions: [8, 11, 17, 21, 25] }],
]);

/** Newest first: the first release of each run that has the same Java versions. */
const FEDORA_JAVA: readonly (readonly [number, readonly number[]])[] = [
  [44, [25]],
  [42, [21, 25]],
  [40, [8, 11, 17, 21]],
  [35, [8, 11, 17]],
  [1, [8, 11]],
];

export function builtInRow(name: string): LinuxRow | undefined {
  const release = Number(/^fedora-([1-9]\d+)$/.exec(name)?.[1]);
  const javaVersions = FEDORA_JAVA.find(([first]) => release >= first)?.[1];
  return javaVersions ? { ...rpm, dist: `fc${release}`, javaVersions } : LINUX_ROWS.get(name);
}

/** As `COW` names them. */
export const CODE_NAMES: ReadonlyMap<string, string> = new Map([
  ['bullseye', 'debian-11'],
  ['bookworm', 'debian-12'],
  ['trixie', 'debian-13'],
  ['jammy', 'ubuntu-22.04'],
  ['noble', 'ubuntu-24.04'],
  ['resolute', 'ubuntu-26.04'],
]);
