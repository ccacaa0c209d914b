import { readStagedFile } from '../../stage/staged-tree.js';
import { detectEncoding, lineAt, type TextEncoding } from '../../support/text.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import type { Rule, Subject } from '../subject.js';

const FORMS: Readonly<Record<TextEncoding, string>> = {
  'utf-8': 'has carriage returns',
  'utf-8-bom': 'starts with a byte-order mark',
  'utf-16le': 'is UTF-16',
  'utf-16be': 'is UTF-16',
  'windows-1252': 'is not UTF-8, but probably Windows-1252',
};

export const configEncoding: Rule = {
  name: 'config-encoding',
  topic: 'any',
  *check(subject) {
    const { tree, deployment, runtime } = subject;
    if (runtime.bootstraps) {
      for (const { misread, failsOnEncoding } of subject.config.files) {
        const effect = failsOnEncoding ? 'Trapperkeeper cannot parse it' : 'Trapperkeeper would read other text';
        for (const file of misread) yield problem(subject, file, failsOnEncoding, effect);
      }
      return;
    }
    for (const { name, staged } of deployment.below(deployment.paths.config)) {
      if (!/\.(conf|cfg|ini|json|properties|edn|ya?ml|toml|env)$/.test(name)) continue;
      const encoding = detectEncoding(readStagedFile(tree, staged));
      // Latin-1 is what java.util.Properties expects.
      if (encoding === 'utf-8' || (encoding === 'windows-1252' && name.endsWith('.properties'))) continue;
      yield problem(subject, staged, false, 'many programs would misread it');
    }
  },
};

function problem({ tree }: Subject, file: string, sure: boolean, effect: string): Problem {
  const bytes = readStagedFile(tree, file);
  const encoding = detectEncoding(bytes);
  const text = bytes.toString();
  return {
    severity: errorIf(sure),
    ...inSource(tree, { file, line: encoding === 'windows-1252' ? lineAt(text, text.indexOf('\uFFFD')) : 1 }),
    cause: `the file ${FORMS[encoding]}, so ${effect}`,
    fix: 'Save it as UTF-8 without a byte-order mark, with LF line ends.',
  };
}
