import { dialled } from '../../domain/commands/fields';
import { destinationsOf } from '../../domain/destinations';

test.each([
  ['+870 312 345 678', ['inmarsat-b']],
  ['+870 612 345 678', ['inmarsat-m']],
  ['+870 601 234 567', ['inmarsat-fleet', 'inmarsat-gan']],
  ['+870 761 234 567', ['inmarsat-fleet', 'inmarsat-gan']],
  ['+870 772 345 678', ['bgan']],
  ['00870782345678', ['bgan']],
  ['+870 512 345 678', ['bgan', 'inmarsat-b', 'inmarsat-m', 'inmarsat-fleet', 'inmarsat-gan', 'inmarsat-aero']],
  ['+8816 3123 4567', ['iridium']],
  ['881712345678', ['iridium']],
  ['+7 (954) 123-45-67', ['iridium']],
  ['+8818 1234 5678', ['globalstar']],
  ['+8819 1234 5678', ['globalstar']],
  ['+88216 1234 5678', ['thuraya']],
  ['+88213 1234 5678', ['other-satellite']],
  ['2888', ['prepaid-platform']],
  ['+44 20 7123 4567', ['fixed']],
  ['74951234567', ['fixed']],
  ['+7 916 123 45 67', ['cellular']],
  ['+81 90 1234 5678', ['cellular']],
  ['+1 212 555 0123', ['fixed', 'cellular']],
  ['+44 800 123 4567', ['fixed', 'cellular']],
  ['020 7123 4567', []],
  ['8705551234', []],
  ['+882 34 1234 5678', []],
  ['+999123456', []],
  ['*100#', []],
  ['112', []],
])('%s may be %j', (number, destinations) => {
  expect(destinationsOf(dialled.parse(number))).toEqual(destinations);
});

test.each([
  ['8 (812) 555-01-23', undefined, []],
  ['88162550123', undefined, []],
  ['810442079460123', undefined, []],
  ['8816312345678', undefined, []],
  ['4402079460123', undefined, []],
  ['8 (812) 555-01-23', 'RU', ['fixed']],
  ['88162550123', 'RU', ['fixed']],
  ['84951234567', 'RU', ['fixed']],
  ['89161234567', 'RU', ['cellular']],
  ['74951234567', 'RU', ['fixed']],
  ['8 954 123-45-67', 'RU', ['iridium']],
  ['810442079460123', 'RU', ['fixed']],
  ['8 10 8816 3123 4567', 'RU', ['iridium']],
  ['881631234567', 'RU', ['iridium']],
  ['+81 90 1234 5678', 'RU', ['cellular']],
  ['2888', 'RU', ['prepaid-platform']],
  ['020 7123 4567', 'GB', ['fixed']],
  ['07400 123456', 'GB', ['cellular']],
  ['8705550123', 'US', ['fixed', 'cellular']],
  ['011 870 772 345 678', 'US', ['bgan']],
  ['010 44 20 7123 4567', 'JP', ['fixed']],
  ['0011 8816 3123 4567', 'AU', ['iridium']],
  ['100', 'GB', []],
  ['442071234567', 'AQ', ['fixed']],
])('%s dialled in %s may be %j', (number, country, destinations) => {
  expect(destinationsOf(dialled.parse(number), country)).toEqual(destinations);
});
