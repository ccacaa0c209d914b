import { suggestion } from '../../support/suggest.js';
import { errorIf, inSettings } from '../finding.js';
import { TK_OPTIONS } from '../launch.js';
import type { Rule } from '../subject.js';

export const tkArgs: Rule = {
  name: 'tk-args',
  topic: 'trapperkeeper',
  once: true,
  *check({ tree, launch, deployment }) {
    if (!launch.standardMain) return;
    const at = inSettings(tree, 'vars.tk-args');
    const known = Object.values(TK_OPTIONS);
    for (const { name, value, takesValue } of launch.tkOptions) {
      if (!known.includes(name)) {
        yield { severity: 'error', ...at, cause: `Trapperkeeper has no option ${name}`, fix: suggestion(name, known) };
      } else if (name === '--help') {
        yield { severity: 'error', ...at, cause: 'with --help, Trapperkeeper exits at once', fix: 'Remove it.' };
      } else if (takesValue && value === undefined) {
        yield { severity: 'error', ...at, cause: `${name} has no value`, fix: 'Put a path after it.' };
      }
    }
    for (const path of [...launch.configPaths, ...launch.bootstrapPaths]) {
      if (launch.usualPaths.includes(deployment.absolute(path))) continue;
      if (deployment.staged(path) !== undefined || deployment.below(path).length > 0) continue;
      yield {
        severity: errorIf(deployment.controls(path)),
        ...at,
        cause: `vars.tk-args names ${path}, which the package does not install`,
        fix: 'Ship it, or correct the path.',
      };
    }
  },
};
