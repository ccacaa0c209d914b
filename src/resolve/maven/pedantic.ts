// The "pedantic" setting, which objects to what Leiningen's :pedantic? objects to.
import { placeOf, type Project } from '../../project/project.js';
import { describePlace, EzbakeError } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import { chainOf, isCycle, type Graph, type Mention } from './graph.js';
import { compareVersions, onlyVersion } from './version.js';

const MAX_DOUBTS_SHOWN = 20;

function doubtAbout(mention: Mention): string[] {
  const { range, dependency, parent, winner = mention } = mention;
  // Leiningen passes a range without a lower bound.
  if (range) return onlyVersion(range) || /^[[(]\s*,/.test(range) ? [] : [`${chainOf(mention)} is a range`];
  if (winner === mention || isCycle(mention)) return [];
  const isSurprising = !parent || compareVersions(winner.dependency.version, dependency.version) < 0;
  return isSurprising ? [`${chainOf(winner)} wins over ${chainOf(mention)}`] : [];
}

export function judgePedantically(project: Project, { mentions }: Graph, reporter: Reporter): void {
  const { pedantic = 'off' } = project.settings;
  const doubts = pedantic === 'off' ? [] : mentions.flatMap(doubtAbout);
  if (doubts.length === 0) return;
  const place = placeOf(project, 'pedantic');
  const reason = `"pedantic" is ${pedantic}, and some versions are left to chance`;
  const details = doubts.slice(0, MAX_DOUBTS_SHOWN);
  if (doubts.length > details.length) details.push(`and ${doubts.length - details.length} more`);
  const fix = 'Choose each version under managed-dependencies, or pass --set pedantic=off.';
  if (pedantic === 'abort') throw new EzbakeError(reason, { ...place, details, fix });
  reporter.warn([`${describePlace(place)}: ${reason}. ${fix}`, ...details].join('\n  '));
}
