import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { structuredPatch } from 'diff';
import { compareText } from '../../support/text.js';
import { compareJars, openJar, readEntry, type JarChange } from './jars.js';
import type { Side, SideFile } from './side.js';
import { upgradeWarnings, type UpgradeWarning } from './upgrade.js';
import { versionTest, type VersionTest } from './version-only.js';

/** One without `before` was added, and one without `after` was removed. */
export interface Change<T = string> {
  readonly name: string;
  readonly before?: T;
  readonly after?: T;
}

export interface FileChange extends Change<Pick<SideFile, 'attributes' | 'size'>> {
  readonly contentChanged: boolean;
  /** It differs only by the service's version. Config never counts as that. */
  readonly versionOnly: boolean;
  /** For text: the lines of a unified diff. */
  readonly patch?: readonly string[];
  readonly jar?: JarChange;
}

export interface Comparison {
  readonly before: string;
  readonly after: string;
  readonly same: boolean;
  readonly fields: readonly Change[];
  readonly services: { readonly added: readonly string[]; readonly removed: readonly string[] };
  /** Versions. One that is the same on both sides has other content. */
  readonly dependencies: readonly Change[];
  readonly files: readonly FileChange[];
  /** A package's scripts; a staged tree has them among its files. */
  readonly scripts: readonly FileChange[];
  readonly warnings: readonly UpgradeWarning[];
}

const MAX_TEXT_SIZE = 2 ** 20;
const MAX_CHANGED_LINES = 2000;
// These restate the settings and dependencies, which are compared by themselves.
const RECORD = /(^|\/)(ezbake\.json|ezbake\.manifest|build_metadata\.json|sbom\.cdx\.json|changelog\.Debian\.gz)$/;

export function compareSides(before: Side, after: Side): Comparison {
  const asFiles = ({ scripts }: Side): Map<string, SideFile> =>
    new Map(
      [...scripts].map(([name, text]) => [
        name,
        { attributes: '', kept: false, size: Buffer.byteLength(text), read: () => Buffer.from(text) },
      ]),
    );
  const fields = changesOf(before.fields, after.fields);
  const byVersion = versionTest(before, after);
  const files = fileChanges(before.files, after.files, byVersion);
  const scripts = fileChanges(asFiles(before), asFiles(after), byVersion);
  const nothingElse =
    byVersion !== undefined &&
    fields.every(({ before: old = '', after: now = '' }) => byVersion(old, now)) &&
    [...files, ...scripts].every(({ name, versionOnly }) => versionOnly || RECORD.test(name));
  return {
    before: before.label,
    after: after.label,
    same: fields.length + files.length + scripts.length === 0,
    fields,
    services: {
      added: after.services.filter((name) => !before.services.includes(name)),
      removed: before.services.filter((name) => !after.services.includes(name)),
    },
    dependencies: changesOf(before.dependencies, after.dependencies, isDeepStrictEqual).map((change) => ({
      name: change.name,
      before: change.before?.version,
      after: change.after?.version,
    })),
    files: nothingElse ? files.map((change) => ({ ...change, versionOnly: true })) : files,
    scripts,
    warnings: upgradeWarnings(before, after),
  };
}

function changesOf<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
  same: (a?: T, b?: T) => boolean = Object.is,
): Change<T>[] {
  const names = [...new Set([...before.keys(), ...after.keys()])].sort(compareText);
  return names
    .map((name) => ({ name, before: before.get(name), after: after.get(name) }))
    .filter((change) => !same(change.before, change.after));
}

function fileChanges(
  before: ReadonlyMap<string, SideFile>,
  after: ReadonlyMap<string, SideFile>,
  byVersion?: VersionTest,
): FileChange[] {
  const changes = changesOf(before, after);
  // A jar that is named after the version or the profile is still the same jar.
  const lone = (side: 'before' | 'after'): Change<SideFile>[] =>
    changes.filter((change) => change.name.endsWith('.jar') && !change[side === 'before' ? 'after' : 'before']);
  const [removedJars, addedJars] = [lone('before'), lone('after')];
  const renamed = removedJars.length === 1 && addedJars.length === 1 ? removedJars[0]?.before : undefined;

  return changes.flatMap((change): FileChange[] => {
    const { name, before: old, after: now } = change;
    const [oldBytes, newBytes] = [old?.read?.(), now?.read?.()];
    const contentChanged = oldBytes && newBytes ? !oldBytes.equals(newBytes) : oldBytes !== newBytes;
    if (!contentChanged && old?.attributes === now?.attributes) return [];
    const facts = (file?: SideFile): FileChange['before'] => file && { attributes: file.attributes, size: file.size };
    const oldJar = contentChanged && now ? openJar(name, old ?? renamed) : undefined;
    const newJar = oldJar && openJar(name, now);
    const jar = newJar && compareJars(oldJar, newJar);
    const follows = (from?: Buffer, to?: Buffer): boolean =>
      isText(from) && isText(to) && byVersion?.(from.toString(), to.toString()) === true;
    const versionOnly =
      byVersion !== undefined &&
      old?.attributes === now?.attributes &&
      !now?.kept &&
      (jar
        ? jar.added.length + jar.removed.length === 0 &&
          jar.changed.every((entry) => follows(readEntry(oldJar, entry), readEntry(newJar, entry)))
        : follows(oldBytes, newBytes));
    // A new config file is worth reading; a new script is mostly a renamed one.
    const showsText = contentChanged && !RECORD.test(name) && now && (old ?? now.kept);
    return [
      {
        name,
        before: facts(old),
        after: facts(now),
        contentChanged,
        versionOnly,
        patch: showsText ? patchOf(oldBytes, newBytes) : undefined,
        jar,
      },
    ];
  });
}

function isText(bytes?: Buffer): bytes is Buffer {
  return bytes !== undefined && bytes.length <= MAX_TEXT_SIZE && !bytes.includes(0) && isUtf8(bytes);
}

function patchOf(before: Buffer = Buffer.alloc(0), after: Buffer = Buffer.alloc(0)): string[] | undefined {
  if (!isText(before) || !isText(after)) return undefined;
  const patch = structuredPatch('', '', before.toString(), after.toString(), '', '', {
    context: 2,
    maxEditLength: MAX_CHANGED_LINES,
  });
  return patch?.hunks.flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines.map((line) => line.replace(/\r$/, '')),
  ]);
}
