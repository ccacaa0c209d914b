import { describePath } from '../../formats/config-value.js';
import { describePlace } from '../../support/errors.js';
import { inSource } from '../finding.js';
import type { Rule } from '../subject.js';

export const configDuplicate: Rule = {
  name: 'config-duplicate',
  topic: 'trapperkeeper',
  *check({ tree, config }) {
    for (const { path, first, second, loadedBy } of config.duplicates) {
      const key = describePath(path);
      const loadedTwice = first.file === second.file;
      yield {
        severity: 'error',
        ...inSource(tree, second),
        cause: loadedTwice
          ? `${key} is loaded twice, the second time through ${inSource(tree, { file: loadedBy }).file}`
          : `${key} is also set in ${describePlace(inSource(tree, first))}, and Trapperkeeper refuses a key in two files`,
        fix: loadedTwice
          ? 'Include the file once, and keep it outside conf.d.'
          : "Remove one. To override a dependency's setting, give your file the same name as theirs.",
      };
    }
  },
};
