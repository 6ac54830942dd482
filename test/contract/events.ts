/** Builders for the stores' tests. */
import { createHash } from 'node:crypto';
import type { EventLog, NewEvent, StoredEvent } from '../../infra/log/event-log';

export function event(value: unknown, data = JSON.stringify({ value })): NewEvent {
  return { type: 'noted', data, hash: createHash('sha256').update(data).digest('hex') };
}

export const append = (stream: string, expected: number, ...values: unknown[]) => ({
  stream,
  expected,
  events: values.map((value) => event(value)),
});

export const range = (count: number) => Array.from({ length: count }, (_, n) => n);

export const valuesOf = (events: StoredEvent[]) => events.map(({ data }) => JSON.parse(data).value);

export async function streamValues(log: EventLog, stream: string) {
  const [events] = await log.readStreams([{ stream, from: 0, limit: 100_000 }]);
  return valuesOf(events!);
}

/** Pages through the log as the projector does. */
export async function drain(log: EventLog, after = 0, pageSize = 1000) {
  const events: StoredEvent[] = [];
  for (;;) {
    const page = await log.readAll(events.at(-1)?.position ?? after, pageSize);
    if (page.length === 0) return events;
    expect(page.length).toBeLessThanOrEqual(pageSize);
    events.push(...page);
  }
}

/** A promise that a test settles when it chooses. */
export function latch() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

export async function eventually(condition: () => unknown) {
  for (const deadline = Date.now() + 30_000; !(await condition());) {
    if (Date.now() > deadline) throw new Error(`Never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** Makes an empty store, and gives a function that opens it: once for each process that a test pretends to be. */
export type Fresh<T> = () => Promise<() => Promise<T> | T>;

/** A new store for each test in the enclosing block. What the returned function opens is closed after the test. */
export function useFresh<T extends { close(): Promise<void> }>(fresh: Fresh<T>) {
  let open: Awaited<ReturnType<Fresh<T>>>;
  const opened: T[] = [];
  beforeEach(async () => {
    open = await fresh();
  });
  afterEach(() => Promise.all(opened.splice(0).map((one) => one.close())));
  return async () => {
    const one = await open();
    opened.push(one);
    return one;
  };
}
