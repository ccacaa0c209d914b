import { placeOf } from '../../project/project.js';
import { EzbakeError, type Place } from '../../support/errors.js';
import type { Environment } from '../../support/reporter.js';
import { suggestion } from '../../support/suggest.js';
import type { ProjectSettings, Target } from '../packager.js';
import { FORMATS } from '../registry.js';
import { builtInRow, CODE_NAMES, LINUX_ROWS, type LinuxPlatform } from './table.js';

const FORMATS_OWN: readonly Target[] = Object.entries(FORMATS).flatMap(([format, { targets }]) =>
  targets.map((name) => ({ name, format })),
);

export interface TargetRequest {
  readonly project: ProjectSettings;
  /** From the command line. */
  readonly requested?: readonly string[];
  readonly env: Environment;
}

interface Mention extends Place {
  readonly name: string;
}

/** The requested targets; else those of MOCK and COW; else the project's. */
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
  const platforms = mentions.map(({ name, ...place }) => findTarget(project, name, place));
  return [...new Map(platforms.map((platform) => [platform.name, platform])).values()];
}

/** Reads words such as `pl-el-9-x86_64`, `pupent-2023.8-el9-x86_64`, `base-bookworm-i386.cow` and `debian12`. */
function fromVariable(env: Environment, variable: 'MOCK' | 'COW'): Mention[] {
  return (env[variable]?.match(/[^\s,]+/g) ?? []).map((word) => {
    const bare = word
      .replace(/^(pl|base|pupent-[^-]+)-|\.cow$/g, '')
      .replace(/-(x86_64|amd64|i[36]86|aarch64|arm64|ppc64(le|el)|s390x|noarch)$/, '');
    return { name: CODE_NAMES.get(bare) ?? bare.replace(/^([a-z]+)(\d[\d.]*)$/, '$1-$2'), file: variable };
  });
}

/** Every name that a target can have, but for Fedora's numbers. */
export function targetNames({ settings }: Pick<ProjectSettings, 'settings'>): string[] {
  return [
    ...new Set([...LINUX_ROWS.keys(), ...FORMATS_OWN.map(({ name }) => name), ...Object.keys(settings.platforms)]),
  ];
}

export function findTarget(project: ProjectSettings, name: string, place: Place = {}): Target {
  const other = FORMATS_OWN.find((platform) => platform.name === name);
  if (other && Object.hasOwn(project.settings.platforms, name)) {
    throw new EzbakeError(`"${name}" is not a deb or rpm platform, so it cannot be changed`, {
      ...placeOf(project, `platforms.${name}`),
      fix: 'Remove it from "platforms", or give the new row another name.',
    });
  }
  const platform = other ?? linuxPlatform(project, name, []);
  if (platform) return platform;
  throw unknown(project, name, place);
}

function unknown(project: ProjectSettings, name: string, place: Place): EzbakeError {
  const codeName = CODE_NAMES.get(name);
  const hint = suggestion(
    name,
    codeName ? [codeName] : [...targetNames(project), `fedora-${/\d{2,}/.exec(name)?.[0] ?? 44}`],
  );
  return new EzbakeError(`"${name}" is not a target`, {
    ...place,
    fix: `${hint} A project can add its own under "platforms".`,
  });
}

function linuxPlatform(project: ProjectSettings, name: string, heirs: readonly string[]): LinuxPlatform | undefined {
  const { platforms } = project.settings;
  const row = builtInRow(name);
  const builtIn = row && { ...row, name };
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
  return {
    ...base,
    name,
    init: own.init ?? base.init,
    // A new row has a tag of its own, so that its packages are told from its parent's.
    dist: own.dist ?? row?.dist ?? name.replace(/[^A-Za-z0-9]/g, ''),
    java: own.java ? { lines: own.java, ...at('java') } : base.java,
    dependencies: [...(base.dependencies ?? []), { lines: own.dependencies ?? [], ...at('dependencies') }],
  };
}
