import type { TreeFile } from '../../compose/composition.js';
import { luaValue } from '../../formats/quote/lua.js';
import { FAMILIES, type Family } from '../../project/schema/hooks.js';
import type { GeneratorInput } from '../generator.js';
import { helpers } from './helpers.js';
import { installScriptContext } from './install-script.js';
import { rpmTriggers } from './scripts-context.js';

const MAINTAINER_SCRIPTS: Readonly<Record<Family, readonly string[]>> = {
  debian: ['preinst', 'postinst', 'prerm', 'postrm'],
  redhat: ['pretrans', 'pre', 'post', 'preun', 'postun', 'posttrans'],
};

const INSTALL_HOOKS = ['preinst', 'postinst', 'postinst-install'] as const;

/** The maintainer scripts, their triggers and install.sh. The input's files include the generated host files. */
export function renderScripts(input: GeneratorInput, contexts: Record<Family, object>): TreeFile[] {
  const { service, manifest, files, templates } = input;
  const script = (template: string, path: string, context: object): TreeFile =>
    templates.render({ template, path, executable: true, context, helpers: { ...helpers, lua: luaValue } });
  const { vars } = service.settings;
  const isNeeded = (name: string): boolean =>
    name !== 'posttrans' || vars['auto-start'] || vars['replaces-pkgs'].length > 0;
  return [
    ...FAMILIES.flatMap((family) =>
      MAINTAINER_SCRIPTS[family]
        .filter(isNeeded)
        .map((name) => script(`${family}/${name}`, `ext/${family}/${name}`, contexts[family])),
    ),
    ...renderTriggers(input, contexts),
    script('linux/install', 'install.sh', {
      ...installScriptContext({ service, files, extras: manifest.extras }, contexts),
      hasHooks: FAMILIES.some((family) => INSTALL_HOOKS.some((key) => manifest.hooks[family][key].length > 0)),
    }),
  ];
}

function renderTriggers({ service, templates }: GeneratorInput, contexts: Record<Family, object>): TreeFile[] {
  const { vars } = service.settings;
  const files = [...rpmTriggers(vars)].map(([watched, trigger]) =>
    templates.render({
      template: 'redhat/triggerin',
      path: `ext/redhat/triggerin/${watched}`,
      executable: true,
      context: { ...contexts.redhat, trigger },
      helpers,
    }),
  );
  const debian = ['interested-install', 'interested-upgrade', 'activated'] as const;
  if (debian.every((kind) => vars[`debian-${kind}-triggers`].length === 0)) return files;
  const request = { template: 'debian/triggers', path: 'ext/debian/triggers', context: contexts.debian, helpers };
  return [...files, templates.render(request)];
}
