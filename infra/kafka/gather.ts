import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Joins what several callers hand in at about the same time, and gives it to `work`, one lot at a time. Each caller
 * waits for the lot that holds its items, so no more can queue than the callers have in hand.
 */
export function gather<T, R>(work: (items: T[]) => Promise<R>): (items: T[]) => Promise<R> {
  let open: { parts: T[][]; done: Promise<R> } | undefined;
  let previous: Promise<unknown> = Promise.resolve();

  return (items) => {
    if (!open) {
      const parts: T[][] = [];
      const done = previous.then(async () => {
        await nextTurn();
        open = undefined;
        return work(parts.flat());
      });
      previous = done.catch(() => undefined);
      open = { parts, done };
    }
    open.parts.push(items);
    return open.done;
  };
}
