import fc from 'fast-check';
import { effectOf } from '../../../domain/events/account';
import { runOnCost } from '../../../domain/families/allowance/split';
import { Decimal, sum } from '../../../domain/money';
import type { Outcome } from '../../../domain/timeline/outcome';
import { listCharges } from '../../../services/core/reports/charges';
import { type TestLedger, all, command, opening, testLedger } from '../../support/ledger';
import { shippedPlan } from '../../support/shipped-plan';
import { END, KINDS, type Life, instant, lives } from './lives';

const RUNS = { seed: Number(process.env.SEED ?? 20_240_229), numRuns: Number(process.env.RUNS ?? 40) };
const close = (at: string) => ({ ...command('close-period', at), id: `close-${at}` });

let accounts = 0;

/** Sends a life's commands to a new account, cut into batches of `size`, and ends with a close. */
async function live(ledger: TestLedger, plan: string, commands: any[], size = Infinity) {
  const account = `account-${++accounts}`;
  const pinOf = (index: number) => `7${String(accounts * 100 + index).padStart(15, '0')}`;
  const sent = [...commands, close(END)].map((each, index) => ({
    ...each,
    account,
    ...(each.type === 'top-up' && { pin: pinOf(index) }),
  }));
  const pins = sent.flatMap(({ pin }) => pin ?? []);
  await ledger.given(
    opening({ [account]: plan })
      .slice(1)
      .map(({ msisdn, ...open }) => ({ ...open, msisdn: msisdn && `+7954${String(accounts).padStart(7, '0')}` })),
  );
  if (pins.length)
    await ledger.given(
      command('register-pins', '2006-01-03', { distributor: 'dp-1', amount: 500, currency: 'USD', pins }),
    );
  const accepted = [];
  for (const waiting = [...sent]; waiting.length > 0;) {
    const batch = waiting.splice(0, size);
    const results = await ledger.send(batch);
    accepted.push(...batch.filter((_, index) => results[index].status === 'accepted'));
  }
  return { account, accepted };
}

/** The outcome that each entry has after every correction. */
async function outcomesOf(ledger: TestLedger, account: string) {
  const outcomes: Record<string, Outcome> = {};
  for (const event of await ledger.history(account)) {
    const effect = effectOf(event);
    if (!effect) continue;
    const key = `${effect.entry.at} ${effect.entry.rule ?? effect.entry.command?.id}`;
    if (effect.now) outcomes[key] = effect.now;
    else delete outcomes[key];
  }
  return outcomes;
}

async function figuresOf(ledger: TestLedger, account: string, asOf?: string) {
  const view = async (at?: string): Promise<any> => ({
    ...(await ledger.show(account, at)),
    account: null,
    msisdn: null,
  });
  const charges = (await all(listCharges(ledger.ledger, { account }))).map(({ kind, month, amount }) => ({
    kind,
    month,
    amount,
  }));
  return { now: await view(), then: await view(asOf), charges, outcomes: await outcomesOf(ledger, account) };
}

const inOrder = ({ commands, usage }: Life) =>
  [...commands, ...usage].sort((a, b) => Date.parse(a.at) - Date.parse(b.at));

/** Puts each of `others` at a random place among the commands, which keep their order. */
function scatter(commands: any[], others: any[], places: Iterator<number>) {
  const mixed = [...commands];
  for (const other of others) mixed.splice(places.next().value % (mixed.length + 1), 0, other);
  return mixed;
}

type Figures = Awaited<ReturnType<typeof figuresOf>>;

const chargedAs = ({ charges }: Figures, ...kinds: string[]) =>
  sum(charges.filter(({ kind }) => kinds.includes(kind)).map(({ amount }) => amount));
const total = ({ outcomes }: Figures, pick: (outcome: Outcome) => any) =>
  sum(Object.values(outcomes).flatMap((outcome) => pick(outcome) ?? []));

function unitsAreConserved(figures: Figures, accepted: any[]) {
  const { balance, writtenOff, uncovered, lots } = figures.now;
  const terms = Object.assign(
    {},
    ...['iridium-global', 'iridium-russia', 'bgan-units'].map((plan) => shippedPlan(plan).vouchers),
  );
  const loaded = accepted.flatMap(({ vouchers = [] }) => vouchers);
  const cameIn = sum(loaded.map(({ voucher }) => terms[voucher].units)).plus(
    total(figures, (o) => o.balance?.adjustment),
  );
  expect(cameIn).toEqual(sum([balance, writtenOff, total(figures, (o) => o.rating?.cost)]).minus(uncovered));
  expect(sum(lots.map(({ left }: any) => left))).toEqual(sum([balance]));
  expect(chargedAs(figures, 'voucher', 'usage')).toEqual(sum(loaded.map(({ price }) => price)));
}

