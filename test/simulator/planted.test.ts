/** A simulator that cannot fail proves nothing. Each fault here is put into the real ledger, and must be caught. */
import { Sims } from '../../domain/account/sims';
import { Timeline } from '../../domain/timeline/timeline';
import type { Store } from '../../infra/store';
import { Lookups } from '../../services/core/ledger/loop/lookups';
import { simulate } from './simulation';

async function expectCaught(symptom: RegExp, plant?: (store: Store) => void) {
  const runs = async () => {
    for (const seed of [1, 2, 3, 5, 6, 7]) await simulate({ seed, steps: 150, plant });
  };
  const failure = runs();
  await expect(failure).rejects.toThrow(symptom);
  await expect(failure).rejects.toThrow(/^seed (\d+) failed[^]*npm run simulate -- --seed \1 /);
}

jest.setTimeout(600_000);
afterEach(() => jest.restoreAllMocks());

test('a rate that is one cent out', () =>
  expectCaught(/is .*, and should be/, ({ log }) => {
    const read = log.readStreams.bind(log);
    log.readStreams = async (ranges) =>
      (await read(ranges)).map((events) =>
        events.map((event) => ({ ...event, data: event.data.replaceAll('"7.15"', '"7.16"') })),
      );
  }));

test('corrections that are never written', () => {
  const { finish } = Timeline.prototype;
  jest.spyOn(Timeline.prototype, 'finish').mockImplementation(function (this: Timeline, clock) {
    return finish.call(this, clock).filter(({ recorded }) => !recorded);
  });
  return expectCaught(/is .*, and should be/);
});

test('an append that is acknowledged and lost', () =>
  expectCaught(/accepted, but not recorded/, ({ log }) => {
    const append = log.append.bind(log);
    log.append = async (appends) =>
      appends.length === 1 && appends[0].events.some(({ type }) => type === 'usage-rated')
        ? [appends[0].events.map(() => 1)]
        : append(appends);
  }));

test('an index that forgets which commands it has seen', () =>
  expectCaught(/should have been (answered duplicate|refused)|out of order in its timeline/, ({ readDb }) => {
    const lookup = readDb.lookup.bind(readDb);
    readDb.lookup = async (table, columns, keys) =>
      (await lookup(table, columns, keys)).filter((row: any) => !/^account-/.test(row.stream) || !row.fingerprint);
  }));

test('a PIN that works twice', () => {
  const { rivalsOf } = Lookups.prototype as any;
  jest.spyOn(Lookups.prototype as any, 'rivalsOf').mockImplementation(function (this: any, job: any) {
    return job.command.type === 'top-up' ? [] : rivalsOf.call(this, job);
  });
  return expectCaught(/should have been refused.*top-up/);
});

test('a SIM that is on two accounts', () => {
  jest.spyOn(Sims.prototype, 'isAttachedFrom').mockReturnValue(false);
  return expectCaught(/should have been refused.*attach-sim/);
});
