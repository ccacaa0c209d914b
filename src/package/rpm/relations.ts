import type { HookBlock } from '../../compose/composition.js';
import { parseRpmDependencies, withoutRichSyntax, type RpmDependency } from '../../formats/rpm/dependencies.js';
import { FormatError } from '../../support/errors.js';
import type { Library } from '../libraries.js';
import type { Replaced } from '../linux-packages.js';
import { parseBlocks } from '../platforms/requirements.js';
import type { LinuxPlatform } from '../platforms/table.js';

export function rpmRequires(blocks: readonly HookBlock[], { legacy }: LinuxPlatform): RpmDependency[] {
  return parseBlocks(blocks, (line) =>
    parseRpmDependencies(line).flatMap((each) => (legacy ? withoutRichSyntax(each, 'and') : each)),
  );
}

export function rpmConflicts(blocks: readonly HookBlock[], { legacy }: LinuxPlatform): RpmDependency[] {
  return parseBlocks(blocks, (line) =>
    parseRpmDependencies(line, 'or').flatMap((each) => (legacy ? withoutRichSyntax(each, 'or') : each)),
  );
}

export function rpmProvides(blocks: readonly HookBlock[]): RpmDependency[] {
  return parseBlocks(blocks, (line) => {
    const provided = parseRpmDependencies(line);
    if (!provided.some(({ rich }) => rich)) return provided;
    throw new FormatError(`an rpm cannot provide ${JSON.stringify(line)}`, undefined, 'Write "name" or "name = 1.2".');
  });
}

export function rpmReplaces(replaced: Replaced): RpmDependency[] {
  return replaced.flatMap(({ package: name, version }) =>
    parseRpmDependencies(version === '' ? name : `${name} <= ${version}`),
  );
}

/** As rpmbuild spells them, and so as every distribution's packages provide them. */
export function rpmLibraries(libraries: readonly Library[]): RpmDependency[] {
  return libraries.flatMap(({ soname, bits, versions }) => {
    const names = versions.filter((version) => version !== 'GLIBC_PRIVATE').map((version) => `${soname}(${version})`);
    const all = bits === 64 ? [`${soname}()`, ...names].map((name) => `${name}(64bit)`) : [soname, ...names];
    return all.map((name) => ({ name, flags: 0, version: '' }));
  });
}
