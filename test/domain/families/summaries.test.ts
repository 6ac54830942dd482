import { meterOfLeft } from '../../../domain/families/summaries';

test('what a meter shows as used is subtracted exactly', () => {
  expect(meterOfLeft('Minimum', '199.99', '200.00', 'USD')).toMatchObject({
    used: 0.01,
    figures: '0.01 of 200.00 USD',
  });
});
