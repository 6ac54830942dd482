/** What every `EventLog` must do. */
import { appendBytes, MAX_APPEND_BYTES, NO_STREAM, type EventLog, type StoredEvent } from '../../infra/log/event-log';
import { append, drain, event, range, streamValues, useFresh, valuesOf, type Fresh } from './events';

export function eventLogContract(fresh: Fresh<EventLog>) {
  const open = useFresh(fresh);

  test('an empty log has nothing to read', async () => {
    const log = await open();
    expect(await log.lastPosition()).toBe(0);
    expect(await log.readAll(0, 10)).toEqual([]);
    expect(await log.readStreams([{ stream: 'a', from: 0, limit: 10 }])).toEqual([[]]);
    expect([await log.append([]), await log.readStreams([]), await log.readEvents([])]).toEqual([[], [], []]);
  });

  test('events come back with revisions from 0 and rising positions, also after reopening', async () => {
    const writer = await open();
    const [first] = await writer.append([append('a', NO_STREAM, 'x', 'y')]);
    const [second] = await writer.append([append('a', 1, 'z')]);
    await writer.close();
    const log = await open();
    const events = await drain(log);
    expect(events).toEqual(
      ['x', 'y', 'z'].map((value, revision) => ({
        ...event(value),
        stream: 'a',
        revision,
        position: expect.any(Number),
      })),
    );
    const [x, y, z] = events.map(({ position }) => position) as [number, number, number];
    expect([x > 0, y > x, z > y]).toEqual([true, true, true]);
    expect([first, second]).toEqual([[expect.any(Number), y], [z]]);
    expect(first![0]).toBeGreaterThanOrEqual(x);
    expect(await log.lastPosition()).toBe(z);
    expect(await log.readStreams([{ stream: 'a', from: 0, limit: 10 }])).toEqual([events]);
  });

  test.each([NO_STREAM, 0, 2, 7])(
    'a stream at revision 1 conflicts with %d, and nothing is written',
    async (expected) => {
      const log = await open();
      await log.append([append('a', NO_STREAM, 'x', 'y')]);
      expect(await log.append([append('a', expected, 'p', 'q', 'r')])).toEqual(['conflict']);
      expect(await log.append([append('a', expected)])).toEqual(['conflict']);
      expect(valuesOf(await drain(log))).toEqual(['x', 'y']);
    },
  );

  test('an append of no events checks the revision and writes nothing', async () => {
    const log = await open();
    const [[position]] = (await log.append([append('a', NO_STREAM, 'x')])) as [number[]];
    const results = await log.append([append('a', 0), append('b', NO_STREAM), append('c', 0), append('d', 0, 'y')]);
    expect(results).toEqual([[], [], 'conflict', 'conflict']);
    expect(await log.lastPosition()).toBe(position);
  });

  test('a conflict stops the later appends to its stream, and no others', async () => {
    const log = await open();
    await log.append([append('taken', NO_STREAM, 'theirs')]);
    const results = await log.append([
      append('a', NO_STREAM, 1),
      append('taken', NO_STREAM, 'mine'),
      append('a', 0),
      append('taken', 0, 'would fit'),
      append('a', 0, 2, 3),
      append('b', NO_STREAM, 1),
      append('b', 5, 2),
      append('b', 0, 'would fit'),
    ]);
    const sizes = results.map((result) => (result === 'conflict' ? result : result.length));
    expect(sizes).toEqual([1, 'conflict', 0, 'conflict', 2, 1, 'conflict', 'conflict']);
    expect(await streamValues(log, 'a')).toEqual([1, 2, 3]);
    expect(await streamValues(log, 'b')).toEqual([1]);
    expect(await streamValues(log, 'taken')).toEqual(['theirs']);
    const lasts = [results[4]![1], results[5]![0]];
    const events = await drain(log);
    expect(lasts).toEqual(['a', 'b'].map((name) => events.findLast(({ stream }) => stream === name)!.position));
  });

  test('when asked to, it keeps the order of appends across streams', async () => {
    const log = await open();
    const appends = [...range(10).map((n) => append('a', n - 1, n)), append('b', NO_STREAM, 10), append('a', 9, 11)];
    await log.append(appends, { inOrder: true });
    expect(valuesOf(await drain(log))).toEqual(range(12));
  });

  test('of writers that decide the very same bytes, one wins and the others are told of the conflict', async () => {
    const logs = await Promise.all(range(4).map(() => open()));
    for (let expected = NO_STREAM; expected < 9; expected += 2) {
      const results = await Promise.all(logs.map((log) => log.append([append('a', expected, 'same', 'bytes')])));
      expect(results.filter(([result]) => result !== 'conflict')).toHaveLength(1);
    }
    expect(await logs[0]!.append([append('a', 7, 'same', 'bytes')])).toEqual(['conflict']);
    expect(await drain(logs[0]!)).toHaveLength(10);
  });

  test('data comes back byte for byte', async () => {
    const texts = [
      '{"b":1,"a":2,"10":3,"2":4}',
      '{ "a" : 1.10 ,\n\t"a":1e2, "big":12345678901234567890, "zero":-0 }',
      '{"nul":"\\u0000","half":"\\ud800","escaped":"\\u00e9\\/"}',
      '{"text":"é e\u0301 日本 🛰 \u2028 \\" \\\\ \'; --","__proto__":{"x":null}}',
      '"NULL"',
    ];
    const events = texts.map((text) => event(null, text));
    const log = await open();
    await log.append([{ stream: 'a', expected: NO_STREAM, events }]);
    const stored = await drain(log);
    expect(stored).toMatchObject(events);
    expect(await log.readEvents(stored)).toEqual(stored);
  });

  test('any printable text names a stream of its own', async () => {
    const ids = ['a', 'A', 'a ', 'a%', 'a_', 'é', 'e\u0301', '$all', '{"x",\\}', "'); --", 'a/b@c', '🛰'.repeat(128)];
    const streams = [...ids.map((id) => `account-${id}`), 'NULL'];
    const log = await open();
    await log.append(streams.map((stream) => append(stream, NO_STREAM, stream)));
    const read = await log.readStreams(streams.map((stream) => ({ stream, from: 0, limit: 5 })));
    expect(read.map(valuesOf)).toEqual(streams.map((stream) => [stream]));
    expect((await drain(log)).map(({ stream }) => stream).sort()).toEqual([...streams].sort());
    const again = await log.append(streams.map((stream) => append(stream, NO_STREAM, 'again')));
    expect(again).toEqual(streams.map(() => 'conflict'));
  });

  test('ranges and references are answered in the order asked', async () => {
    const log = await open();
    await log.append([append('a', NO_STREAM, ...range(6)), append('b', NO_STREAM, 'x')]);
    const read = await log.readStreams([
      { stream: 'b', from: 0, limit: Number.MAX_SAFE_INTEGER },
      { stream: 'a', from: 2, limit: 3 },
      { stream: 'none', from: 0, limit: 1 },
      { stream: 'a', from: 6, limit: 1 },
      { stream: 'a', from: 4, limit: 9 },
    ]);
    expect(read.map(valuesOf)).toEqual([['x'], [2, 3, 4], [], [], [4, 5]]);
    const [[x], [two, three, four]] = read as [StoredEvent[], StoredEvent[]];
    const refs = [four!, x!, two!, three!, two!];
    expect(await log.readEvents(refs)).toEqual(refs);
  });

  test('readers at different places each get the log in order, whatever their page size', async () => {
    const log = await open();
    for (const n of range(12)) await log.append([append(`s${n % 3}`, Math.floor(n / 3) - 1, n)]);
    const events = await drain(log);
    expect(valuesOf(events)).toEqual(range(12));
    const rests = await Promise.all(events.map(({ position }, n) => drain(log, position, 1 + (n % 5))));
    expect(rests).toEqual(events.map((_, n) => events.slice(n + 1)));
  });

  test('a reader sees at once what another process has been acknowledged', async () => {
    const [writer, reader] = [await open(), await open()];
    let after = 0;
    for (const n of range(20)) {
      await writer.append([append('a', n - 1, n)]);
      const events = await reader.readAll(after, 10);
      expect(valuesOf(events)).toEqual([n]);
      after = events[0]!.position;
      expect(await reader.readAll(after, 10)).toEqual([]);
    }
  });

  test('a reader that follows racing writers misses nothing', async () => {
    const [reader, ...writers] = await Promise.all(range(4).map(() => open()));
    let running = true;
    const writing = Promise.all(
      writers.map(async (log, w) => {
        // Large and small appends overtake each other.
        const size = 1 + 20 * w;
        for (const n of range(15)) await log.append([append(`w${w}`, n * size - 1, ...range(size))]);
      }),
    ).finally(() => (running = false));
    const seen: StoredEvent[] = [];
    while (running) {
      seen.push(...(await reader!.readAll(seen.at(-1)?.position ?? 0, 500)));
      await new Promise(setImmediate);
    }
    await writing;
    seen.push(...(await drain(reader!, seen.at(-1)?.position)));
    expect(seen).toHaveLength(15 * (1 + 21 + 41));
    expect(seen).toEqual(await drain(reader!));
  });

  test('an append of the largest size is taken', async () => {
    const padded = (length: number) => event(null, `{"value":"${'x'.repeat(length)}"}`);
    const events = range(64).map(() => padded(MAX_APPEND_BYTES / 64 - appendBytes(padded(0))));
    expect(events.reduce((sum, one) => sum + appendBytes(one), 0)).toBe(MAX_APPEND_BYTES);
    const log = await open();
    await log.append([{ stream: 'a', expected: NO_STREAM, events }]);
    expect((await drain(log)).map(({ hash }) => hash)).toEqual(events.map(({ hash }) => hash));
  });

  test('thousands of streams go in one call', async () => {
    const log = await open();
    const values = range(2000).map((n) => (n % 2 ? [n] : []));
    const results = await log.append(values.map((some, n) => append(`s${n}`, NO_STREAM, ...some)));
    expect(results.map((result) => result.length)).toEqual(values.map((some) => some.length));
    const read = await log.readStreams(values.map((_, n) => ({ stream: `s${n}`, from: 0, limit: 9 })));
    expect(read.map(valuesOf)).toEqual(values);
  });
}
