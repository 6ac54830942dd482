import fc from 'fast-check';
import { usageText } from '../../../domain/events/usage-text';

const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constantFrom('"', '\\', '\ud800', 'a\nb'));
const amount = fc.constantFrom('0', '-6.14', '90000000.5');
const maybe = <T>(values: fc.Arbitrary<T>) => fc.option(values, { nil: undefined });
const count = fc.maxSafeNat();

const rating = fc.record({
  row: maybe(text),
  billed: count,
  rate: amount,
  runOnRate: maybe(amount),
  per: count,
  cost: amount,
  places: maybe(fc.nat(6)),
  free: maybe(fc.constant('incoming')),
  session: maybe(text),
  billedBefore: maybe(count),
});
const charge = fc.record({
  kind: fc.constant('usage'),
  month: fc.constant('2024-06'),
  amount,
  vatIncluded: maybe(amount),
  payableIn: maybe(fc.constant('RUB')),
  paid: maybe(amount),
});
const effects = fc
  .record({
    rating: maybe(rating),
    balance: maybe(fc.dictionary(fc.constantFrom('usage', 'deposit'), amount)),
    counters: maybe(fc.dictionary(text, amount)),
    uncovered: maybe(amount),
    charges: maybe(fc.array(charge, { maxLength: 2 })),
    facts: maybe(fc.dictionary(text, fc.jsonValue({ maxDepth: 1 }))),
  })
  .chain((all) => fc.shuffledSubarray(Object.entries(all)))
  .map((entries) => Object.fromEntries(entries));

const body = fc.record({
  type: fc.constant('usage-rated'),
  at: fc.constant('2024-06-11T15:21:06.969Z'),
  by: text,
  command: fc.record({ id: text, bytes: count }),
  fingerprint: text,
  undated: maybe(fc.constant(true)),
  late: maybe(fc.constant(true)),
  outcome: fc.tuple(text, effects).map(([plan, rest]) => ({ plan, version: 2, ...rest })),
  edition: maybe(count),
});

test('a usage event is written as JSON.stringify writes it, whatever its text and the order of its effects', () => {
  fc.assert(
    fc.property(body, (value) => expect(`{${usageText(value as never)}`).toBe(JSON.stringify(value))),
    { seed: 1, numRuns: 1000 },
  );
});
