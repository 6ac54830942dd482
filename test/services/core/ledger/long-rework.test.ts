/** The simulator holds reworks in windows against its model. These hold them against the same reworks in one piece. */
import { verifyLedger } from '../../../../services/core/audit/verify';
import { type TestLedger, all, command, opening, testLedger } from '../../../support/ledger';
import { pagesOfStream } from '../../../../infra/log/reading';

const record = (id: string, day: number, fields: object = { seconds: 600 }) =>
  command('rate-usage', new Date(Date.UTC(2006, 5, 2 + day)).toISOString(), {
    id,
    account: 'a',
    service: 'voice',
    destination: 'fixed',
    ...fields,
  });

/** Forty calls over two periods, of which the first has been closed. */
async function ledgerWith(recordsPerWindow?: number) {
  const ledger = await testLedger({ recordsPerWindow, now: () => Date.UTC(2007, 1) });
  await ledger.given(
    opening({ a: 'bgan-prepay-4m' }),
    command('activate', '2006-06-01', { id: 'on', account: 'a', initialBalance: 600 }),
    Array.from({ length: 40 }, (_, n) => record(`call-${n}`, 5 * n + 1)),
  );
  return ledger;
}

async function eventsOf({ ledger }: TestLedger) {
  const events = (await all(pagesOfStream(ledger.log, 'account-a'))).flat().map(({ data }) => JSON.parse(data));
  return events.slice(events.findIndex(({ command }) => command?.id === 'call-39') + 1);
}

const corrections = (events: any[]) =>
  events.filter(({ correction }) => correction).map(({ by, cause, correction }) => ({ by, cause, correction }));

test.each([false, true])('a late record has the same answer and corrections in windows (projected: %s)', async (is) => {
  const [whole, windowed] = [await ledgerWith(), await ledgerWith(6)];
  if (is) await windowed.ledger.current();
  const late = record('late', 0, { seconds: 30_000 });
  const answer = await whole.send(late);
  expect(answer).toMatchObject([{ status: 'accepted', cost: '525.00', available: '0.00' }]);
  expect(await windowed.send(late)).toEqual(answer);

  const events = await eventsOf(windowed);
  expect(events.filter(({ type }) => type === 'rework-started')).toHaveLength(6);
  expect(events.at(-1).type).toBe('rework-finished');
  expect(corrections(events).length).toBeGreaterThan(30);
  expect(corrections(events)).toEqual(corrections(await eventsOf(whole)));
  expect([await windowed.show('a'), await windowed.charges()]).toEqual([await whole.show('a'), await whole.charges()]);
  expect((await verifyLedger(windowed.ledger)).faults).toEqual([]);
});

test('a late record that is refused writes nothing to its account, and leaves it as it was', async () => {
  const windowed = await ledgerWith(6);
  expect(await windowed.answers(record('odd', 0, { destination: undefined, dialled: '12', seconds: 5 }))).toEqual([
    'unknown-destination',
  ]);
  expect(await eventsOf(windowed)).toEqual([]);
  await windowed.given(record('next', 200));
  expect((await verifyLedger(windowed.ledger)).faults).toEqual([]);
});

test('a rework that stops between two windows is finished by whoever opens the ledger next', async () => {
  const [whole, windowed] = [await ledgerWith(), await ledgerWith(6)];
  const { log } = windowed.ledger;
  const append = log.append.bind(log);
  let appends = 0;
  log.append = (batch) => (batch.length > 0 && ++appends === 3 ? Promise.reject(new Error('cut')) : append(batch));
  const late = record('late', 0, { seconds: 30_000 });
  await whole.given(late);
  await expect(windowed.send(late)).rejects.toThrow('cut');
  expect((await eventsOf(windowed)).at(-1).type).toBe('rework-started');
  expect((await verifyLedger(windowed.ledger)).faults).toEqual([]);
  await windowed.close();

  const next = await testLedger({ db: windowed.db, now: () => Date.UTC(2007, 1) });
  expect([await next.show('a'), await next.charges()]).toEqual([await whole.show('a'), await whole.charges()]);
  expect(await next.answers(late)).toEqual(['duplicate']);
});
