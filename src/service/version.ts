export interface PackageVersion {
  /** As the project gives it. */
  readonly declared: string;
  /** For dpkg and rpm, without hyphens. */
  readonly version: string;
  readonly release: string;
  /** The staged tree's git tag. */
  readonly tag: string;
  readonly snapshot: boolean;
}

/** `time` is in seconds since 1970, and names a snapshot. */
export function packageVersion(declared: string, time: number, release: string = '1'): PackageVersion {
  const base = declared.replace(/-SNAPSHOT$/, '');
  // A tilde sorts a pre-release below its release; a number after a hyphen is a later build.
  const version = base.replace(/-(?=[A-Za-z])/, '~').replaceAll('-', '.');
  const tag = base.replaceAll('~', '-').replace(/\.lock$/, '-lock');
  if (base === declared) return { declared, version, release, tag, snapshot: false };
  const stamp = new Date(time * 1000).toISOString().slice(0, 16).replaceAll('-', '.').replace(':', '');
  return {
    declared,
    version,
    release: `0.${release}SNAPSHOT.${stamp}`,
    tag: `${tag}.SNAPSHOT.${stamp}`,
    snapshot: true,
  };
}
