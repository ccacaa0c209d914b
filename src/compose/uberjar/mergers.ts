import type { Settings } from '../../project/schema/settings.js';
import { builtInMerger } from './built-in-mergers.js';
import { STRATEGIES, type Merger } from './strategies.js';

/** Finds how an entry is merged. The project's rules go before the built-in ones, and of those the last wins. */
export function mergerLookup(rules: Settings['uberjar-merge-with']): (name: string) => Merger | undefined {
  const own = rules.toReversed().map(({ path, strategy }) => {
    const pattern = /^\/.+\/$/.test(path) ? new RegExp(path.slice(1, -1)) : undefined;
    return { matches: (name: string) => pattern?.test(name) ?? name === path, merger: STRATEGIES[strategy] };
  });
  return (name) => own.find(({ matches }) => matches(name))?.merger ?? builtInMerger(name);
}
