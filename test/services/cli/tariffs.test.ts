import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { tariffOf } from '../../../domain/plans/tariff';
import { shippedPlanNames } from '../../../infra/shipped-plans';
import { airledger } from '../../support/cli';
import { tempFolder } from '../../support/ledger';
import { shippedPlan } from '../../support/shipped-plan';

const run = (db: string, line: string) => airledger([...line.split(' '), '--db', db], { cwd: db });

test.each(shippedPlanNames())('every note of %s marks a line of its tariff', (plan) => {
  const { sections, notes } = tariffOf(shippedPlan(plan));
  const marked = new Set(sections.flatMap(({ rows }) => rows.flatMap((row) => row.notes)));
  expect(notes.filter((_, index) => !marked.has(index + 1))).toEqual([]);
});

test('plans show marks what is assumed, and nothing else', async () => {
  const { stdout, status } = await run(tempFolder(), 'plans show iridium-global');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^ {2}other-satellite +540\.00 units {2}\[assumed 1\]$/m);
  expect(stdout).toMatch(/^ {2}iridium-600 +36,000 units, 12 months, priced at each load$/m);
});

test('quote takes a file, or the version in force', async () => {
  const db = tempFolder();
  const dearer = shippedPlan('bgan-units');
  writeFileSync(
    join(db, 'dearer.yaml'),
    stringify({ ...dearer, rating: { ...dearer.rating, sms: { ...dearer.rating.sms, rates: { any: 0.6 } } } }),
  );
  expect((await run(db, 'quote dearer.yaml --service sms --messages 3')).stdout).toContain('3 × 0.60 = 1.80 units');
  await run(db, 'plans publish dearer.yaml --effective 2025-01-01');
  expect((await run(db, 'quote bgan-units --service sms --json')).json()).toMatchObject([{ version: 2, cost: '0.60' }]);
  expect((await run(db, 'quote bgan-units --service sms --at 2024-12-31 --json')).json()).toMatchObject([
    { version: 1, cost: '0.50' },
  ]);
});

test.each([
  ['plans show bgan-9m', 'unknown-plan'],
  ['quote bgan-3m --service voice --seconds 60', '"destination" is missing'],
  ['quote bgan-3m --service voice --seconds 60 --dialled +12125550123', 'may be fixed or cellular'],
])('%s is refused', async (line, why) => {
  expect(await run(tempFolder(), line)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(why) });
});
