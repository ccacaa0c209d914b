// What may be written as a repository. This is not left to the schema, whose messages repeat the value.
import { placeOf, type Project } from '../../project/project.js';
import { EzbakeError, type Place } from '../../support/errors.js';

/** A URL that is well formed, but of a kind that we cannot read. */
export function hasForeignScheme(location: string): boolean {
  return /^(?!https?:|file:)[a-z][\w+.-]+:\/\//i.test(location);
}

export function checkLocation(location: string, name: string, place: Place = {}, anyScheme: boolean = false): void {
  const refuse = (reason: string, fix: string): never => {
    throw new EzbakeError(`${name} ${reason}`, { ...place, fix });
  };
  if (/^file:\/\/(?!\/|localhost\/)/i.test(location)) refuse('names a host', 'Use three slashes: file:///srv/maven.');
  if (/^file:/i.test(location) || !/^(https?:|[a-z][\w+.-]+:\/\/)/i.test(location)) return;
  const isUsable = hasForeignScheme(location) ? anyScheme : /^https?:\/\//i.test(location) && URL.canParse(location);
  if (!isUsable) {
    refuse('is neither a folder nor an http or https URL', 'Correct it, or name a stand-in for it under mirrors.');
  }
  if (holdsSecret(location)) throw secretInUrl(name, place);
}

/** Settings are staged, and so are the values that they overrode. */
export function refuseSecretsInUrls(project: Project): void {
  const { repositories = [], mirrors } = project.settings;
  const inForce = Object.entries({ repositories, mirrors }).flatMap(([key, entries]) =>
    entries.map((value, index) => ({ ...placeOf(project, `${key}.${index}`), value })),
  );
  const given = Object.entries(project.origins).flatMap(([key, assignments]) =>
    /^(repositories|mirrors)\b/.test(key) ? assignments : [],
  );
  const found = [...inForce, ...given].find(({ value }) => holdsSecret(value));
  if (found) throw secretInUrl("a repository's URL", { file: found.file, line: found.line });
}

function holdsSecret(value: unknown): boolean {
  if (typeof value === 'string') return /^[a-z][\w+.-]+:\/\/([^/]*@|.*[?#])/i.test(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsSecret);
}

function secretInUrl(name: string, place: Place): EzbakeError {
  return new EzbakeError(`${name} holds a user, password or query, which would be staged with the settings`, {
    ...place,
    fix: 'Take it out of the URL, and name environment variables in username-env and password-env.',
  });
}
