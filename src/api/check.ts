import { checkTree, type Finding } from '../check/check.js';
import { EzbakeError } from '../support/errors.js';
import { withTree, type StagedOptions } from './staged.js';

export interface CheckOptions extends StagedOptions {
  /** Count warnings as failures. */
  readonly strict?: boolean;
}

export interface CheckResult {
  readonly ok: boolean;
  readonly errors: number;
  readonly warnings: number;
  readonly findings: readonly Finding[];
}

/** Thrown by `build` where the service is sure not to start. */
export class CheckFailure extends EzbakeError {
  override readonly name: string = 'CheckFailure';

  constructor(
    readonly findings: readonly Finding[],
    outcome: string = 'nothing was packaged',
  ) {
    super(`the service would not start, so ${outcome}`, {
      fix: 'Correct the errors, silence a rule under "check.ignore", or pass --no-check.',
    });
  }
}

export function tally(findings: readonly Finding[], strict: boolean = false): CheckResult {
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  return { ok: (strict ? findings.length : errors) === 0, errors, warnings: findings.length - errors, findings };
}

/** Finds what would stop the service from starting. Findings are results: they are never thrown. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return withTree(options, 'stage', (tree) => tally(checkTree(tree), options.strict));
}
