import { LOCKER_PLAN } from './toy-family';
import { readFileSync, readdirSync } from 'node:fs';
import { FAMILIES } from '../../../domain/families';
import { parsePlan } from '../../../infra/files/plan-file';
import { verifyLedger } from '../../../services/core/audit/verify';
import { publishPlan } from '../../../services/core/ledger/plans';
import { reprice } from '../../../services/core/reports/reprice/reprice';
import { active, opened, testServer } from '../../services/http/rig';
import { command } from '../../support/ledger';

test('a family from outside the source is published, rated, explained, invoiced, verified and served', async () => {
  const { ledger, given, operator } = await testServer();
  const publication = { ...parsePlan(LOCKER_PLAN, 'locker.yaml'), by: 'test' };
  expect(await ledger.exclusively((writer) => publishPlan(writer, publication))).toMatchObject({ version: 1 });
  const sms = (id: string, at: string, account = 'box') => command('rate-usage', at, { id, account, service: 'sms' });
  await given(opened('box', 'locker-1'), command('activate', '2006-06-01', { account: 'box' }));
  await given(sms('second', '2006-06-20'), sms('july', '2006-07-02'), active('ship'), sms('one', '2006-06-05', 'ship'));
  await given(sms('late', '2006-06-10'));
  await given(command('issue-invoice', undefined, { distributor: 'dp-1', month: '2006-06' }));

  expect(await operator.list('/v1/accounts?family=locker')).toMatchObject([{ account: 'box', freeUsed: 1 }]);
  expect(await operator.read('/v1/plans/locker-1')).toMatchObject({ traits: { paysWith: 'A rent' } });
  const events = await operator.list('/v1/accounts/box/events');
  expect(events.find(({ type }) => type === 'rent-fell-due')).toMatchObject({ title: 'The rent came round' });
  expect(events.at(-1)).toMatchObject({ title: '1 text message', why: 'Corrected after a late record (late)' });

  const explained = async (id: string) => (await operator.read(`/v1/accounts/box/explanations?id=${id}`)).items[0];
  expect(await explained('late')).toMatchObject({
    drawn: [{ from: 'gift' }],
    sentences: expect.arrayContaining(['It is free record 1 of the month.']),
  });
  expect((await explained('second')).sentences.at(-1)).toContain('charged 0.25 USD as usage of 2006-06');

  const { lines } = await operator.read('/v1/distributors/dp-1/invoices/1?account=box');
  expect(lines.map(({ kind, amount }: any) => `${kind} ${amount}`).sort()).toEqual([
    'subscription 10.00',
    'usage 0.25',
  ]);
  expect(await reprice(ledger, 'ship', 'locker-1', { to: '2006-06' })).toMatchObject({ repriced: { total: '10.00' } });
  expect(await verifyLedger(ledger)).toMatchObject({ ok: true, faults: [], accounts: 2 });
  expect((await operator.read('/openapi.json')).components.schemas.Account.properties).toHaveProperty('freeUsed');
});

test("no file outside a family's folder imports it or compares a family with its name", () => {
  const names = FAMILIES.map(({ name }) => name).join('|');
  const naming = new RegExp(`families/(${names})\\b(?!/declarations)|family(\\.name)? [!=]== '(${names})'`);
  const files = ['domain', 'infra', 'projections', 'services'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => `${folder}/${file}`),
  );
  // The demo tells a story for each family, so it must know them.
  const outside = files.filter((file) => /\.tsx?$/.test(file) && !/^(domain\/families|services\/demo)\//.test(file));
  expect(outside.length).toBeGreaterThan(100);
  expect(outside.filter((file) => naming.test(readFileSync(file, 'utf8')))).toEqual([]);
});
