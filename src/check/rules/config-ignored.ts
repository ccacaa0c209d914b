import { posix } from 'node:path';
import { toPlain, valueAt } from '../../formats/config-value.js';
import { inSource } from '../finding.js';
import { configEndings } from '../merged-config.js';
import type { Rule, Subject } from '../subject.js';

export const configIgnored: Rule = {
  name: 'config-ignored',
  topic: 'trapperkeeper',
  *check(subject) {
    const { tree, deployment, config, lists, settings } = subject;
    const used = new Set([...lists.files, ...config.files.flatMap(({ staged, includes }) => [staged, ...includes])]);
    // A file that a setting names, such as logback.xml or jaas.conf, has a reader of its own.
    const mentions = JSON.stringify([toPlain(config.root), settings.vars['java-args'], settings.vars['tk-args']]);
    for (const folder of [deployment.paths.config, deployment.paths.systemConfig]) {
      for (const { name, installed, staged } of deployment.below(folder)) {
        const reason = used.has(staged) || isNamed(name, mentions) ? undefined : whyIgnored(subject, name, installed);
        if (!reason) continue;
        const [cause, fix] = reason;
        yield { severity: 'warning', ...inSource(tree, { file: staged }), cause: `it is never read: ${cause}`, fix };
      }
    }
    for (const { staged, ignoredLine } of config.files) {
      if (ignoredLine === undefined) continue;
      yield {
        severity: 'warning',
        ...inSource(tree, { file: staged, line: ignoredLine }),
        cause: 'this is never read: Trapperkeeper takes only the first form of an EDN file',
        fix: 'Put all the settings in one map.',
      };
    }
  },
};

/** By its own name, or by that of a subfolder that holds it. */
function isNamed(name: string, mentions: string): boolean {
  const folder = posix.dirname(name);
  return mentions.includes(`/${posix.basename(name)}`) || (folder.includes('/') && mentions.includes(`/${folder}`));
}

function whyIgnored(subject: Subject, name: string, installed: string): [cause: string, fix: string] | undefined {
  const { deployment, launch, classpath, settings } = subject;
  const within = (paths: readonly string[]): string | undefined =>
    paths.map((path) => deployment.absolute(path)).find((path) => installed.startsWith(`${path}/`));
  const configFolder = within(launch.configPaths);
  const folder = configFolder ?? within(launch.bootstrapPaths);
  if (/^(README.*|\.(git)?keep)$/i.test(posix.basename(name))) return undefined;
  if (folder !== undefined) {
    const below = installed.slice(folder.length + 1);
    const place = posix.basename(folder);
    if (below.includes('/'))
      return [`Trapperkeeper does not look in subfolders of ${place}`, `Move it up into ${place}.`];
    if (below.startsWith('.')) return ['Trapperkeeper skips names that start with a dot', 'Rename or remove it.'];
    const endings = configFolder === undefined ? ['.cfg'] : configEndings(classpath);
    return [`in ${place}, Trapperkeeper reads only ${endings.join(', ')}`, 'Rename it, or move it elsewhere.'];
  }
  if (name === 'bootstrap.cfg' || name.startsWith('services.d/')) {
    const source = settings.vars['bootstrap-source'];
    const cause = `services are read from ${launch.bootstrapPaths.join(' and ')}`;
    return [cause, `Move its entries there, or change vars.bootstrap-source, which is ${source}.`];
  }
  if (name.startsWith('conf.d/') || /^[^/]+\.(conf|ini|edn)$/.test(name)) {
    return [`config is read from ${launch.configPaths.join(' and ')}`, `Move it to ${settings['config-dir']}/conf.d.`];
  }
  if (name === 'logback.xml' && subject.configIsWhole && !valueAt(subject.config.root, 'global', 'logging-config')) {
    return [
      'global.logging-config is not set',
      'Add global.logging-config: ${CONFIG_DIR}/logback.xml to a file in conf.d.',
    ];
  }
  return undefined;
}
