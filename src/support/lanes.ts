/** The size of Node's thread pool; it also bounds the memory in use. */
const LANES = 4;

/** Works through the items, a few at a time. After a failure it waits for the other lanes, which may be using files. */
export async function inLanes<T>(items: Iterable<T>, work: (item: T, lane: number) => Promise<void>): Promise<void> {
  const queue = items[Symbol.iterator]();
  const failures: unknown[] = [];
  async function run(lane: number): Promise<void> {
    for (let next; failures.length === 0 && !(next = queue.next()).done;) await work(next.value, lane);
  }
  await Promise.all(
    Array.from({ length: LANES }, (_, lane) => run(lane).catch((error: unknown) => failures.push(error))),
  );
  if (failures.length > 0) throw failures[0];
}
