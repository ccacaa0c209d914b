import { errorIf, inSettings, inSource } from '../finding.js';
import type { Rule } from '../subject.js';

export const bootstrapEmpty: Rule = {
  name: 'bootstrap-empty',
  topic: 'trapperkeeper',
  *check({ tree, lists, launch, settings }) {
    if (lists.entries.length > 0) return;
    const [file] = lists.files;
    const list = settings.vars['bootstrap-source'] === 'services-d' ? 'services.d/<name>.cfg' : 'bootstrap.cfg';
    yield {
      severity: errorIf(lists.complete && launch.standardMain),
      ...(file === undefined ? inSettings(tree, 'vars.bootstrap-source') : inSource(tree, { file })),
      cause: `no service is listed in ${launch.bootstrapPaths.join(' or ')}`,
      fix: `List the services in ${settings['config-dir']}/${list}, or set "runtime" if this is not Trapperkeeper.`,
    };
  },
};
