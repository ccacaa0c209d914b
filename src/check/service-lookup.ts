import { classHoldsText } from '../formats/class-file.js';
import { readForms, type Form } from '../formats/clojure/reader.js';
import { FormatError } from '../support/errors.js';
import { namespacePath, type Classpath, type JarEntry } from './classpath.js';
import { headOf, itemsOf, nameOf, readServiceDefinition, type ServiceDefinition } from './service-definition.js';

/** What the jar has under a bootstrap entry's name. */
export type Lookup =
  | { readonly state: 'defined'; readonly definition: ServiceDefinition }
  /** It is there, but is compiled or made by other code. */
  | { readonly state: 'opaque'; mentions(word: string): boolean }
  | { readonly state: 'not-a-service'; readonly definer: string; readonly services: readonly string[] }
  | { readonly state: 'no-namespace' }
  /** `sure` is false where the namespace takes in names that it does not spell out. */
  | { readonly state: 'no-name'; readonly sure: boolean; readonly services: readonly string[] };

export interface Source {
  readonly entry: JarEntry;
  readonly text: string;
  /** Undefined if it cannot be read; `fault` then says why. */
  readonly forms?: readonly Form[];
  readonly fault?: FormatError;
}

const NEVER_A_SERVICE = ['defn', 'defn-', 'defmacro', 'defmulti', 'defprotocol'];

export function readSource(entry: JarEntry): Source {
  const text = entry.read().toString();
  try {
    return { entry, text, forms: readForms(text) };
  } catch (error) {
    if (error instanceof FormatError) return { entry, text, fault: error };
    throw error;
  }
}

/** The source's `ns` form. */
export function namespaceForm({ forms }: Source): Form | undefined {
  return forms?.find((form) => headOf(form) === 'ns');
}

export function definedBy(form: Form | undefined): string | undefined {
  return nameOf(itemsOf(form)[1]);
}

export function definingForm(forms: readonly Form[], name: string): Form | undefined {
  return forms.findLast((form) => headOf(form)?.startsWith('def') && definedBy(form) === name);
}

export function lookUp(classpath: Classpath, namespace: string, name: string): { found: Lookup; source?: Source } {
  const files = classpath.namespace(namespace);
  const source = files?.source && readSource(files.source);
  if (source) return { found: lookUpInSource(source, name), source };
  if (files?.compiled) return { found: lookUpInClasses(classpath, files.compiled, namespace, name) };
  return { found: { state: 'no-namespace' } };
}

function lookUpInSource({ text, forms }: Source, name: string): Lookup {
  const opaque: Lookup = { state: 'opaque', mentions: (word) => text.includes(word) };
  if (!forms) return opaque;
  const services = forms.flatMap((form) => (headOf(form) === 'defservice' && definedBy(form)) || []);
  const form = definingForm(forms, name);
  const definer = headOf(form) ?? '';
  if (NEVER_A_SERVICE.includes(definer)) return { state: 'not-a-service', definer, services };
  const definition = definer === 'defservice' && readServiceDefinition(itemsOf(form).slice(2));
  if (definition) return { state: 'defined', definition };
  if (forms.some((candidate) => holdsSymbol(candidate, name))) return opaque;
  return { state: 'no-name', sure: !/:all\b|\(:?use\s|\(load\s/.test(text), services };
}

function lookUpInClasses(classpath: Classpath, loader: JarEntry, namespace: string, name: string): Lookup {
  if (!classHoldsText(loader.read(), name)) return { state: 'no-name', sure: false, services: [] };
  const prefix = `${namespacePath(namespace)}$reify`;
  const mentions = (word: string): boolean =>
    classpath.filter((entry) => entry.startsWith(prefix)).some((entry) => classHoldsText(entry.read(), word));
  return { state: 'opaque', mentions };
}

function holdsSymbol(form: Form, name: string): boolean {
  if (form.kind === 'symbol') return nameOf(form) === name;
  return 'form' in form ? holdsSymbol(form.form, name) : itemsOf(form).some((item) => holdsSymbol(item, name));
}
