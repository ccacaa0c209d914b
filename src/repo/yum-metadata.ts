// The XML documents of a yum repository, with the content that createrepo_c gives them.
import { fromStatMode } from '../formats/archive-entry.js';
import { escapeXml } from '../formats/quote/xml.js';
import { SENSE, type MainValues, type Relation } from '../formats/rpm/tags.js';
import { sha256 } from '../support/hash.js';

export const DOCUMENTS = ['primary', 'filelists', 'other'] as const;
type DocumentType = (typeof DOCUMENTS)[number];

/** These only name the formats; no client fetches them. */
const NAMESPACE = 'http://linux.duke.edu/metadata';
const ROOTS = {
  primary: ['metadata', { xmlns: `${NAMESPACE}/common`, 'xmlns:rpm': `${NAMESPACE}/rpm` }],
  filelists: ['filelists', { xmlns: `${NAMESPACE}/filelists` }],
  other: ['otherdata', { xmlns: `${NAMESPACE}/other` }],
} as const;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
/** The files that packages usually depend on, which a client can find without fetching the whole file list. */
const PRIMARY_FILE = /^\/etc\/|bin\/|^\/usr\/lib\/sendmail$/;
const RELATIONS: readonly Relation[] = ['provides', 'requires', 'conflicts', 'obsoletes', 'suggests', 'recommends'];
const NEEDED_FIRST = SENSE.pre | SENSE.post;
const COMPARISONS = new Map([
  [SENSE.less, 'LT'],
  [SENSE.less | SENSE.equal, 'LE'],
  [SENSE.equal, 'EQ'],
  [SENSE.greater | SENSE.equal, 'GE'],
  [SENSE.greater, 'GT'],
]);

type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface PublishedRpm {
  readonly path: string;
  readonly sha256: string;
  readonly size: number;
  readonly archiveSize?: number;
  /** Of the main header. */
  readonly start: number;
  readonly end: number;
}

/** `content` is text, or a list of elements. */
function element(name: string, attributes: Attributes, content?: string | number | readonly string[]): string {
  const spelled = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`,
  );
  const inside = typeof content === 'object' ? `\n${content.join('')}` : escapeXml(String(content ?? ''));
  return `<${name}${spelled.join('')}${inside === '' ? '/>' : `>${inside}</${name}>`}\n`;
}

function texts(values: Attributes): string[] {
  return Object.entries(values).map(([name, value]) => element(name, {}, value));
}

/** What goes before and after the packages' entries. */
export function frameOf(type: DocumentType, packages: number): [string, string] {
  const [root, namespaces] = ROOTS[type];
  const [start, end] = element(root, { ...namespaces, packages }, []).split('\n');
  return [`${DECLARATION}${start}\n`, `${end}\n`];
}

export function repomd(
  documents: readonly { type: DocumentType; name: string; plain: Buffer; packed: Buffer }[],
  time: number,
): string {
  const data = documents.map(({ type, name, plain, packed }) =>
    element('data', { type }, [
      element('checksum', { type: 'sha256' }, sha256(packed)),
      element('open-checksum', { type: 'sha256' }, sha256(plain)),
      element('location', { href: `repodata/${name}` }),
      ...texts({ timestamp: time, size: packed.length, 'open-size': plain.length }),
    ]),
  );
  return DECLARATION + element('repomd', { xmlns: `${NAMESPACE}/repo` }, [...texts({ revision: time }), ...data]);
}

export function packageEntries(header: MainValues, rpm: PublishedRpm): Record<DocumentType, string> {
  const { name, arch, summary, description, packager, url } = header;
  const time = header.buildTime?.[0] ?? 0;
  const version = element('version', { epoch: header.epoch?.[0] ?? 0, ver: header.version, rel: header.release });
  const files = (header.baseNames ?? []).map((baseName, index) => {
    const path = `${header.folderNames?.[header.folderIndexes?.[index] ?? 0]}${baseName}`;
    const isFolder = fromStatMode(header.fileModes?.[index] ?? 0).type === 'directory';
    return { path, xml: element('file', { type: isFolder ? 'dir' : undefined }, path) };
  });
  const primaryFiles = files.filter(({ path }) => PRIMARY_FILE.test(path));
  const ownFiles = new Set(primaryFiles.map(({ path }) => path));
  const changes = (header.changelogTimes ?? []).map((date, index) =>
    element('changelog', { author: header.changelogNames?.[index], date }, header.changelogTexts?.[index]),
  );
  const identity = { pkgid: rpm.sha256, name, arch };
  return {
    primary: element('package', { type: 'rpm' }, [
      ...texts({ name, arch }),
      version,
      element('checksum', { type: 'sha256', pkgid: 'YES' }, rpm.sha256),
      ...texts({ summary, description, packager, url }),
      element('time', { file: time, build: time }),
      element('size', { package: rpm.size, installed: header.size?.[0] ?? 0, archive: rpm.archiveSize ?? 0 }),
      element('location', { href: rpm.path }),
      element('format', {}, [
        ...texts({
          'rpm:license': header.license,
          'rpm:vendor': header.vendor,
          'rpm:group': header.group,
          'rpm:buildhost': header.buildHost,
          'rpm:sourcerpm': header.sourceRpm,
        }),
        element('rpm:header-range', { start: rpm.start, end: rpm.end }),
        ...RELATIONS.map((kind) => relation(header, kind, ownFiles)),
        ...primaryFiles.map(({ xml }) => xml),
      ]),
    ]),
    filelists: element('package', identity, [version, ...files.map(({ xml }) => xml)]),
    other: element('package', identity, [version, ...changes.reverse()]),
  };
}

function dependencies(header: MainValues, kind: Relation): (Attributes & { name: string })[] {
  return (header[`${kind}Names`] ?? []).map((name, index) => {
    const flags = header[`${kind}Flags`]?.[index] ?? 0;
    const comparison = COMPARISONS.get(flags & (SENSE.less | SENSE.equal | SENSE.greater));
    const [, epoch = 0, ver, rel] =
      /^(?:(\d+):)?([^-]*)(?:-(.*))?$/.exec(header[`${kind}Versions`]?.[index] ?? '') ?? [];
    const pre = kind === 'requires' && flags & NEEDED_FIRST ? 1 : undefined;
    return { name, ...(comparison && { flags: comparison, epoch, ver, rel }), pre };
  });
}

/** Leaves out the requirements that rpm or the package itself meets. */
function relation(header: MainValues, kind: Relation, ownFiles: ReadonlySet<string>): string {
  const entry = (attributes: Attributes): string => element('rpm:entry', attributes);
  const provided = new Set(dependencies(header, 'provides').map(entry));
  const isMet = (each: Attributes & { name: string }): boolean =>
    each.name.startsWith('rpmlib(') || ownFiles.has(each.name) || provided.has(entry({ ...each, pre: undefined }));
  const listed = dependencies(header, kind).filter((each) => kind !== 'requires' || !isMet(each));
  const entries = listed.map(entry).filter((each, index, all) => each !== all[index - 1]);
  return entries.length > 0 ? element(`rpm:${kind}`, {}, entries) : '';
}
