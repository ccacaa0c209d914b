/** Ends a sentence about the last of a chain, in which each loads the next. */
export function neededBy(chain: readonly string[]): string {
  const [first, ...between] = chain.slice(0, -1);
  if (first === undefined) return '';
  return `; the start loads it from ${first}${between.length > 0 ? `, through ${between.join(', ')}` : ''}`;
}
