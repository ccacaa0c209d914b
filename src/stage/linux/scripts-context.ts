import type { HookBlock } from '../../compose/composition.js';
import type { Family } from '../../project/schema/hooks.js';
import type { Settings } from '../../project/schema/settings.js';
import type { InstalledFile } from '../../service/files.js';
import type { GeneratorInput } from '../generator.js';
import { guardedFolders, serviceFolders } from './folders.js';

/** Lines of bash from one source. */
interface Script {
  readonly label: string;
  readonly script: string;
}

/** The values that the maintainer scripts and install.sh add to a family's context. */
export function scriptsContext(
  { service, manifest }: GeneratorInput,
  family: Family,
  installed: readonly InstalledFile[],
): object {
  const { vars } = service.settings;
  const hooks = manifest.hooks[family];
  const folders = serviceFolders(service, installed);
  return {
    hooks: Object.fromEntries(Object.entries(hooks).map(([key, blocks]) => [key, hookScripts(key, blocks)])),
    debianTriggers: debianTriggers(vars),
    folders,
    guarded: vars.user === 'root' ? [] : guardedFolders(folders, installed),
    configFiles: installed.flatMap(({ path, type }) =>
      type !== 'directory' && path.startsWith(`${service.paths.config}/`) ? [path] : [],
    ),
  };
}

function hookScripts(key: string, blocks: readonly HookBlock[]): Script[] {
  return blocks.map(({ file = 'the project', lines }) => ({
    label: `the ${key} hook of ${file}`,
    script: lines.join('\n'),
  }));
}

function debianTriggers(vars: Settings['vars']): object {
  const scripts = (['install', 'upgrade'] as const).flatMap((moment) =>
    vars[`debian-interested-${moment}-triggers`].map(({ 'interest-name': name, scripts: lines }) => ({
      name,
      moment,
      label: `the ${moment} trigger for ${name}`,
      script: lines.join('\n'),
    })),
  );
  return {
    scripts,
    interests: [...new Set(scripts.map(({ name }) => name))],
    activated: [...new Set(vars['debian-activated-triggers'])],
  };
}

/** The rpm triggers, by the package that they watch. */
export function rpmTriggers(vars: Settings['vars']): Map<string, Record<'install' | 'upgrade', Script[]>> {
  const triggers = new Map<string, Record<'install' | 'upgrade', Script[]>>();
  for (const moment of ['install', 'upgrade'] as const) {
    for (const { package: name, scripts } of vars[`redhat-postinst-${moment}-triggers`]) {
      const trigger = triggers.get(name) ?? { install: [], upgrade: [] };
      trigger[moment].push({ label: `the ${moment} trigger for ${name}`, script: scripts.join('\n') });
      triggers.set(name, trigger);
    }
  }
  return triggers;
}
