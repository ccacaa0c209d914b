import { placeOf } from '../../project/project.js';
import { EzbakeError, type Place } from '../../support/errors.js';
import type { Environment } from '../../support/reporter.js';
import { suggestion } from '../../support/suggest.js';
import { hasLeinLayout, LEIN_DEB_FOLDER } from '../lein-layout.js';
import type { ProjectSettings, Target } from '../packager.js';
import { FORMATS } from '../registry.js';
import { builtInPlatform, CODE_NAMES, LINUX_ROWS, type LinuxPlatform } from './table.js';

const FORMATS_OWN: readonly Target[] = Object.entries(FORMATS).flatMap(([format, { targets }]) =>
  targets.map((name) => ({ name, format })),
);

/** Projects once had to add these rows themselves. Those that still do keep their tags, and so their files' names. */
const ONCE_MISSING = /^amazon-(?!2023)|^ubuntu-(?!2[246]\.04)/;

export interface TargetRequest {
  readonly project: ProjectSettings;
  /** From the command line. */
  readonly requested?: readonly string[];
  readonly env: Environment;
}

interface Mention extends Place {
  readonly name: string;
  /** The word, such as bookworm, for which `name` stands. */
  readonly codeName?: string;
}

/** The requested targets; else those of MOCK and COW; else the project's. lein-ezbake always adds the tarball. */
export function selectTargets({ project, requested = [], env }: TargetRequest): Target[] {
  const sources: Mention[][] = [
    requested.map((name) => ({ name })),
    [...fromVariable(env, 'MOCK'), ...fromVariable(env, 'COW')],
    project.settings.targets.map((name, index) => ({ name, ...placeOf(project, `targets.${index}`) })),
  ];
  const mentions = sources.find((source) => source.length > 0);
  if (!mentions) {
    throw new EzbakeError('there is no target to build', {
      ...placeOf(project, 'targets'),
      fix: 'List some under "targets", or pass --target.',
    });
  }
  if (hasLeinLayout(project.settings)) mentions.push({ name: 'tar' });
  const platforms = mentions.map(({ name, codeName, ...place }) => findTarget(project, name, place, codeName));
  return [...new Map(platforms.map((platform) => [platform.name, platform])).values()];
}

/** Reads words such as `pl-el-9-x86_64`, `pupent-2023.8-el9-x86_64`, `base-bookworm-i386.cow` and `debian12`. */
function fromVariable(env: Environment, variable: 'MOCK' | 'COW'): Mention[] {
  return (env[variable]?.match(/[^\s,]+/g) ?? []).map((word) => {
    const bare = word
      .replace(/^(pl|base|pupent-[^-]+)-|\.cow$/g, '')
      .replace(/-(x86_64|amd64|i[36]86|aarch64|arm64|ppc64(le|el)|s390x|noarch)$/, '');
    const named = CODE_NAMES.get(bare);
    return { name: named ?? withHyphen(bare), codeName: named && bare, file: variable };
  });
}

function withHyphen(name: string): string {
  return name.replace(/^([a-z]+)(\d[\d.]*)$/, '$1-$2');
}

/** Every name that a target can have, but for releases that the table lacks. */
export function targetNames({ settings }: Pick<ProjectSettings, 'settings'>): string[] {
  return [
    ...new Set([...LINUX_ROWS.keys(), ...FORMATS_OWN.map(({ name }) => name), ...Object.keys(settings.platforms)]),
  ];
}

export function findTarget(project: ProjectSettings, name: string, place: Place = {}, codeName?: string): Target {
  const other = FORMATS_OWN.find((platform) => platform.name === name);
  if (other && Object.hasOwn(project.settings.platforms, name)) {
    throw new EzbakeError(`"${name}" is not a deb or rpm platform, so it cannot be changed`, {
      ...placeOf(project, `platforms.${name}`),
      fix: 'Remove it from "platforms", or give the new row another name.',
    });
  }
  const platform = other ?? linuxPlatform(project, name, [], codeName);
  if (platform) return platform;
  throw unknown(project, name, place);
}

/** The target of a deb or an rpm, by its path within the output folder. */
export function targetOfOutput(project: ProjectSettings, path: string): Target | undefined {
  const [first = '', second = ''] = path.split('/').slice(0, -1);
  const named = (name: string): LinuxPlatform | undefined => linuxPlatform(project, name, []);
  if (!hasLeinLayout(project.settings)) return named(first);
  if (first !== LEIN_DEB_FOLDER) return named(`${first}-${second}`) ?? named(first);
  const tagged = Object.keys(project.settings.platforms).find((name) => named(name)?.dist === second);
  return named(tagged ?? CODE_NAMES.get(second) ?? withHyphen(second)) ?? named(first);
}

function unknown(project: ProjectSettings, name: string, place: Place): EzbakeError {
  const meant = CODE_NAMES.get(name) ?? withHyphen(name);
  const hint = suggestion(name, builtInPlatform(meant, false) ? [meant] : targetNames(project));
  return new EzbakeError(`"${name}" is not a target`, {
    ...place,
    fix: `${hint} A project can add its own under "platforms".`,
  });
}

function linuxPlatform(
  project: ProjectSettings,
  name: string,
  heirs: readonly string[],
  codeName?: string,
): LinuxPlatform | undefined {
  const { platforms } = project.settings;
  const leinTags = hasLeinLayout(project.settings);
  const row = builtInPlatform(name, leinTags);
  const builtIn = row && leinTags && codeName ? { ...row, dist: codeName } : row;
  const own = Object.hasOwn(platforms, name) ? platforms[name] : undefined;
  if (!own) return builtIn;
  const at = (key: string): Place => placeOf(project, `platforms.${name}.${key}`);

  const { like = name, format } = own;
  if (heirs.includes(like)) {
    throw new EzbakeError(`platforms are like each other in a circle: ${[...heirs, name, like].join(', ')}`, {
      ...at('like'),
      fix: 'Start one of them from a built-in row.',
    });
  }
  const parent = like === name ? builtIn : linuxPlatform(project, like, [...heirs, name]);
  if (!parent && like !== name) {
    const rows = [...LINUX_ROWS.keys(), ...Object.keys(platforms)].filter((other) => other !== name);
    throw new EzbakeError(`"${like}" is not a deb or rpm platform`, { ...at('like'), fix: suggestion(like, rows) });
  }
  if (parent && format && format !== parent.format) {
    throw new EzbakeError(`${name} starts from a row whose format is ${parent.format}, not ${format}`, {
      ...at('format'),
      fix: `Remove "format", or add "like: ${format}".`,
    });
  }
  const base: LinuxPlatform | undefined = parent ?? (format && linuxPlatform(project, format, [...heirs, name]));
  if (!base) {
    throw new EzbakeError(`the new platform ${name} has no format`, {
      ...at('format'),
      fix: 'Add "like" with the row to start from, or "format: deb" or "format: rpm".',
    });
  }
  const isNew = !leinTags && (like !== name || format !== undefined) && ONCE_MISSING.test(name);
  return {
    ...base,
    name,
    // A project that has a row for it has thought of it.
    nearest: undefined,
    image: own.image ?? base.image,
    init: own.init ?? base.init,
    // A new row has a tag of its own, so that its packages are told from its parent's.
    dist: own.dist ?? (isNew ? undefined : builtIn?.dist) ?? name.replace(/[^A-Za-z0-9]/g, ''),
    java: own.java ? { lines: own.java, ...at('java') } : base.java,
    node: own.node ? { lines: own.node, ...at('node') } : base.node,
    dependencies: [...(base.dependencies ?? []), { lines: own.dependencies ?? [], ...at('dependencies') }],
  };
}
