import { lastDayBefore, monthsBetween } from '../../../services/dashboard/format/dates';
import { amountText, total } from '../../../services/dashboard/format/figures';

test.each([
  ['1234567.5', 'USD', '1,234,567.50'],
  ['-0.01', 'USD', '−0.01'],
  ['-0.00', 'USD', '0.00'],
  ['150000', 'JPY', '150,000'],
  ['1.8375', 'USD', '1.8375'],
  ['90071992547409931.01', 'RUB', '90,071,992,547,409,931.01'],
])('%s %s is shown as %s, and never rounded', (amount, unit, shown) => {
  expect(amountText(amount, unit)).toBe(shown);
});

test('amounts are added exactly', () => {
  expect([total(['0.10', '0.20']), total([])]).toEqual(['0.3', '0']);
});

test('what ends at midnight in UTC or in Tokyo has the day before as its last', () => {
  expect(['2027-01-01T00:00:00Z', '2026-12-31T15:00:00Z'].map(lastDayBefore)).toEqual(['2026-12-31', '2026-12-31']);
});

test('a span of months includes both its ends', () => {
  expect(monthsBetween('2026-11-30', '2027-01-01')).toEqual(['2026-11', '2026-12', '2027-01']);
});