const CONSERVATION: Record<keyof typeof KINDS, (figures: Figures, accepted: any[]) => void> = {
  iridium: unitsAreConserved,
  units: unitsAreConserved,
  commitment(figures, accepted) {
    const topUps = 500 * accepted.filter(({ type }) => type === 'top-up').length;
    const cameIn = total(figures, (o) => o.balance?.adjustment)
      .plus(topUps)
      .plus(shippedPlan(figures.now.plan).startUpPin);
    expect(cameIn).toEqual(sum([figures.now.balance, ...figures.charges.map(({ amount }) => amount)]));
    expect(total(figures, (o) => o.rating?.cost)).toEqual(chargedAs(figures, 'usage').plus(figures.now.uncovered));
  },
  allowance(figures) {
    // Every record is paid for once, at between its two prices, and no more allowance is used than was earned.
    const used = total(figures, (o) => Object.values(o.counters ?? {}));
    const paid = sum([used, chargedAs(figures, 'usage'), figures.now.uncovered]).toNumber();
    expect(paid).toBeGreaterThanOrEqual(total(figures, (o) => o.rating?.cost).toNumber());
    expect(paid).toBeLessThanOrEqual(total(figures, (o) => o.rating && runOnCost(o.rating)).toNumber());
    expect(used.toNumber()).toBeLessThanOrEqual(
      total(figures, (o) => (o.working?.segment as any)?.allowance).toNumber(),
    );
  },
  pool(figures, accepted) {
    const bytes = new Map<string, number>();
    for (const { at, network, bytes: used } of accepted.filter(({ type }) => type === 'rate-usage')) {
      const key = `${new Date(Date.parse(at) + 9 * 3_600_000).toISOString().slice(0, 7)}:${network}`;
      bytes.set(key, (bytes.get(key) ?? 0) + used);
    }
    const excess = [...bytes].map(([key, used]) => {
      const over = Math.max(0, used - total(figures, (o) => o.counters?.[`capacity:${key}`]).toNumber());
      return new Decimal(Math.ceil(over / 2 ** 20) * (key.endsWith('kddi') ? 17 : 58));
    });
    expect(chargedAs(figures, 'excess', 'usage')).toEqual(sum(excess));
  },
};

test('the machine is not in UTC', () => {
  expect(new Date(END).getTimezoneOffset()).not.toBe(0);
});

describe.each(Object.keys(KINDS) as (keyof typeof KINDS)[])('%s', (kind) => {
  const disorder = fc.record({
    life: lives(KINDS[kind]),
    places: fc.infiniteStream(fc.noBias(fc.nat(1000))),
    closes: fc.uniqueArray(instant, { maxLength: 3 }),
    size: fc.constantFrom(1, 3, Infinity),
    asOf: instant,
  });
  let ledger: TestLedger;

  beforeEach(async () => {
    ledger = await testLedger({ now: () => Date.parse(END) });
    await ledger.given(opening({}));
  });

  test('figures depend on no order of arrival, close or reversed record, and they add up', () =>
    fc.assert(
      fc.asyncProperty(disorder, fc.nat(2), async ({ life, places, closes, size, asOf }, reversed) => {
        const reversals = life.usage
          .slice(0, reversed)
          .map(({ id }) => command('reverse-usage', END, { usage: id, reason: 'test' }));
        const plain = await live(ledger, life.plan, inOrder({ ...life, usage: life.usage.slice(reversed) }));
        const mixed = await live(
          ledger,
          life.plan,
          [...scatter(life.commands, [...life.usage, ...closes.map(close)], places), ...reversals],
          size,
        );
        const figures = await figuresOf(ledger, mixed.account, asOf);
        expect(figures).toEqual(await figuresOf(ledger, plain.account, asOf));
        CONSERVATION[kind](figures, plain.accepted);
      }),
      RUNS,
    ));

  test('sending it all again records nothing', () =>
    fc.assert(
      fc.asyncProperty(disorder, async ({ life, places }) => {
        const { account, accepted } = await live(ledger, life.plan, scatter(life.commands, life.usage, places));
        const history = await ledger.history(account);
        expect(await ledger.answers(scatter([], accepted, places))).toEqual(accepted.map(() => 'duplicate'));
        expect(await ledger.history(account)).toEqual(history);
      }),
      { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) },
    ));
});
