/** A simulator that cannot fail proves nothing. Each fault here is put into the real ledger, and must be caught. */
import { Account } from '../../domain/account/account';
import { Changes } from '../../domain/account/changes';
import { CorrectionTrial } from '../../domain/account/correction';
import { Metering } from '../../domain/account/metering';
import { Sims } from '../../domain/account/sims';
import { Timeline } from '../../domain/timeline/timeline';
import type { Store } from '../../infra/store';
import { Ledger } from '../../services/core/ledger/ledger';
import { Lookups } from '../../services/core/ledger/loop/lookups';
import { SCRIPTS, crashAtEveryStep } from './crashes';
import { ReportedSession } from './gateway/calls';
import { runGateway } from './gateway/gateway';
import { simulate } from './simulation';

const FIGURES = /is .*, and should be/;

async function expectCaught(symptom: RegExp, run: (seed: number) => Promise<unknown>) {
  const runs = async () => {
    for (let seed = 1; seed <= 8; seed++) await run(seed);
  };
  const failure = runs();
  await expect(failure).rejects.toThrow(symptom);
  await expect(failure).rejects.toThrow(/^seed (\d+) failed[^]*npm run simulate -- --seed \1 /);
}

const calmly = (seed: number) => simulate({ seed, steps: 150, calm: true });
const roughly = (plant?: (store: Store) => void) => (seed: number) => simulate({ seed, steps: 150, plant });
const byGateway = (seed: number) => runGateway({ seed, steps: 100 });

/** Puts `fault` in the place of a method, private or not. It is given the real one. */
function spoil(
  owner: { prototype: any },
  method: string,
  fault: (real: (...args: any[]) => any, ...args: any[]) => unknown,
) {
  const real = owner.prototype[method];
  jest.spyOn(owner.prototype, method).mockImplementation(function (this: unknown, ...args: any[]) {
    return fault.call(this, real.bind(this), ...args);
  });
}

jest.setTimeout(600_000);
afterEach(() => jest.restoreAllMocks());

describe('in rating and storing', () => {
  test('a rate that is one cent out', () =>
    expectCaught(
      FIGURES,
      roughly(({ log }) => {
        const read = log.readStreams.bind(log);
        log.readStreams = async (ranges) =>
          (await read(ranges)).map((events) =>
            events.map((event) => ({ ...event, data: event.data.replaceAll('"7.15"', '"7.16"') })),
          );
      }),
    ));

  test('corrections that are never written', () => {
    spoil(Timeline, 'finish', (finish, clock) => finish(clock).filter(({ recorded }: any) => !recorded));
    return expectCaught(FIGURES, calmly);
  });

  test('an append that is acknowledged and lost', () =>
    expectCaught(
      /accepted, but not recorded/,
      roughly(({ log }) => {
        const append = log.append.bind(log);
        log.append = async (appends) =>
          appends.length === 1 && appends[0].events.some(({ type }) => type === 'usage-rated')
            ? [appends[0].events.map(() => 1)]
            : append(appends);
      }),
    ));

  test('an index that forgets which commands it has seen', () =>
    expectCaught(
      /should have been (answered|refused)|out of order in its timeline/,
      roughly(({ readDb }) => {
        const lookup = readDb.lookup.bind(readDb);
        readDb.lookup = async (table, columns, keys) =>
          (await lookup(table, columns, keys)).filter((row: any) => !/^account-/.test(row.stream) || !row.fingerprint);
      }),
    ));

  test('a PIN that works twice', () => {
    spoil(Lookups, 'rivalsOf', (rivalsOf, target, job) => (target.kind === 'pin' ? [] : rivalsOf(target, job)));
    return expectCaught(/should have been refused \(pin-used\).*top-up/, roughly());
  });

  test('a SIM that is on two accounts', () => {
    spoil(Sims, 'overlaps', () => false);
    return expectCaught(/should have been answered sim-in-use, not .*accepted/, calmly);
  });
});

describe('in corrections', () => {
  test('dependents that are overlooked', () => {
    spoil(CorrectionTrial, 'stands', function (this: any, stands, entry) {
      return stands(entry) || (this.change.insert !== undefined && this.dependents.pop() !== undefined);
    });
    return expectCaught(/should have been answered has-dependents.*, not .*accepted/, calmly);
  });

  test('an amended record that is charged as well as its amendment', () => {
    spoil(
      Changes,
      'withdrawAfter',
      (withdraw, body, entries, kind) => kind === 'amendment' || withdraw(body, entries, kind),
    );
    return expectCaught(FIGURES, calmly);
  });

  test('charges that stay with the old distributor after a transfer', () => {
    spoil(Timeline, 'decide', (decide, entry) => Object.assign(decide(entry), { distributor: undefined }));
    return expectCaught(/the charges of .*(north|south)|not invoiced to/, calmly);
  });

  test('a move that a crash cut short, and that nobody finishes', async () => {
    spoil(Ledger, 'recover', async () => {});
    await expect(crashAtEveryStep(SCRIPTS['an opening is reversed, and made again'])).rejects.toThrow(
      /neither billed nor in suspense/,
    );
  });
});

describe('in grants and sessions', () => {
  test('funds that are granted twice', () => {
    spoil(Account, 'noteActivity', function (this: Account, note, ...args) {
      note(...args);
      this.head.holds = this.head.holds.filter(({ amount }, index, all) => amount === '0' || index === all.length - 1);
    });
    return expectCaught(/granted \d+, and should be|available is/, byGateway);
  });

  test('a grant that is one short', () => {
    spoil(Metering, 'grant', (grant, ask) => grant({ ...ask, wanted: Math.max(0, ask.wanted - 1) }));
    return expectCaught(/granted \d+, and should be/, byGateway);
  });

  test('a late report that is charged as well as the one that overtook it', () => {
    spoil(Metering, 'reshare', function (this: any, reshare, session, entries) {
      const shared = entries
        .flatMap((key: any) => this.timeline.find(key) ?? [])
        .filter(({ recorded }: any) => recorded);
      const before = shared.map(({ resolved }: any) => resolved);
      reshare(session, entries);
      if (this.account.family.spendable(this.account.state))
        shared.forEach((entry: any, index: number) => (entry.resolved = before[index]));
    });
    return expectCaught(/and should be/, byGateway);
  });

  // The model agrees with every answer here, so only the check of the promise itself can fail.
  test('usage beyond its grants', () => {
    spoil(ReportedSession, 'hear', function (this: any, hear, result, command) {
      hear({ ...result, granted: command.want }, command);
    });
    return expectCaught(/of granted usage uncovered|beyond its cap/, byGateway);
  });
});
