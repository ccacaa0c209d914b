import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { describePath, valueAt } from '../../formats/config-value.js';
import { LimitError } from '../../formats/limit-error.js';
import { decodeXml, parseXml } from '../../formats/xml.js';
import { readStagedFile } from '../../stage/staged-tree.js';
import { FormatError } from '../../support/errors.js';
import { nearest } from '../../support/suggest.js';
import { detectEncoding, lineAt } from '../../support/text.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import type { Rule, Subject } from '../subject.js';
import { webServers } from '../web-servers.js';

export const loggingConfig: Rule = {
  name: 'logging-config',
  topic: 'trapperkeeper',
  *check(subject) {
    yield* checkLogbackFile(subject, ['global', 'logging-config'], subject.launch.standardMain);
    // Jetty starts without its request log.
    for (const { path } of webServers(subject)?.servers ?? []) {
      yield* checkLogbackFile(subject, [...path, 'access-log-config'], false);
    }
  },
};

function* checkLogbackFile(subject: Subject, key: readonly string[], fatal: boolean): Generator<Problem> {
  const { tree, deployment, config, settings } = subject;
  const value = valueAt(config.root, ...key);
  if (value?.kind !== 'string' || subject.dependsOnHost(value)) return;
  const staged = deployment.staged(value.value);
  if (staged === undefined) {
    const shipped = deployment.below(deployment.paths.config).filter(({ name }) => name.endsWith('.xml'));
    const names = new Map(shipped.map(({ name }) => [posix.basename(name), name]));
    const guess = names.get(nearest(posix.basename(value.value), names.keys()) ?? '');
    yield {
      severity: errorIf(fatal && deployment.controls(value.value)),
      ...inSource(tree, value),
      cause: `${describePath(key)} names ${value.value}, which the package does not install`,
      fix: guess
        ? `Did you mean ${deployment.paths.config}/${guess}? In HOCON, \${CONFIG_DIR}"/${guess}" fits every target.`
        : `Put the file in ${settings['config-dir']}/, which is installed as ${deployment.paths.config}.`,
    };
    return;
  }
  try {
    readAsJava(readStagedFile(tree, staged));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    // Java reads external entities and has other limits; this reader does not.
    const hasDoctype = readStagedFile(tree, staged).includes('<!DOCTYPE configuration [');
    yield {
      severity: errorIf(fatal && !hasDoctype && !(error instanceof LimitError)),
      ...inSource(tree, { file: staged, line: error.line }),
      cause: `logback cannot read it: ${error.message}`,
      fix: error.fix ?? 'Correct the XML.',
    };
  }
}

function readAsJava(bytes: Buffer): void {
  const text = decodeXml(bytes);
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(text)?.[1] ?? 'UTF-8';
  const wide = detectEncoding(bytes).startsWith('utf-16');
  if (/^utf-8$/i.test(declared) && !wide && !isUtf8(bytes)) {
    const asUtf8 = bytes.toString();
    throw new FormatError('it is not UTF-8', lineAt(asUtf8, asUtf8.indexOf('\uFFFD')), 'Save it as UTF-8.');
  }
  if (/^utf-16/i.test(declared) && !wide) {
    throw new FormatError(`it declares ${declared}, but is not`, 1, 'Declare the encoding that it is saved in.');
  }
  parseXml(text);
}
