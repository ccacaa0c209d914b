import { checkEntryCount, expandsTooFar, expansionLimit } from '../archive-limits.js';
import { movedTo, refusal, type BundleEntry } from './entry.js';

const MAX_LINK_HOPS = 40;

type Links = ReadonlyMap<string, string>;

function linksOf(entries: readonly BundleEntry[]): Links {
  return new Map(entries.filter(({ kind }) => kind === 'link').map((link) => [link.path, link.read().toString()]));
}

/** Where a link ends up, following other links on the way as the system would. */
function destination(link: string, links: Links): string {
  const outside = (): Error => refusal(`its link ${link} points outside it, to ${links.get(link)}`);
  const walked: string[] = [];
  const pending = link.split('/');
  for (let hops = 0, part; (part = pending.shift()) !== undefined;) {
    if (part === '' || part === '.') continue;
    if (part === '..') {
      if (walked.pop() === undefined) throw outside();
      continue;
    }
    const target = links.get([...walked, part].join('/'));
    if (target === undefined) walked.push(part);
    else if (/^(\/|[A-Za-z]:|$)|[\\\0]/.test(target)) throw outside();
    else if (++hops > MAX_LINK_HOPS) throw refusal(`its link ${link} makes a loop`);
    else pending.unshift(...target.split('/'));
  }
  return walked.join('/');
}

/** Refuses a link that leaves the bundle. */
export function checkLinks(entries: readonly BundleEntry[]): void {
  const links = linksOf(entries);
  for (const link of links.keys()) destination(link, links);
}

/**
 * The entries with each link replaced by what it points to, for places that cannot hold links. A link that cannot
 * be followed is refused, or else left out once `onBroken` has been told.
 */
export function followLinks(
  entries: readonly BundleEntry[],
  wanted: (path: string) => boolean = () => true,
  onBroken?: (link: string) => void,
): readonly BundleEntry[] {
  const links = linksOf(entries);
  if (links.size === 0) return entries.filter(({ path }) => wanted(path));
  const original = entries.reduce((sum, { size }) => sum + size, 0);
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  const result: BundleEntry[] = [];
  let expanded = 0;

  function add(entry: BundleEntry, path: string, through: readonly string[]): void {
    if (entry.kind !== 'link') {
      checkEntryCount(result.push(path === entry.path ? entry : movedTo(entry, path)));
      if ((expanded += entry.size) > expansionLimit(original)) throw expandsTooFar(original);
      return;
    }
    const target = destination(entry.path, links);
    if (target === '' || through.includes(entry.path)) throw refusal(`its link ${entry.path} makes a loop`);
    const found = byPath.get(target);
    if (found && found.kind !== 'directory') return add(found, path, through);
    const inside = entries.filter((other) => other.path.startsWith(`${target}/`));
    if (!found && inside.length === 0)
      throw refusal(`its link ${entry.path} points to ${links.get(entry.path)}, which is missing`);
    for (const other of inside) add(other, path + other.path.slice(target.length), [...through, entry.path]);
  }

  for (const entry of entries.filter(({ path }) => wanted(path))) {
    try {
      add(entry, entry.path, []);
    } catch (error) {
      if (!onBroken || entry.kind !== 'link') throw error;
      onBroken(entry.path);
    }
  }
  return result;
}
