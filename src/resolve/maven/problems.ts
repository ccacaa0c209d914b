import { EzbakeError } from '../../support/errors.js';

/**
 * A fault of one artifact, such as a missing parent, an impossible version or a repository that refuses it. It
 * matters only if that artifact wins.
 */
export class ArtifactError extends EzbakeError {}

/** No repository has the version that is asked for. */
export class MissingArtifact extends ArtifactError {}

/** For `catch`: turns an ArtifactError into a value, and throws anything else on. */
export function keepArtifactError(error: unknown): ArtifactError {
  if (error instanceof ArtifactError) return error;
  throw error;
}
