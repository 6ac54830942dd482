/** Long work on the main thread lets requests in between its pieces. The embedded store answers at once, and never would. */
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A turn of the event loop that ends this soon has found nothing to do. */
const EMPTY_TURN_MS = 0.05;
const MAX_YIELD_MS = 20;
const ITEMS_PER_PIECE = 500;

/** One turn would not do: Node accepts only one new connection in each, and reads its request in the next. */
export async function yieldToRequests(): Promise<void> {
  const startedAt = performance.now();
  for (let [turns, turnedAt] = [0, startedAt]; turnedAt - startedAt < MAX_YIELD_MS; turns++) {
    await nextTurn();
    const now = performance.now();
    // The first may have begun after the loop had looked for input.
    if (turns > 0 && now - turnedAt < EMPTY_TURN_MS) return;
    turnedAt = now;
  }
}

/** As `items.map`, yielding between pieces of a long list. */
export async function mapInPieces<T, R>(items: readonly T[], map: (item: T, index: number) => R): Promise<R[]> {
  const mapped: R[] = [];
  for (const item of items) {
    if (mapped.length > 0 && mapped.length % ITEMS_PER_PIECE === 0) await yieldToRequests();
    mapped.push(map(item, mapped.length));
  }
  return mapped;
}
