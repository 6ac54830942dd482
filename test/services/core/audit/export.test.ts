import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import Ajv from 'ajv/dist/2020';
import { EVENT_TYPES } from '../../../../domain/events/codec';
import { kindOf } from '../../../../domain/events/streams';
import { MAX_APPEND_BYTES, appendBytes } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import { verifyExport } from '../../../../services/core/audit/export-file';
import { restoreEvents } from '../../../../services/core/audit/restore';
import { exportSchema } from '../../../../services/core/audit/export-schema';
import { sealLog } from '../../../../services/core/audit/sealing';
import { Projector } from '../../../../services/core/projector/projector';
import { command, opening, tempFolder, testLedger } from '../../../support/ledger';
import { tellFormatTwo } from '../../../fixtures/format-2/story';
import { tellTheRest } from './every-event';
import { booksOf, exportOf, fileOf } from './exports';
import { PINS, call } from './history';
import { keptHistory } from './kept';
import { eventsIn, forge, inLog, inStore, verify } from './tampering';

const copy = keptHistory();
const restore = (db: string, text: string) => inStore(db, (store) => restoreEvents(store, fileOf(text)));
const sealOf = async (db: string) => ((await inStore(db, ({ log }) => sealLog(log))) as any).seal as string;

describe('a seal', () => {
  test('still checks once the log has grown', async () => {
    const db = copy();
    const seal = await sealOf(db);
    expect(seal).toBe((await verify(db)).seal);
    await (await testLedger({ db })).given(call('ship', 'more', '2006-08-01', 30));
    const report = await verify(db, { seal });
    expect(report.ok).toBe(true);
    expect(report.checks).toContainEqual(expect.objectContaining({ check: 'seal', status: 'passed' }));
    expect(report.seal).not.toBe(seal);
  });

  test.each<[string, (events: any[]) => unknown, RegExp]>([
    ['a rewritten chain', (events) => void (events[30].by = 'somebody else'), /not those that were sealed/],
    ['a cut tail', (events) => events.slice(0, -1), /the log has only/],
    [
      'a removed stream',
      (events) => events.filter(({ stream }) => !stream.startsWith('suspense-')),
      /the log has only/,
    ],
    [
      'a stream put in place of another',
      (events) =>
        events.map((event) => (event.stream.startsWith('suspense-') ? { ...event, stream: 'suspense-x' } : event)),
      /not those that were sealed/,
    ],
  ])('finds %s that passes without it', async (_what, change, message) => {
    const db = copy();
    const seal = await sealOf(db);
    forge(db, change);
    expect((await verify(db)).ok).toBe(true);
    expect((await verify(db, { seal })).faults).toEqual([{ check: 'seal', message: expect.stringMatching(message) }]);
  });

  test('is refused to a damaged log, and so is a whole export', async () => {
    const db = copy();
    inLog(db, (log) => log.exec(`UPDATE events SET data = data || ' ' WHERE position = 40`));
    expect(await inStore(db, ({ log }) => sealLog(log))).toMatchObject({ fault: { position: 40 } });
    expect((await verifyExport(fileOf(await exportOf({ db })))).faults[0].message).toMatch(/without its trailer/);
  });
});

