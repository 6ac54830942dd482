import fc from 'fast-check';
import { fingerprintOf } from '../../../domain/commands/fingerprint';
import { commandSchemas } from '../../../domain/commands/schemas';
import { canonicalJson, sha256 } from '../../../domain/hash';

const FIELDS = Object.keys(commandSchemas['rate-usage'].shape).filter((name) => name !== 'at' && name !== 'type');

test("a record's fingerprint is that of its canonical JSON, whichever fields it has", () => {
  for (const absent of ['', ...FIELDS]) {
    const usage: any = {
      type: 'rate-usage',
      ...Object.fromEntries(FIELDS.map((name) => [name, name === absent ? undefined : `"${name}"`])),
    };
    expect(fingerprintOf(usage)).toBe(sha256(canonicalJson(usage), 'base64url').slice(0, 22));
  }
});

test('and whatever they hold, as a forged event may hold anything', () => {
  const value = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('5', '\ud800', '\\'),
    fc.double(),
    fc.maxSafeInteger(),
    fc.boolean(),
  );
  const fields = fc.record(Object.fromEntries(FIELDS.map((name) => [name, value])), { requiredKeys: [] });
  fc.assert(
    fc.property(fields, (given) => {
      const usage: any = { type: 'rate-usage', ...given };
      expect(fingerprintOf(usage)).toBe(sha256(canonicalJson(usage), 'base64url').slice(0, 22));
    }),
    { seed: 1, numRuns: 500 },
  );
});
