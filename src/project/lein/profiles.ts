import { FormatError } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import { suggestion } from '../../support/suggest.js';
import { LEIN_PROJECT_FILE } from '../project.js';
import type { Budget } from './evaluator/budget.js';
import { asMap, at, attempt, EMPTY_MAP, entryOf, is, itemsOf, keyword, nameOf } from './evaluator/value.js';
import { record, vector, type Dict, type Value } from './evaluator/value.js';
import { BUILT_IN, profileLayer } from './layer.js';
import { mergeProjects } from './merge.js';

/** In one list, counting each part of a composite. */
const MAX_MERGED_PROFILES = 100;

const buildType = (name: string): Dict => record({ 'lein-ezbake': record({ vars: record({ 'build-type': name }) }) });
const LEININGEN_NAMES = ['base', 'system', 'user', 'provided', 'dev', 'test', 'repl', 'production', 'uberjar'];

const BUILT_IN_PROFILES = record(
  {
    ...Object.fromEntries(LEININGEN_NAMES.map((name) => [name, null])),
    offline: record({ 'offline?': true }),
    default: vector([keyword('leiningen/default')]),
    'leiningen/default': vector(LEININGEN_NAMES.slice(0, 5).map(keyword)),
    // Build scripts name it whether or not the project needs it.
    ezbake: null,
    foss: buildType('foss'),
    pe: buildType('pe'),
  },
  BUILT_IN,
);

/** The profiles that a project can name. Lists of names here are expanded: none is a composite of names alone. */
export class Profiles {
  private readonly all: Dict;
  private readonly undefinedParts = new Set<string>();
  private merged = 0;

  /** A later source's profile replaces an earlier one's of the same name. */
  constructor(
    sources: readonly Dict[],
    private readonly budget: Budget,
    private readonly reporter: Reporter,
  ) {
    this.all = {
      kind: 'map',
      entries: new Map([BUILT_IN_PROFILES, ...sources].flatMap(({ entries }) => [...entries])),
    };
  }

  /** Those that the project's own files define. */
  get defined(): string[] {
    return this.names.filter((name) => !this.isBuiltIn(name));
  }

  has(word: string): boolean {
    return entryOf(this.all, nameIn(word)) !== undefined;
  }

  isBuiltIn(name: string): boolean {
    return entryOf(this.all, name)?.place === BUILT_IN;
  }

  /** What Leiningen turns on by itself, and leaves out of every uberjar. */
  get defaults(): string[] {
    return this.expand('default', []);
  }

  /** As `with-profile` does: `+name` and `-name` change the defaults, and plain names replace them. */
  select(requested: readonly string[]): string[] {
    const start = requested.every((name) => /^[+-]/.test(name)) ? this.defaults : [];
    return requested.reduce((active, word) => {
      const name = nameIn(word);
      if (!this.has(name)) {
        const advice = suggestion(name, new Set([...this.defined, 'foss', 'pe']));
        this.reporter.warn(`${LEIN_PROJECT_FILE}: there is no profile "${name}", so it adds nothing. ${advice}`);
        return active;
      }
      const names = this.expand(name, []);
      return word.startsWith('-') ? active.filter((one) => !names.includes(one)) : [...new Set([...active, ...names])];
    }, start);
  }

  /** Those in `without` add nothing, even as a part of another. */
  apply(project: Dict, names: readonly string[], without: readonly string[] = []): Dict {
    const { defaults } = this;
    this.merged = 0;
    return names.reduce((merged, name) => {
      const layer = defaults.includes(name)
        ? attempt(() => this.layer(name, [], without))
        : this.layer(name, [], without);
      return asMap(mergeProjects(merged, layer ?? null, this.budget));
    }, project);
  }

  /** For a composite of names alone: those that it comes down to. */
  partsOf(name: string): string[] | undefined {
    const parts = this.expand(name, []);
    return parts.includes(name) ? undefined : parts;
  }

  private get names(): string[] {
    return [...this.all.entries.values()].flatMap(({ key }) => (is(key, 'keyword') ? key.name : []));
  }

  private expand(name: string, within: readonly string[]): string[] {
    const parts = contentsOf(attempt(() => entryOf(this.all, name)?.get()) ?? null);
    if (!parts.every((part) => is(part, 'keyword'))) return [name];
    return this.inside(name, within, () => parts.flatMap((part) => this.expand(nameOf(part), [...within, name])));
  }

  private layer(name: string, within: readonly string[], without: readonly string[]): Value {
    if (without.includes(name)) return EMPTY_MAP;
    const entry = entryOf(this.all, name);
    if (!entry && !this.undefinedParts.has(name)) {
      this.undefinedParts.add(name);
      this.reporter.warn(`the profile :${name} is part of another, but is not defined`);
    }
    const layerOf = (part: Value): Value => {
      if (++this.merged > MAX_MERGED_PROFILES)
        throw new FormatError(`more than ${MAX_MERGED_PROFILES} profiles are merged`);
      if (is(part, 'keyword')) return this.layer(part.name, [...within, name], without);
      return profileLayer(part, name, this.budget, entry?.place);
    };
    return this.inside(name, within, () => {
      const content = entry?.get() ?? null;
      if (!is(content, 'vector', 'list')) return layerOf(content);
      return content.items.reduce((merged, part) => mergeProjects(merged, layerOf(part), this.budget), EMPTY_MAP);
    });
  }

  private inside<T>(name: string, within: readonly string[], work: () => T): T {
    return at(entryOf(this.all, name)?.place ?? BUILT_IN, () => {
      if (!within.includes(name)) return this.budget.nested(work);
      throw new FormatError(`the profile :${name} includes itself`, undefined, 'Take it out of its own parts.');
    });
  }
}

const contentsOf = (content: Value): readonly Value[] => (is(content, 'vector', 'list') ? itemsOf(content) : [content]);
const nameIn = (word: string): string => word.replace(/^[+-]?:?/, '');
