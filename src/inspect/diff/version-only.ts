// Tells the changes that follow from a new version alone, which every release has and nobody needs to read.
import type { Side } from './side.js';

export type VersionTest = (before: string, after: string) => boolean;

/** Whether two texts differ only where one has the old version and the other the new. Undefined if that is the same. */
export function versionTest(before: Side, after: Side): VersionTest | undefined {
  // A bare number could be anything.
  const changes = before.versions
    .map((old, index) => [old, after.versions[index] ?? ''])
    .filter(([old, now]) => old !== now && old?.includes('.') && now?.includes('.'));
  if (changes.length === 0) return undefined;
  const spellings = changes.flat().sort((a, b) => b.length - a.length);
  const pattern = new RegExp(
    `(?<![\\d.])(${spellings.map((text) => text.replace(/\W/g, '\\$&')).join('|')})(?!\\.?\\d)`,
  );
  return (oldText, newText) => {
    const [old = [], now = []] = [oldText, newText].map((text) => text.split(pattern));
    return (
      old.length === now.length &&
      old.every((piece, at) => piece === now[at] || changes.some(([from, to]) => piece === from && now[at] === to))
    );
  };
}
