import { posix } from 'node:path';
import type { Shebang } from '../../formats/shebang.js';
import { errorIf, inSource, type Problem } from '../finding.js';
import type { Rule, Subject } from '../subject.js';

/** Every host has these, and a package depends on Node by itself. */
const ALWAYS_THERE = /^(sh|bash|node|nodejs)$/;

export const interpreter: Rule = {
  name: 'interpreter',
  topic: 'program',
  once: true,
  *check(subject) {
    const { tree, deployment, launch } = subject;
    const [script = ''] = launch.command;
    const found = deployment.shebangOf(script);
    const fault = found && faultOf(found, subject);
    if (!fault) return;
    const staged = deployment.staged(script);
    yield { ...fault, ...inSource(tree, { file: staged, line: 1 }), cause: `${staged} ${fault.cause}` };
  },
};

function faultOf(
  { line, program, name, args }: Shebang,
  { deployment }: Subject,
): Pick<Problem, 'severity' | 'cause' | 'fix'> | undefined {
  if (line.endsWith('\r')) {
    return {
      severity: errorIf(args.length === 0 && !/\s\r$|\s-/.test(line)),
      cause: `has Windows line ends, so Linux looks for "${name}" with a carriage return in its name`,
      fix: 'Save it with Unix line ends.',
    };
  }
  if (name !== program && args.length > 0 && !/^\S+\s+-/.test(line)) {
    return {
      severity: 'error',
      cause: `asks env for one program named "${[name, ...args].join(' ')}", because Linux does not split a #! line`,
      fix: 'Write "env -S", or name the interpreter and its options in vars.command.',
    };
  }
  const isPath = name === program || name.includes('/');
  if (isPath && deployment.staged(name) !== undefined) return undefined;
  if (isPath && !/^(\/usr)?\/s?bin\/[^/]+$/.test(name)) {
    if (deployment.hooksMention(posix.basename(name))) return undefined;
    return {
      severity: errorIf(deployment.controls(name)),
      cause: `is run by ${name}, which the package does not install`,
      fix: 'Name an interpreter that the hosts have, in its first line or in vars.command.',
    };
  }
  const language = posix.basename(name).replace(/[\d.]+$/, '');
  if (ALWAYS_THERE.test(language) || deployment.hooksMention(language === 'java' ? /java|jre|jdk/ : language))
    return undefined;
  return {
    severity: 'warning',
    cause: `is run by ${name}, and the package does not depend on that`,
    fix: 'Add its package to hooks.debian.dependencies and hooks.redhat.dependencies.',
  };
}
