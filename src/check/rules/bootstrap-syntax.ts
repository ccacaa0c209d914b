import { isServiceName } from '../../formats/bootstrap.js';
import { readStagedFile } from '../../stage/staged-tree.js';
import { detectEncoding } from '../../support/text.js';
import type { Rule } from '../subject.js';

export const bootstrapSyntax: Rule = {
  name: 'bootstrap-syntax',
  topic: 'trapperkeeper',
  *check(subject) {
    for (const file of subject.lists.files) {
      if (['utf-8', 'windows-1252'].includes(detectEncoding(readStagedFile(subject.tree, file)))) continue;
      yield {
        severity: 'error',
        file,
        line: 1,
        staged: file,
        cause: 'the list has a byte-order mark or is UTF-16, which Trapperkeeper takes for a bad entry',
        fix: 'Save it as UTF-8 without a byte-order mark.',
      };
    }
    for (const entry of subject.lists.entries) {
      if (isServiceName(entry.service)) continue;
      yield {
        severity: 'error',
        ...subject.locate(entry),
        cause: `"${entry.service}" is not a bootstrap entry`,
        fix: 'Write one namespace/name a line, in ASCII letters, digits, dots and hyphens.',
      };
    }
  },
};
