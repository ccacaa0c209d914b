import { FormatError } from '../../support/errors.js';

/** The registry of a reference that names none. */
export const DEFAULT_REGISTRY = 'docker.io';

const COMPONENT = String.raw`[a-z0-9]+(?:(?:\.|__?|-+)[a-z0-9]+)*`;
const REFERENCE = new RegExp(
  String.raw`^(?:(localhost|[\w-]+(?:\.[\w-]+)+|[\w.-]+:\d+)/)?(${COMPONENT}(?:/${COMPONENT})*)` +
    String.raw`(?::(\w[\w.-]{0,127}))?(?:@(sha256:[\da-f]{64}))?$`,
);

export interface Reference {
  /** A host, and perhaps a port. */
  readonly registry: string;
  readonly repository: string;
  readonly tag?: string;
  readonly digest?: string;
}

export function parseReference(text: string): Reference {
  const [, host = DEFAULT_REGISTRY, path, tag, digest] = REFERENCE.exec(text) ?? [];
  if (path === undefined || !URL.canParse(`https://${host}`)) {
    // A mistaken URL may hold a password.
    const shown = JSON.stringify(text.replace(/[^/]*@(?!sha256:)/, ''));
    const fix = 'Write it as registry.example.org/team/demo:1.0, with the name in lower case.';
    throw new FormatError(`${shown} is not an image reference`, undefined, fix);
  }
  const registry = registryNamed(host);
  const repository = registry === DEFAULT_REGISTRY && !path.includes('/') ? `library/${path}` : path;
  return { registry, repository, tag, digest };
}

/** The default registry goes by three names. */
export function registryNamed(host: string): string {
  return host.toLowerCase().replace(/^(index|registry-1)\.(?=docker\.io$)/, '');
}

export function describeReference({ registry, repository, tag, digest }: Reference): string {
  return `${registry}/${repository}${tag ? `:${tag}` : ''}${digest ? `@${digest}` : ''}`;
}
