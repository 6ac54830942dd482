import { Decimal, formatAmount } from '../../domain/money';

test.each([
  ['5', 'USD', '5.00'],
  ['-0.5', 'USD', '-0.50'],
  ['-0', 'USD', '0.00'],
  ['1.2300', 'units', '1.23'],
  ['0.0000001', 'USD', '0.0000001'],
  ['1200.00', 'JPY', '1200'],
  ['0.5', 'JPY', '0.5'],
])('%s %s is written %s', (amount, unit, text) => {
  expect([formatAmount(amount, unit), formatAmount(new Decimal(amount), unit)]).toEqual([text, text]);
});