describe('an export', () => {
  test('restores to the same events, accounts, charges and invoices, under the same seal', async () => {
    const [db, restored] = [copy(), tempFolder()];
    const [text, seal] = [await exportOf({ db }), await sealOf(db)];
    expect(await verifyExport(fileOf(text), { seal })).toMatchObject({ ok: true, seal, accounts: 5 });
    expect(await restore(restored, text)).toEqual({ events: eventsIn(db).length, seal, resumedAt: 0 });
    expect(await verify(restored, { seal })).toMatchObject({ ok: true, seal, notes: [] });
    expect(await exportOf({ db: restored })).toBe(text);
    const books = await booksOf({ db });
    expect(books.invoices.length).toBeGreaterThan(8);
    expect(await booksOf({ db: restored })).toEqual(books);
  });

  test('needs the PIN key beside it, and with that a spent PIN stays spent', async () => {
    const [db, restored] = [copy(), tempFolder()];
    const pinKey = readFileSync(join(db, 'pin.key'), 'utf8').trim();
    const text = await exportOf({ db });
    for (const secret of [pinKey, ...PINS]) expect(text).not.toContain(secret);
    await restore(restored, text);
    const topUps = [0, 2].map((index) => command('top-up', '2006-07-05', { account: 'ship', pin: PINS[index] }));
    await expect((await testLedger({ db: restored })).answers(topUps)).rejects.toThrow(/PIN key .* is missing/);
    expect(await (await testLedger({ db: restored, pinKey })).answers(topUps)).toEqual(['pin-used', 'accepted']);
  });

  const edit = (index: number, from: string | RegExp, to: string) => (lines: string[]) =>
    lines.map((line, at) => (at === (index + lines.length) % lines.length ? line.replace(from, to) : line));

  test.each<[string, (lines: string[]) => string[], RegExp]>([
    ['cut between lines', (lines) => lines.slice(0, 50), /line 50: the file ends here/],
    ['cut within a line', (lines) => [...lines.slice(0, 50), lines[50].slice(0, 200)], /line 51: this is not an event/],
    ['edited', edit(40, '"by":"', '"by":"x'), /line 41: event \d+ of stream .* does not match its hash/],
    ['missing its last event', (lines) => [...lines.slice(0, -2), lines.at(-1)!], /the trailer counts/],
    [
      'with two streams in another order',
      (lines) => {
        const streams = lines.map((line) => JSON.parse(line).event?.stream);
        const at = streams.findLastIndex((stream, index) => stream && index > 1 && stream !== streams[index - 1]);
        return lines.with(at - 1, lines[at]).with(at, lines[at - 1]);
      },
      /trailer's seal/,
    ],
    ['with more after its trailer', (lines) => [...lines, lines[5]], /more after the trailer/],
    ['with a line of any length', (lines) => [lines[0], 'x'.repeat(3 << 20)], /line 2: this is not an event/],
  ])('%s fails verification, and restores nothing', async (_how, change, message) => {
    const text = change((await exportOf({ db: copy() })).trimEnd().split('\n')).join('\n');
    const fault = { message: expect.stringMatching(message) };
    expect(await verifyExport(fileOf(text))).toMatchObject({ ok: false, faults: [fault] });
    const db = tempFolder();
    expect(await restore(db, text)).toMatchObject({ fault });
    expect(eventsIn(db)).toEqual([]);
  });

  test('that was forged whole is decided afresh, and the fault has its line', async () => {
    const db = copy();
    const index = eventsIn(db).findIndex(({ command }) => command?.id === 'buy');
    forge(db, (events) => void (events[index].outcome.charges[0].amount = '1'));
    const { faults } = await verifyExport(fileOf(await exportOf({ db })));
    expect(faults[0]).toMatchObject({
      check: 'decisions',
      message: expect.stringContaining(`backup, line ${index + 2}:`),
    });
  });

  test('may have gained a byte-order mark and Windows line ends', async () => {
    const text = `\uFEFF${(await exportOf({ db: copy() })).replaceAll('\n', '\r\n')}`;
    expect((await verifyExport(fileOf(text))).ok).toBe(true);
  });

  test.each([
    ['', /is empty/],
    ['{"id":"cdr-1"}\n', /is not an export/],
    ['{"format":"airledger-events","version":2}\n', /upgrade airledger/],
  ])('is not %j', (text, message) =>
    expect(verifyExport({ name: 'backup', chunks: Readable.from([Buffer.from(text)]) })).rejects.toThrow(message),
  );
});

