import { readHocon } from '../../formats/hocon/hocon.js';
import { readStagedFile } from '../../stage/staged-tree.js';
import { errorMessage, FormatError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import type { Rule, Subject } from '../subject.js';

const FIX = 'Correct the file.';

export const configSyntax: Rule = {
  name: 'config-syntax',
  topic: 'any',
  *check(subject) {
    if (!subject.runtime.bootstraps) return yield* brokenJson(subject);
    for (const { fault } of subject.config.files) {
      if (fault?.kind !== 'syntax') continue;
      yield {
        severity: errorIf(fault.sure),
        ...inSource(subject.tree, fault),
        cause: fault.cause,
        fix: fault.fix ?? FIX,
      };
    }
  },
};

/** Other runtimes read their config in their own ways; only `.json` says what it should hold. */
function* brokenJson({ tree, deployment }: Subject): Generator<Problem> {
  for (const { name, staged } of deployment.below(deployment.paths.config)) {
    if (!name.endsWith('.json')) continue;
    const fault = jsonFault(decodeText(readStagedFile(tree, staged)));
    if (!fault) continue;
    const at = inSource(tree, { file: staged, line: fault.line });
    yield { severity: 'warning', ...at, cause: fault.message, fix: fault.fix ?? FIX };
  }
}

/** JSON.parse decides; the other reader knows the line. */
function jsonFault(text: string): FormatError | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (parseError) {
    try {
      readHocon(text, { syntax: 'json' });
    } catch (error) {
      if (error instanceof FormatError) return error;
    }
    return new FormatError(errorMessage(parseError));
  }
}
