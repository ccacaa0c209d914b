import { describePath, MAX_CONFIG_NESTING, valueAt, type ConfigPlace, type ConfigValue } from '../config-value.js';
import { LimitError } from '../limit-error.js';
import { concatenate, isPending, merge, SubstitutionError } from './nodes.js';
import type { Node, ObjectNode, Pending, Phase, Reference } from './nodes.js';

/** Values visited or copied, with 32 characters of text counting as one. */
const MAX_STEPS = 2_000_000;
/** Values being resolved at once, each waiting for the next. */
const MAX_CHAIN = 600;

/** Answers for a substitution that the document does not define. */
export type Environment = (name: string, use: ConfigPlace & { readonly optional: boolean }) => string | undefined;

type Path = readonly string[];

/** Unwinds from a substitution that is reached while it is being resolved, to the substitution that reached it. */
class Cycle extends Error {}

export class Resolver {
  private steps = 0;
  private chain = 0;
  private readonly results = new Map<Node, Map<string, Node | undefined>>();
  private readonly active = new Set<Reference>();
  /** While one of a key's layers is being resolved, only those below it can be seen: that is how `a = ${a}` works. */
  private readonly heights = new Map<Pending, number>();

  constructor(
    private readonly root: Node,
    private readonly environment: Environment,
  ) {}

  resolve(): ConfigValue {
    return this.evaluate(this.root, []) as ConfigValue;
  }

  /** Resolves `node`, leaving out all that is not on the way to `only`, so that its other keys cause no false cycle. */
  private evaluate(node: Node, only: Path): Node | undefined {
    this.spend(1 + only.length, node);
    if ('value' in node) return node;
    // What a key with layers holds depends on who asks; the parts that it is made of are remembered.
    const remembered = isPending(node) && node.kind !== 'layers';
    const known = this.results.get(node);
    if (known?.has('[]')) return known.get('[]');
    const key = remembered ? JSON.stringify(only) : '';
    if (known?.has(key)) return known.get(key);
    if (this.chain >= MAX_CHAIN)
      throw new LimitError(`more than ${MAX_CHAIN} substitutions wait for one another`, node);
    this.chain++;
    try {
      const result = this.compute(node, only);
      if (remembered) this.results.set(node, (known ?? new Map()).set(key, result));
      return result;
    } finally {
      this.chain--;
    }
  }

  private compute(node: Exclude<Node, { value: unknown }>, only: Path): Node | undefined {
    switch (node.kind) {
      case 'object':
        return this.object(node, only);
      case 'list':
        return { ...node, items: only.length > 0 ? [] : node.items.flatMap((item) => this.evaluate(item, []) ?? []) };
      case 'reference':
        return this.reference(node, only);
      case 'layers':
        return this.layers(node, only);
      case 'concatenation':
        return this.concatenation(node, only);
    }
  }

  private object(node: ObjectNode, only: Path): ObjectNode {
    const entries = new Map<string, Node>();
    for (const key of only.length > 0 ? only.slice(0, 1) : node.entries.keys()) {
      const child = node.entries.get(key);
      const value = child && this.evaluate(child, only.slice(1));
      if (value) entries.set(key, value);
    }
    return { ...node, entries };
  }

  private concatenation(node: Pending, only: Path): Node | undefined {
    let result: Node | undefined;
    for (const part of node.parts) {
      const value = this.evaluate(part, only);
      if (result?.kind === 'list') this.spend(result.items.length / 32, node);
      if (value) result = result ? concatenate(result, value, this.phase(node)) : value;
    }
    return result;
  }

  private layers(node: Pending, only: Path): Node | undefined {
    const height = this.heights.get(node) ?? node.parts.length;
    let result: Node | undefined;
    try {
      for (const [index, layer] of node.parts.slice(0, height).entries()) {
        this.heights.set(node, isPending(layer) ? index : height);
        const value = this.evaluate(layer, only);
        if (value) result = merge(result, value, this.phase(node));
      }
    } finally {
      this.heights.set(node, height);
    }
    return result;
  }

  private reference(node: Reference, only: Path): Node | undefined {
    if (this.active.has(node)) throw new Cycle();
    const { path, prefix, optional, file, line } = node;
    const name = `\${${describePath(path)}}`;
    this.active.add(node);
    try {
      const value = (prefix.length > 0 && this.find([...prefix, ...path], only)) || this.find(path, only);
      if (value) this.weigh(value, 0, node);
      if (value) return { ...value, file, line };
    } catch (error) {
      if (!(error instanceof Cycle)) throw error;
      if (optional) return undefined;
      throw new SubstitutionError(`${name} depends on itself`, node, 'Give the key a value before it is used.');
    } finally {
      this.active.delete(node);
    }
    const text = this.environment(path.join('.'), node);
    if (text !== undefined) return { kind: 'string', value: text, file, line };
    if (optional) return undefined;
    throw new SubstitutionError(
      `${name} is not defined`,
      node,
      'Define it in this file, or make it optional with "?".',
    );
  }

  private find(path: Path, only: Path): ConfigValue | undefined {
    return valueAt(this.evaluate(this.root, [...path, ...only]) as ConfigValue, ...path);
  }

  /** A substituted value is shared, but costs its whole size to whoever reads the result. */
  private weigh(value: ConfigValue, depth: number, place: ConfigPlace): void {
    if (depth > MAX_CONFIG_NESTING) throw new LimitError(`values nest more than ${MAX_CONFIG_NESTING} deep`, place);
    this.spend(
      1 + (value.kind === 'string' ? value.value : value.kind === 'number' ? value.text : '').length / 32,
      place,
    );
    if (value.kind === 'list') for (const item of value.items) this.weigh(item, depth + 1, place);
    if (value.kind === 'object') for (const item of value.entries.values()) this.weigh(item, depth + 1, place);
  }

  private phase(place: ConfigPlace): Phase {
    return {
      writable: (entries) => {
        this.spend(entries.size, place);
        return new Map(entries);
      },
      isResolved: () => true,
    };
  }

  private spend(steps: number, place: ConfigPlace): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw new LimitError(`it expands to more than ${MAX_STEPS} values`, place);
  }
}
