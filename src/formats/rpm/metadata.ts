// What an rpm's main header says, but for its digests.
import { compareText } from '../../support/text.js';
import { statMode, type ArchiveEntry } from '../archive-entry.js';
import type { Compression } from '../compress.js';
import { cpioContent } from '../cpio.js';
import type { RpmDependency } from './dependencies.js';
import { FILE_FLAG, RELATIONS, SCRIPTLETS, SENSE, type MainValues, type Relation, type Scriptlet } from './tags.js';

export interface RpmFile extends ArchiveEntry {
  readonly config?: boolean;
  readonly doc?: boolean;
}

export interface RpmPackage extends Readonly<Record<Relation, readonly RpmDependency[]>> {
  /** Tags of one value each. */
  readonly about: MainValues & Required<Pick<MainValues, 'name' | 'version' | 'release' | 'arch'>>;
  readonly time: number;
  readonly scripts: Readonly<Partial<Record<Scriptlet, string>>>;
  /** Scripts to run when another package is installed or upgraded, by its name. */
  readonly triggers: ReadonlyMap<string, string>;
  /** With absolute paths. */
  readonly files: readonly RpmFile[];
}

const SHELL = '/bin/sh';
const LUA = '<lua>';
const VERIFY_ALL = 0xffffffff;

/** rpm looks files up by binary search, in the order of their bytes. */
export function inRpmOrder<File extends ArchiveEntry>(files: readonly File[]): File[] {
  return files
    .map((file) => ({ file, key: Buffer.from(file.path) }))
    .sort((a, b) => a.key.compare(b.key))
    .map(({ file }) => file);
}

export function rpmMetadata(rpm: RpmPackage, compression?: Compression): MainValues {
  const { name, epoch, version, release } = rpm.about;
  const itself = { name, flags: SENSE.equal, version: `${epoch ? `${epoch[0]}:` : ''}${version}-${release}` };
  return {
    ...rpm.about,
    locales: ['C'],
    encoding: 'utf-8',
    os: 'linux',
    buildTime: [rpm.time],
    buildHost: 'localhost',
    // Without this tag, rpm takes the file for a source package.
    sourceRpm: `${name}-${version}-${release}.src.rpm`,
    ...dependencyTags('provides', [itself, ...rpm.provides]),
    ...dependencyTags('requires', [...rpm.requires, ...interpreters(rpm), ...features(rpm, itself, compression)]),
    ...dependencyTags('recommends', rpm.recommends),
    ...dependencyTags('suggests', rpm.suggests),
    ...dependencyTags('conflicts', rpm.conflicts),
    ...dependencyTags('obsoletes', rpm.obsoletes),
    ...scriptTags(rpm),
    ...fileTags(inRpmOrder(rpm.files), rpm.time),
  };
}

function dependencyTags(kind: Relation, dependencies: readonly RpmDependency[]): MainValues {
  const unique = new Map(dependencies.map((each) => [`${each.name}\0${each.version}\0${each.flags}`, each]));
  const sorted = [...unique].sort(([a], [b]) => compareText(a, b)).map(([, each]) => each);
  return {
    [`${kind}Names`]: sorted.map(({ name }) => name),
    [`${kind}Flags`]: sorted.map(({ flags }) => flags),
    [`${kind}Versions`]: sorted.map(({ version }) => version),
  };
}

/** Lua is built into rpm, so it can run before any other package is there. */
function interpreterOf(script: string): string {
  return script.startsWith('-- lua\n') ? LUA : SHELL;
}

function interpreters({ scripts, triggers }: RpmPackage): RpmDependency[] {
  const moments = SCRIPTLETS.flatMap((name): number[] => {
    const script = scripts[name];
    return script !== undefined && interpreterOf(script) === SHELL ? [SENSE[name]] : [];
  });
  if (triggers.size > 0) moments.push(0);
  return moments.map((moment) => ({ name: SHELL, flags: SENSE.interpreter | moment, version: '' }));
}

/** What the installing rpm must understand, so that one too old refuses the package instead of misreading it. */
function features(rpm: RpmPackage, itself: RpmDependency, compression?: Compression): RpmDependency[] {
  const all = [itself, ...RELATIONS.flatMap((relation) => rpm[relation])];
  const uses = (sign: string): boolean => all.some(({ name, version, rich }) => (rich ? name : version).includes(sign));
  const needed = {
    CompressedFileNames: '3.0.4-1',
    FileDigests: '4.6.0-1',
    PayloadFilesHavePrefix: '4.0-1',
    ...(Object.values(rpm.scripts).map(interpreterOf).includes(LUA) && { BuiltinLuaScripts: '4.2.2-1' }),
    ...(compression === 'xz' && { PayloadIsXz: '5.2-1' }),
    ...(compression === 'zstd' && { PayloadIsZstd: '5.4.18-1' }),
    ...(uses('~') && { TildeInVersions: '4.10.0-1' }),
    ...(uses('^') && { CaretInVersions: '4.15.0-1' }),
    ...(all.some(({ rich }) => rich) && { RichDependencies: '4.12.0-1' }),
  };
  const flags = SENSE.rpmlib | SENSE.less | SENSE.equal;
  return Object.entries(needed).map(([feature, version]) => ({ name: `rpmlib(${feature})`, flags, version }));
}

function scriptTags({ scripts, triggers }: RpmPackage): MainValues {
  const names = [...triggers.keys()].sort(compareText);
  return {
    ...scripts,
    ...Object.fromEntries(Object.entries(scripts).map(([name, script]) => [`${name}Program`, interpreterOf(script)])),
    triggerNames: names,
    triggerScripts: names.map((name) => triggers.get(name) as string),
    triggerVersions: names.map(() => ''),
    triggerFlags: names.map(() => SENSE.triggerin),
    triggerIndexes: names.map((_, index) => index),
    triggerPrograms: names.map(() => SHELL),
  };
}

function fileTags(files: readonly RpmFile[], time: number): MainValues {
  const folders = new Map<string, number>();
  const folderIndexes = files.map(({ path }) => {
    const folder = path.slice(0, path.lastIndexOf('/') + 1);
    if (!folders.has(folder)) folders.set(folder, folders.size);
    return folders.get(folder) as number;
  });
  const fileSizes = files.map((file) => cpioContent(file).length);
  return {
    size: [fileSizes.reduce((sum, size) => sum + size, 0)],
    folderNames: [...folders.keys()],
    folderIndexes,
    baseNames: files.map(({ path }) => path.slice(path.lastIndexOf('/') + 1)),
    fileSizes,
    fileModes: files.map(statMode),
    fileOwners: files.map(({ owner }) => owner),
    fileGroups: files.map(({ group }) => group),
    fileTargets: files.map(({ target = '' }) => target),
    fileFlags: files.map(
      ({ config, doc }) => (config ? FILE_FLAG.config | FILE_FLAG.noReplace : 0) | (doc ? FILE_FLAG.doc : 0),
    ),
    fileInodes: files.map((_, index) => index + 1),
    fileTimes: files.map(() => time),
    fileVerifyFlags: files.map(() => VERIFY_ALL),
    fileRdevs: files.map(() => 0),
    fileDevices: files.map(() => 1),
    fileLanguages: files.map(() => ''),
  };
}
