// What Node is sure to load as the service starts: the entry point, and what each module loads without a condition.
import { join, posix } from 'node:path';
import { modulesLoadedBy } from '../../formats/javascript.js';
import { remember } from '../../support/facts.js';
import { sha256 } from '../../support/hash.js';
import type { Deployment } from '../deployment.js';
import type { Subject } from '../subject.js';
import { NodeResolver } from './node-resolve.js';

export interface MissingModule {
  readonly specifier: string;
  /** Where Node would look first. */
  readonly path: string;
  /** Staged paths, from the entry point down to what asks for it. Empty for the entry point itself. */
  readonly chain: readonly string[];
  readonly line?: number;
}

interface NodeLinks {
  readonly missing: readonly MissingModule[];
  /** A loaded module changes how Node finds the others. */
  readonly hooked: boolean;
}

/** Options that take no value after a space, and leave the finding of modules alone. */
const PLAIN_OPTION =
  /^--(enable-source-maps|expose[-_]gc|use-\w+-ca|(no|trace|throw|pending)-[\w-]+|(max[-_][\w-]+|stack[-_][\w-]+|title|disable-warning|unhandled-rejections|dns-result-order)=.*)$/;
/** How code changes the way in which later modules are found. */
const HOOKS_THE_LOADER =
  /\b(_resolveFilename|_findPath|_nodeModulePaths|_resolveLookupPaths|_load|prototype\.require)['"\]]*\s*=[^=]|\b(_initPaths|registerHooks|(globalPaths|(module|main|parent)\.paths)\.(push|unshift))\(/;
/** How code teaches `require` more endings, such as `.ts`. */
const ADDS_ENDINGS = /\b(require\.|[Mm]odule\._)extensions\b/;

/** The word of the command that names the script for Node, where that can be told. */
export function nodeEntryPoint({ launch, deployment }: Subject): string | undefined {
  const [program = '', ...args] = launch.command;
  const { name, args: scriptOptions = [] } = deployment.shebangOf(program) ?? {};
  const isNode = (word = ''): boolean => /^node(js)?$/.test(posix.basename(word));
  if (!isNode(name ?? program)) return undefined;
  const options = launch.environment.has('NODE_OPTIONS') ? (launch.environment.get('NODE_OPTIONS') ?? '-') : '';
  const words = [...(options.match(/\S+/g) ?? []), ...(name ? [...scriptOptions, program] : args)];
  const entry = words.find((word) => !PLAIN_OPTION.test(word));
  return entry?.startsWith('-') ? undefined : entry;
}

export function nodeLinks(subject: Subject): NodeLinks {
  const { deployment, tree } = subject;
  const entry = nodeEntryPoint(subject);
  if (entry === undefined) return { missing: [], hooked: false };
  // The walk reads only below lib/, so it holds until one of those files, or the list of files, changes.
  const stamps = tree.files.map(({ path, target, stamp }) => [path, target ?? (isCode(path) ? stamp : '')]);
  const stamp = stamps.flat().includes(undefined) ? undefined : sha256(JSON.stringify(stamps));
  const question = `links ${deployment.paths.app} ${deployment.launch.folder} ${entry}`;
  return remember(join(tree.folder, 'lib'), stamp, question, () => walk(deployment, entry));
}

const isCode = (staged: string): boolean => staged.startsWith('lib/');

function walk(deployment: Deployment, entry: string): NodeLinks {
  const resolver = new NodeResolver(deployment);
  const start = resolver.resolve({ specifier: deployment.absolute(entry), by: 'require' }, '/');
  if (!start.file)
    return { missing: [{ specifier: entry, path: deployment.absolute(entry), chain: [] }], hooked: false };

  const missing: MissingModule[] = [];
  // Grows as it is read, so that each module is reached by its shortest chain.
  const chains = new Map([[deployment.withoutLinks(start.file), [] as string[]]]);
  for (const [file, above] of chains) {
    const staged = deployment.staged(file) as string;
    if (!isCode(staged) || /\.(json|node|[cm]?ts)$/.test(file)) continue;
    const chain = [...above, staged];
    for (const request of modulesLoadedBy(String(deployment.read(file)))) {
      const { specifier, line } = request;
      const found = resolver.resolve(request, posix.dirname(file));
      const next = found.file && deployment.withoutLinks(found.file);
      if (next && !chains.has(next)) chains.set(next, chain);
      if (found.missing) missing.push({ specifier, path: found.missing, chain, line });
    }
  }
  const texts = missing.length > 0 ? [...chains.keys()].map((file) => String(deployment.read(file))) : [];
  const hasOtherEnding = ({ path }: MissingModule): boolean =>
    deployment
      .below(posix.dirname(path))
      .some(({ installed }) => [`${path}.`, `${path}/`].some((stem) => installed.startsWith(stem)));
  const hooked =
    texts.some((text) => HOOKS_THE_LOADER.test(text)) ||
    (texts.some((text) => ADDS_ENDINGS.test(text)) && missing.some(hasOtherEnding));
  return { missing, hooked };
}
