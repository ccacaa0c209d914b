import type { Repository } from './repository.js';
import { TransferFailure } from './retries.js';

/** One that only a Leiningen or Maven plugin can reach, such as s3p://. It fails each request, as a server might. */
export class UnreadableRepository implements Repository {
  readonly remote = true;

  constructor(private readonly location: string) {}

  describe(path: string): string {
    return `${this.location}/${path}`;
  }

  readonly file = (path: string): Promise<never> =>
    Promise.reject(
      new TransferFailure(`cannot download ${this.describe(path)}: ezbake reads only folders and http or https URLs`, {
        kind: 'other',
        fix: 'Correct the URL, name a stand-in for it under mirrors, or fill the local repository with "lein deps".',
      }),
    );
  readonly metadata = this.file;
  readonly versions = this.file;
}
