import { Document, isSeq, visit } from 'yaml';

/** What `init` makes of the files in a folder. */
export interface Recognised {
  /** As the files have them; neither need be fit for a package. */
  readonly name?: string;
  readonly version?: string;
  readonly about?: Readonly<Partial<Record<'description' | 'maintainer' | 'license' | 'url', string>>>;
  /** The settings that build and start it, given the service's name. */
  settings(name: string): Readonly<Record<string, unknown>>;
  /** What was inferred, and what is left to do, as sentences. */
  readonly notes: readonly string[];
}

export const RELOAD_NOTE = 'A reload restarts it. If it handles SIGHUP, remove "vars.reload-command".';

export function projectFileOf(found: Recognised, name: string, repositories: readonly string[]): string {
  const version = found.version?.replace(/[^A-Za-z0-9._+~-]|[._+~-]+(?![A-Za-z0-9])/g, '');
  const document = new Document({
    name,
    version: version && /^\d/.test(version) ? version : '0.1.0',
    ...found.about,
    description: found.about?.description?.replace(/\s+/g, ' ') ?? `The ${name} service`,
    layout: 'fhs',
    ...(repositories.length > 0 && { repositories }),
    ...found.settings(name),
  });
  // One line for each setting and each dependency.
  visit(document, {
    Pair(_, { key, value }) {
      if (isSeq(value) && String(key) !== 'dependencies') value.flow = true;
    },
    Map(key, map) {
      if (typeof key === 'number') map.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
