import { toWindowsWords, toWords } from '../../project/schema/values.js';
import { commandOn } from '../../service/launch.js';
import { nearest } from '../../support/suggest.js';
import { errorIf, inSettings } from '../finding.js';
import { nodeEntryPoint } from '../link/node.js';
import type { Rule } from '../subject.js';

export const command: Rule = {
  name: 'command',
  topic: 'program',
  *check(subject) {
    const { tree, deployment, settings } = subject;
    const onWindows = deployment.host.isWindows;
    const key = onWindows && settings.vars['windows-command'] ? 'windows-command' : 'command';
    const lib = `${deployment.paths.app}/lib`;
    const written = key === 'command' ? toWords(settings.vars[key]) : toWindowsWords(settings.vars[key]);
    const entryPoint = nodeEntryPoint(subject);
    for (const [index, word] of commandOn(tree.service, deployment.host, written).entries()) {
      // Other relative words may mean anything, and a bare program is looked up on the PATH.
      const path = deployment.absolute(word, deployment.paths.app);
      // `missing-module` finds Node's script as Node does.
      if (!path.startsWith(`${lib}/`) || (index > 0 && word === entryPoint)) continue;
      const shown = path.slice(deployment.paths.app.length + 1);
      const at = inSettings(tree, `vars.${key}.${index}`);
      const staged = deployment.staged(path);
      // The program itself must be there; what its arguments mean is up to it, and Windows adds endings.
      const isProgram = index === 0 && !onWindows;
      if (staged === undefined && deployment.below(path).length === 0 && !word.includes('*')) {
        const guess = nearest(
          shown,
          deployment.below(lib).map(({ name }) => `lib/${name}`),
        );
        yield {
          severity: errorIf(isProgram && deployment.controls(path)),
          ...at,
          cause: `vars.${key} names ${shown}, which no dependency supplies`,
          fix: guess ? `Did you mean "${guess}"?` : "A dependency's files are under lib/<dependency>/.",
        };
      } else if (index === 0 && tree.manifest.native?.[staged ?? '']?.system === (onWindows ? 'linux' : 'windows')) {
        if (!onWindows && !subject.isForLinuxHosts) continue;
        yield {
          severity: errorIf(isProgram && deployment.controls(path)),
          ...at,
          cause: `${shown} is a program for ${onWindows ? 'Linux' : 'Windows'}`,
          fix: 'Name the Linux program in vars.command, and the Windows one in vars.windows-command.',
        };
      } else if (isProgram && tree.files.find((file) => file.path === staged)?.kind !== 'executable') {
        const fix = 'Make it executable in its dependency, or put its interpreter first.';
        yield { severity: errorIf(deployment.controls(path)), ...at, cause: `${shown} is not executable`, fix };
      }
    }
  },
};
