import fc from 'fast-check';
import { allowance } from '../../../domain/families/allowance';
import { Splitter } from '../../../domain/families/allowance/split';
import { decimal, sum } from '../../../domain/money';
import { Catalog } from '../../../domain/plans/catalog';
import { type Rating, costOf } from '../../../domain/rating';
import { State } from '../../../domain/timeline/state';
import { Step } from '../../../domain/timeline/step';
import { shippedPlan } from '../../support/shipped-plan';

const AT = Date.parse('2024-04-01T00:00:00Z');
const price = fc.integer({ min: 1, max: 900 }).map((cents) => String(cents / 100));
const sessions = fc.record({
  rate: price,
  runOnRate: fc.option(price, { nil: undefined }),
  per: fc.constantFrom(1, 60, 1024),
  places: fc.constantFrom(undefined, 0, 6),
  increases: fc.array(fc.integer({ min: 0, max: 90 }), { minLength: 1, maxLength: 8 }),
  // How much of the session the allowance covers: a share of its cost, or exactly its first few reports.
  covered: fc.oneof(fc.record({ percent: fc.integer({ min: 0, max: 110 }) }), fc.record({ reports: fc.nat(8) })),
});

/** What an account with this allowance makes of these ratings. With none, it has no subscription running. */
function paid(ratings: Rating[], included: string | undefined) {
  const catalog = new Catalog();
  catalog.add({ ...shippedPlan('bgan-3m'), allowance: included, rating: { places: 2 } }, -Infinity);
  const state = new State<any>({ plan: 'bgan-3m', status: 'idle' }, 'UTC');
  if (included) state.setFact('segment', { number: 1, allowance: included });
  const outcomes = ratings.map((rating) => {
    const step = new Step<any, any>(state, AT, catalog, rating);
    allowance.pay(step, { service: 'data' }, rating);
    expect(allowance.checkSums(step.outcome)).toBeUndefined();
    return step.outcome;
  });
  const charges = outcomes.flatMap(({ charges = [] }) => charges.map(({ amount }) => amount));
  expect(charges.filter((amount) => amount.startsWith('-'))).toEqual([]);
  return [state.counter('used:1'), sum(charges), state.uncovered].map(String);
}

test('a session costs what one record of its total would, wherever the allowance ends', () => {
  fc.assert(
    fc.property(sessions, ({ increases, covered, ...terms }) => {
      const cost = (billed: number) => decimal(costOf(billed, terms.rate, terms.per, terms.places));
      const upTo = (count: number) => increases.slice(0, count).reduce((total, each) => total + each, 0);
      const reports = increases.map((billed, index): Rating => {
        const increase = cost(upTo(index + 1)).minus(cost(upTo(index)));
        return { ...terms, billed, billedBefore: upTo(index), session: 's', cost: increase.toFixed() };
      });
      const total = upTo(increases.length);
      const whole = { ...terms, billed: total, cost: cost(total).toFixed() };
      const included =
        'reports' in covered
          ? cost(upTo(covered.reports))
          : cost(total).times(covered.percent).div(100).toDecimalPlaces(2);

      const expected = paid([whole], included.toFixed());
      expect(paid(reports, included.toFixed())).toEqual(expected);
      expect(paid(reports, undefined)).toEqual(paid([whole], undefined));
      const cut = new Splitter(included);
      expect(String(sum(reports.map((report) => cut.take(report).billed)))).toBe(expected[1]);
    }),
    { seed: 15, numRuns: 1000 },
  );
});
