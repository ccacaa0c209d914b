import { valueAt } from '../../formats/config-value.js';
import { isVariableName } from '../config-file.js';
import { errorIf, inSource } from '../finding.js';
import { nearest } from '../../support/suggest.js';
import type { Rule } from '../subject.js';

export const configSubstitution: Rule = {
  name: 'config-substitution',
  topic: 'trapperkeeper',
  *check({ tree, config, launch }) {
    function betterFix(name: string): string | undefined {
      const elsewhere = valueAt(config.root, ...name.split('.'));
      if (elsewhere) {
        return `Each file is resolved alone, so it cannot use the value in ${inSource(tree, elsewhere).file}; repeat the value here.`;
      }
      const variable = nearest(name, launch.environment.keys());
      return variable && `Did you mean \${${variable}}?`;
    }

    for (const { fault, undefinedNames } of config.files) {
      for (const use of new Map(undefinedNames.map((each) => [each.name, each])).values()) {
        if (!isVariableName(use.name)) continue;
        yield {
          severity: 'warning',
          ...inSource(tree, use),
          cause: `\${${use.name}} is not defined, so the service starts only where an administrator sets that variable`,
          fix: betterFix(use.name) ?? `Set the key to a default first, and then again to \${?${use.name}}.`,
        };
      }
      if (fault?.kind !== 'substitution') continue;
      const name = undefinedNames.find((each) => !isVariableName(each.name))?.name;
      const fix = (name && betterFix(name)) ?? fault.fix ?? '';
      yield { severity: errorIf(fault.sure), ...inSource(tree, fault), cause: fault.cause, fix };
    }
  },
};
