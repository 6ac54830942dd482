import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies } from 'semver';

test('every locked dependency supports Node 20', () => {
  const { packages } = JSON.parse(readFileSync(join(__dirname, '..', '..', 'package-lock.json'), 'utf8'));
  const ranges = Object.entries<any>(packages).map(([path, { engines }]) => [path, engines?.node ?? '*']);
  expect(ranges.filter(([, range]) => !satisfies('20.20.0', range))).toEqual([]);
});
