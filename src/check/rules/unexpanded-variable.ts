import { toWindowsWords, toWords } from '../../project/schema/values.js';
import { folderVariables } from '../../service/layout.js';
import { inSettings } from '../finding.js';
import type { Rule } from '../subject.js';

const VARIABLE = /\$\{(\w+)\}|\$(\w+)|%(\w+)%/g;

export const unexpandedVariable: Rule = {
  name: 'unexpanded-variable',
  topic: 'any',
  once: true,
  *check({ tree, settings: { vars }, deployment: { paths }, launch }) {
    const lists = (['command', 'windows-command', 'reload-command', 'java-args', 'tk-args'] as const).flatMap((key) => {
      const words = key === 'windows-command' ? toWindowsWords(vars[key]) : toWords(vars[key]);
      // A shell expands what it is given to run.
      const script = words.findIndex((word, index) =>
        /(sh -\w*c|cmd(\.exe)? \/c)$/i.test(`${words[index - 1]} ${word}`),
      );
      return words.slice(0, script === -1 ? undefined : script).map((word, index) => [key, `${key}.${index}`, word]);
    });
    const values = Object.entries(vars.env ?? {}).map(([name, value]) => [`env.${name}`, `env.${name}`, value]);
    for (const [key, place, word = ''] of [...lists, ...values]) {
      for (const [written, ...names] of word.matchAll(VARIABLE)) {
        const name = names.find(Boolean) ?? '';
        if (!launch.environment.has(name)) continue;
        const [folder] = Object.entries(paths).find(([, path]) => path === folderVariables(paths)[name]) ?? [];
        yield {
          severity: 'warning',
          ...inSettings(tree, `vars.${place}`),
          cause: `vars.${key} holds ${written}, which reaches the program as that text, since no shell reads it`,
          fix: folder ? `Write {{paths.${folder}}}.` : `Write the value, or let the program read ${name} itself.`,
        };
      }
    }
  },
};
