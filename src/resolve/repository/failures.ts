import type { Reporter } from '../../support/reporter.js';
import { ArtifactError } from '../maven/problems.js';
import type { Repository } from './repository.js';
import { TransferFailure } from './retries.js';

/** The repositories that failed in one search. That ends the build only if no other has what was looked for. */
export class Failures {
  private readonly failed = new Map<Repository, TransferFailure>();

  /** `warned` lasts for the build, so that each repository is named once. */
  constructor(
    private readonly warned: Set<Repository>,
    private readonly reporter: Reporter,
  ) {}

  /** Nothing where the repository fails. A wrong checksum is not passed over, since that repository has the file. */
  async ask<T>(repository: Repository, question: () => Promise<T>): Promise<T | undefined> {
    try {
      return await question();
    } catch (error) {
      if (!(error instanceof TransferFailure) || error.kind === 'damage') throw error;
      this.failed.set(repository, error);
      return undefined;
    }
  }

  /** An answer with a gap gets a warning. No answer is an error, since a repository that failed may hold it. */
  settle(isAnswered: boolean): void {
    const [first, ...others] = this.failed.values();
    if (first && !isAnswered)
      throw new ArtifactError(first.reason, { details: others.map(({ reason }) => reason), fix: first.fix });
    for (const [repository, { reason, fix }] of this.failed) {
      if (this.warned.has(repository)) continue;
      this.warned.add(repository);
      this.reporter.warn(`${reason}. The other repositories are used in its place. ${fix}`);
    }
  }
}
