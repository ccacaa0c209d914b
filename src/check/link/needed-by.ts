const STEPS_SHOWN = 3;

/** Ends a sentence about the last of a chain, in which each loads the next. */
export function neededBy(chain: readonly string[]): string {
  const [first, ...between] = chain.slice(0, -1);
  if (first === undefined) return '';
  const steps = between.length > STEPS_SHOWN ? ['...', ...between.slice(1 - STEPS_SHOWN)] : between;
  return `; the start loads it from ${first}${steps.length > 0 ? `, through ${steps.join(', ')}` : ''}`;
}
