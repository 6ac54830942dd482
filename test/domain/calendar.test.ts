import fc from 'fast-check';
import { formatInstant, instantOf, readInstant } from '../../domain/calendar';

const instants = fc.integer({ min: 0, max: Date.parse('9999-12-31T23:59:59.999Z') });

test('an instant is written as toISOString writes it, and read back', () => {
  fc.assert(
    fc.property(instants, (at) => {
      const text = new Date(at).toISOString();
      expect([formatInstant(at), instantOf(text), readInstant(text)]).toEqual([text, at, at]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['2024-02-29 10:15:07z', '2024-02-29T10:15:07.000Z'],
  ['2024-02-29T10:15:07.5+03:00', '2024-02-29T07:15:07.500Z'],
  ['2024-02-29T23:59:59.123999-03:30', '2024-03-01T03:29:59.123Z'],
])('%s is %s', (text, expected) => expect(readInstant(text)).toBe(Date.parse(expected)));

test.each([
  ['2023-02-29T10:00:00Z', 'names a day that does not exist'],
  ['2023-13-01T10:00:00Z', 'names a day that does not exist'],
  ['0000-00-00T10:00:00Z', 'names a day that does not exist'],
  ['2023-02-28T24:00:00Z', 'names a time of day that does not exist'],
  ['2023-02-28T23:59:60Z', 'names a time of day that does not exist'],
  ['0099-01-01T00:00:00Z', 'is before 1970'],
])('%s %s', (text, problem) => expect(readInstant(text)).toEqual({ problem }));
