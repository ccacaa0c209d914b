import { describeRpmDependency } from '../../formats/rpm/dependencies.js';
import { SCRIPTLETS, SENSE, type MainValues, type Relation } from '../../formats/rpm/tags.js';
import { viewFiles, type PackagedFile } from '../contents.js';
import type { PackageContents } from '../packager.js';

const TRIGGER_KINDS = ['triggerin', 'triggerun', 'triggerpostun', 'triggerprein'] as const;

/** The same for a header that we are about to write and for one that was read. */
export function rpmView(header: MainValues, files: readonly PackagedFile[]): PackageContents {
  const present = (texts: Record<string, string | undefined>): Record<string, string> =>
    Object.fromEntries(Object.entries(texts).filter((entry): entry is [string, string] => Boolean(entry[1])));
  const fields = present({
    Name: header.name,
    Epoch: header.epoch?.[0]?.toString(),
    Version: header.version,
    Release: header.release,
    Architecture: header.arch,
    Group: header.group,
    License: header.license,
    Packager: header.packager,
    Vendor: header.vendor,
    Distribution: header.distribution,
    URL: header.url,
    Requires: dependencies(header, 'requires'),
    Recommends: dependencies(header, 'recommends'),
    Suggests: dependencies(header, 'suggests'),
    Provides: dependencies(header, 'provides'),
    Conflicts: dependencies(header, 'conflicts'),
    Obsoletes: dependencies(header, 'obsoletes'),
    Summary: header.summary,
    Description: header.description,
  });
  const scripts = present({
    ...Object.fromEntries(SCRIPTLETS.map((name) => [name, header[name]])),
    ...triggers(header),
  });
  // rpm counts a link's target as its size.
  const sized = viewFiles(files).map((file) =>
    file.target ? { ...file, size: Buffer.byteLength(file.target) } : file,
  );
  return { fields, files: sized, scripts };
}

function dependencies(header: MainValues, kind: Relation): string {
  const described = (header[`${kind}Names`] ?? []).map((name, index) =>
    describeRpmDependency({
      name,
      flags: header[`${kind}Flags`]?.[index] ?? 0,
      version: header[`${kind}Versions`]?.[index] ?? '',
    }),
  );
  return [...new Set(described)].filter((text) => !text.startsWith('rpmlib(')).join(', ');
}

function triggers({
  triggerNames = [],
  triggerFlags,
  triggerIndexes,
  triggerScripts,
}: MainValues): Record<string, string | undefined> {
  return Object.fromEntries(
    triggerNames.map((name, index) => {
      const kind = TRIGGER_KINDS.find((each) => (triggerFlags?.[index] ?? 0) & SENSE[each]) ?? 'trigger';
      return [`${kind}/${name}`, triggerScripts?.[triggerIndexes?.[index] ?? index]];
    }),
  );
}
