import type { Settings } from '../project/schema/settings.js';
import { linuxPaths, type LinuxPaths } from './layout.js';
import type { Runtime } from './runtimes/runtime.js';
import { runtimeOf } from './runtimes/table.js';
import { packageVersion, type PackageVersion } from './version.js';

/** What follows from the settings and the build's time alone. */
export interface Service {
  readonly settings: Settings;
  /** Names the unit and the defaults file. */
  readonly name: string;
  /** The name without a leading `pe-`; names the folders and the command. */
  readonly realName: string;
  readonly packageName: string;
  readonly isPe: boolean;
  readonly runtime: Runtime;
  readonly version: PackageVersion;
  /** The one timestamp of everything built, in seconds since 1970. */
  readonly time: number;
  readonly paths: LinuxPaths;
}

export function describeService(settings: Settings, time: number): Service {
  const realName = settings.name.replace(/^pe-(?=\w)/, '');
  return {
    settings,
    name: settings.name,
    realName,
    packageName: settings.vars['package-name'] ?? settings.name,
    isPe: settings.vars['build-type'] === 'pe',
    runtime: runtimeOf(settings),
    version: packageVersion(settings.version, time, settings.release),
    time,
    paths: linuxPaths(settings.layout, realName),
  };
}
