// `output-layout: lein-ezbake`: the folders and names that release scripts written for lein-ezbake look for.
import type { Settings } from '../project/schema/settings.js';
import type { Service } from '../service/service.js';
import { FormatError } from '../support/errors.js';

/** How many folders lie between the output folder and an rpm. */
export const LEIN_DEPTH = 4;
export const LEIN_DEB_FOLDER = 'deb';

export function hasLeinLayout(settings: Settings): boolean {
  return settings['output-layout'] === 'lein-ezbake';
}

export function leinDebFolder({ settings }: Service, dist: string): string {
  return [LEIN_DEB_FOLDER, dist, repository(settings)].filter(Boolean).join('/');
}

/** An rpm for any CPU goes with those for x86_64. */
export function leinRpmFolder({ settings }: Service, target: string, arch: string): string {
  const system = target.replace(/-(?=\d[^-]*$)/, '/');
  return [system, repository(settings) || 'products', arch === 'noarch' ? 'x86_64' : arch].join('/');
}

/** Both the file and its top folder bear the service's name, not the package's. */
export function leinTarballName({ name, version: { tag, snapshot } }: Service): string {
  return `${name}-${snapshot ? tag.replaceAll('-', '.') : tag}`;
}

/** Empty for none. */
export function repository({ vars }: Settings): string {
  const name = vars['repo-target'] ?? '';
  if (/^(\w[\w.+-]*)?$/.test(name)) return name;
  const fix = 'Use letters and digits, joined by ".", "_", "+" or "-".';
  throw new FormatError(`vars.repo-target is ${JSON.stringify(name)}, which cannot name a folder`, undefined, fix);
}
