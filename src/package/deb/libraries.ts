// A deb depends on packages and not on libraries, so only those whose package has one name everywhere can be said.
import type { HookBlock } from '../../compose/composition.js';
import { neededLibraries, type Library } from '../libraries.js';
import type { LinuxJob, LinuxPackage } from '../linux-packages.js';

const GLIBC = /^(lib(anl|c|dl|m|mvec|pthread|resolv|rt|util)\.so\.\d|ld(64|-linux[\w-]*)?\.so\.\d)$/;

/** Where a later release has added `t64` to a name, that package provides the old one on 64-bit CPUs. */
export const LIBRARY_PACKAGES: ReadonlyMap<string, string> = new Map([
  ['libatomic.so.1', 'libatomic1'],
  ['libbz2.so.1.0', 'libbz2-1.0'],
  ['libcap.so.2', 'libcap2'],
  ['libcrypt.so.1', 'libcrypt1'],
  ['libcrypto.so.3', 'libssl3'],
  ['libcurl.so.4', 'libcurl4'],
  ['libexpat.so.1', 'libexpat1'],
  ['libgcc_s.so.1', 'libgcc-s1'],
  ['libgomp.so.1', 'libgomp1'],
  ['liblzma.so.5', 'liblzma5'],
  ['libpam.so.0', 'libpam0g'],
  ['libpcre2-8.so.0', 'libpcre2-8-0'],
  ['libpq.so.5', 'libpq5'],
  ['libselinux.so.1', 'libselinux1'],
  ['libsqlite3.so.0', 'libsqlite3-0'],
  ['libssl.so.3', 'libssl3'],
  ['libstdc++.so.6', 'libstdc++6'],
  ['libsystemd.so.0', 'libsystemd0'],
  ['libuuid.so.1', 'libuuid1'],
  ['libz.so.1', 'zlib1g'],
  ['libzstd.so.1', 'libzstd1'],
]);

/** The release of GCC that brought each. Every platform has the earlier ones. */
const GLIBCXX = new Map(
  Object.entries({
    'GLIBCXX_3.4.26': '9',
    'GLIBCXX_3.4.27': '9.1',
    'GLIBCXX_3.4.28': '10',
    'GLIBCXX_3.4.29': '11',
    'GLIBCXX_3.4.30': '12',
    'GLIBCXX_3.4.31': '13',
    'GLIBCXX_3.4.32': '13.2',
    'GLIBCXX_3.4.33': '14',
    'GLIBCXX_3.4.34': '15',
  }),
);

/** Warns of the libraries that it cannot depend on, unless the project seems to do so itself. */
export function debLibraries({ tree, target, options }: LinuxJob, { files, requires }: LinuxPackage): HookBlock {
  const declared = requires.flatMap(({ lines }) => lines).join();
  const versions = new Map<string, string[]>();
  for (const library of neededLibraries(tree, files)) {
    const { soname, neededBy } = library;
    const name = GLIBC.test(soname) ? 'libc6' : LIBRARY_PACKAGES.get(soname);
    if (name) versions.set(name, [...(versions.get(name) ?? []), ...packageVersions(library)]);
    else if (
      !declared.includes(
        soname
          .replace(/[-.\d]*\.so\b.*/, '')
          .toLowerCase()
          .replaceAll('_', '-'),
      )
    ) {
      options.reporter.warn(
        `${target.name}: ${neededBy} needs ${soname}, whose package is not known. Add it to hooks.debian.dependencies.`,
      );
    }
  }
  const lines = [...versions].map(([name, needed]) => {
    const least = needed.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).at(-1);
    return least ? `${name} (>= ${least})` : name;
  });
  return { lines: lines.sort() };
}

function packageVersions({ soname, versions }: Library): string[] {
  // Other libraries, such as libgcc and libcrypt, have GLIBC versions too.
  return versions.flatMap((version) =>
    GLIBC.test(soname) ? (/^GLIBC_([\d.]+)$/.exec(version)?.[1] ?? []) : (GLIBCXX.get(version) ?? []),
  );
}
