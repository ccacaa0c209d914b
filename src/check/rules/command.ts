import { toWindowsWords } from '../../project/schema/values.js';
import { wordsOn } from '../../service/launch.js';
import { nearest } from '../../support/suggest.js';
import { errorIf, inSettings } from '../finding.js';
import type { Rule } from '../subject.js';

export const command: Rule = {
  name: 'command',
  topic: 'program',
  *check({ tree, deployment, settings }) {
    const onWindows = deployment.host.isWindows;
    const key = onWindows && settings.vars['windows-command'] ? 'windows-command' : 'command';
    const lib = `${deployment.paths.app}/lib`;
    for (const [index, word] of wordsOn(
      deployment.paths,
      key === 'command' ? settings.vars[key] : toWindowsWords(settings.vars[key]),
    ).entries()) {
      if (!deployment.absolute(word).startsWith(`${lib}/`)) continue;
      const at = inSettings(tree, `vars.${key}.${index}`);
      const staged = deployment.staged(word);
      // The program itself must be there; what its arguments mean is up to it, and Windows adds endings.
      const isProgram = index === 0 && !onWindows;
      if (staged === undefined && deployment.below(word).length === 0 && !word.includes('*')) {
        const guess = nearest(
          word,
          deployment.below(lib).map(({ name }) => `lib/${name}`),
        );
        yield {
          severity: errorIf(isProgram && deployment.controls(word)),
          ...at,
          cause: `vars.${key} names ${word}, which no dependency supplies`,
          fix: guess ? `Did you mean "${guess}"?` : "A dependency's files are under lib/<dependency>/.",
        };
      } else if (isProgram && tree.files.find(({ path }) => path === staged)?.kind !== 'executable') {
        const fix = 'Make it executable in its dependency, or put its interpreter first.';
        yield { severity: errorIf(deployment.controls(word)), ...at, cause: `${word} is not executable`, fix };
      }
    }
  },
};