describe('restore', () => {
  test('refuses a store that has only been looked at, and its own source', async () => {
    const [db, seen] = [copy(), await testLedger()];
    await seen.close();
    const [text, before] = [await exportOf({ db }), eventsIn(seen.db)];
    await expect(restore(seen.db, text)).rejects.toThrow(/not empty.*publishes the shipped plans.*new folder/);
    await expect(restore(db, text)).rejects.toThrow(/not empty/);
    expect(eventsIn(seen.db)).toEqual(before);
  });

  test('lets other work run between pages, so that a signal is heard', async () => {
    const source = await testLedger();
    await source.given(opening({ ship: 'bgan-prepay-4m' }));
    await source.given(Array.from({ length: PAGE_SIZE }, (_, n) => call('ship', `${n}`, '2006-02-01', 30)));
    await source.close();
    const text = await exportOf(source);
    const heard: string[] = [];
    let hasTurned = false;
    await inStore(tempFolder(), (store) =>
      restoreEvents(store, fileOf(text), (_done, _total, stage) => {
        if (hasTurned) heard.push(stage);
        hasTurned = false;
        setImmediate(() => (hasTurned = true));
      }),
    );
    expect(heard).toEqual(['writing events', 'building read models', 'building read models']);
  });

  test('keeps appends within the limit, and after being cut short lets nothing in until it is run again', async () => {
    const source = await testLedger();
    await source.given(opening({ ship: 'bgan-prepay-4m' }));
    // Names of three bytes to a character, so that one page of the log is more than one append may hold.
    const names = Array.from({ length: 1.5 * PAGE_SIZE }, (_, n) => `${n}`.padEnd(128, '語'));
    await source.given(names.map((name) => ({ ...call('ship', name, '2006-02-01', 30), session: name })));
    await source.close();
    const [db, text] = [tempFolder(), await exportOf(source)];

    const sizes: number[] = [];
    const cutShort = inStore(db, (store) => {
      const append = store.log.append.bind(store.log);
      store.log.append = (appends, options) => {
        if (sizes.length > 0) throw new Error('the power went');
        for (const { events } of appends) sizes.push(events.reduce((bytes, event) => bytes + appendBytes(event), 0));
        return append(appends, options);
      };
      return restoreEvents(store, fileOf(text));
    });
    await expect(cutShort).rejects.toThrow('the power went');
    expect(Math.max(...sizes)).toBeGreaterThan(0.99 * MAX_APPEND_BYTES);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(MAX_APPEND_BYTES);

    const rebuilt = inStore(db, ({ log, readDb }) => new Projector(log, readDb).rebuild());
    await expect(rebuilt).rejects.toThrow(/restore into this store has not finished/);
    await expect(testLedger({ db })).rejects.toThrow(/restore into this store has not finished/);
    expect((await verify(db)).faults[0].message).toMatch(/restore into this store has not finished/);
    await expect(restore(db, await exportOf({ db: copy() }))).rejects.toThrow(/not empty/);
    expect(await restore(db, text)).toMatchObject({ resumedAt: PAGE_SIZE });
    expect(await verify(db)).toMatchObject({ ok: true, seal: await sealOf(source.db) });
  });
});

describe('the published schema', () => {
  const published = JSON.parse(readFileSync(join(__dirname, '../../../../docs/events.schema.json'), 'utf8'));
  const isValid = new Ajv({ allowUnionTypes: true }).compile(published);

  test('is current: if not, write `airledger export schema` to docs/events.schema.json', () => {
    expect(published).toEqual(exportSchema());
  });

  test('takes real events of every type', async () => {
    const db = copy();
    await tellTheRest(db);
    const newer = await tellFormatTwo();
    const lines = ((await exportOf({ db })) + (await exportOf({ db: newer })))
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.filter((line) => !isValid(line))).toEqual([]);
    const seen = new Set(lines.map(({ event }) => event && `${kindOf(event.stream)} ${event.type}`));
    const known = Object.entries(EVENT_TYPES).flatMap(([kind, types]) => [...types].map((type) => `${kind} ${type}`));
    expect(known.filter((type) => !seen.has(type))).toEqual([]);
    for (const each of [db, newer]) expect((await verify(each)).faults).toEqual([]);
  });

  test('refuses an amount as a number, a field that no event has, and a PIN in clear', async () => {
    const lines = (await exportOf({ db: copy() })).split('\n');
    const topUp = lines.find((line) => line.includes('"topped-up"'))!;
    expect(isValid(JSON.parse(topUp))).toBe(true);
    expect(isValid(JSON.parse(topUp.replace('"deposit":"200"', '"deposit":200')))).toBe(false);
    expect(isValid(JSON.parse(topUp.replace('"by":', '"extra":1,"by":')))).toBe(false);
    expect(isValid(JSON.parse(topUp.replace(/"pin":"\w+"/, `"pin":"${PINS[0]}"`)))).toBe(false);
  });
});
