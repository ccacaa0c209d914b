import type { HookBlock } from '../../compose/composition.js';
import { HOOKS_FILE } from '../../compose/sources.js';
import type { Family, HookKey } from '../../project/schema/hooks.js';
import type { Settings } from '../../project/schema/settings.js';
import type { InstalledFile } from '../../service/files.js';
import type { GeneratorInput } from '../generator.js';
import { dpkgWays, guardedFolders, ownedFiles, rpmKinds, serviceFolders } from './folders.js';

/** Lines of bash from one source. */
interface Script {
  readonly label: string;
  readonly script: string;
  /** Its failure is only a warning. */
  readonly mayFail?: boolean;
}

/** Hooks in `ext/ezbake.conf` were written for lein-ezbake, and are as hard as they were there. */
const LEIN_MAY_FAIL: readonly string[] = ['postinst', 'postinst-install'] satisfies HookKey[];
const LEIN_GO_ON: readonly string[] = ['preinst', 'prerm', 'postrm'] satisfies HookKey[];

/** A project's own version of one of these may call `run_hook`. */
const PARTIALS = ['linux/account', 'linux/guard', 'linux/init-system', 'linux/own-folders', 'debian/control-service'];

/** The values that the maintainer scripts and install.sh add to a family's context. */
export function scriptsContext(
  { service, manifest, templates }: GeneratorInput,
  family: Family,
  installed: readonly InstalledFile[],
): object {
  const { vars } = service.settings;
  const hooks = manifest.hooks[family];
  const folders = serviceFolders(service, installed);
  const triggers = debianTriggers(vars);
  const hasOwnPartials = PARTIALS.some((partial) => templates.isReplaced(partial));
  const has = (...keys: HookKey[]): boolean => hasOwnPartials || keys.some((key) => hooks[key].length > 0);
  const files = installed.filter(({ type }) => type === 'file');
  return {
    hooks: Object.fromEntries(Object.entries(hooks).map(([key, blocks]) => [key, hookScripts(key, blocks)])),
    debianTriggers: triggers,
    folders,
    guarded: guardedFolders(folders, installed),
    configFiles: installed.flatMap(({ path, type }) =>
      type !== 'directory' && path.startsWith(`${service.paths.config}/`) ? [path] : [],
    ),
    scripts: {
      runsHooks: {
        preinst: has('preinst'),
        postinst: has('postinst', 'postinst-install') || (family === 'debian' && triggers.scripts.length > 0),
        prerm: has('prerm'),
      },
      // The config that install hooks write joins the list later, which takes the built-in template's form.
      retiresConfig: hooks.install.length === 0 || !templates.isReplaced('debian/retire-config'),
      withoutTmp: !vars['tmp-dir'] && !hasOwnPartials,
      replaced: vars['replaces-pkgs'].map((each) => each.package),
      // Like every file of a package, this one bears the package's build time.
      buildStamp: `${service.paths.app}/ezbake.manifest`,
      ownedFiles: ownedFiles(service, files),
      ...(family === 'debian' ? { ways: dpkgWays(service, installed) } : { kinds: rpmKinds(service, installed) }),
    },
  };
}

function hookScripts(key: string, blocks: readonly HookBlock[]): Script[] {
  return blocks.map(({ file = 'the project', lines }) => {
    const isLeins = file.endsWith(HOOKS_FILE);
    return {
      label: `the ${key} hook of ${file}`,
      script: (isLeins && LEIN_GO_ON.includes(key) ? 'set +e; ' : '') + lines.join('\n'),
      mayFail: isLeins && LEIN_MAY_FAIL.includes(key),
    };
  });
}

function debianTriggers(vars: Settings['vars']): { scripts: Script[]; interests: string[]; activated: string[] } {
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
