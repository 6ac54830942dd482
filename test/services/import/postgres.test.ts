import { testLedger } from '../../support/ledger';
import { type Postgres, startPostgres } from '../../support/postgres';
import { SIM, importing } from './importing';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server.close());

test('on PostgreSQL a file is matched, replaced and undone', async () => {
  const { run, undo, imports, balance, verifies } = await importing(
    await testLedger({ db: await server.createDatabase() }),
  );
  const file = `sim,at,service\n${SIM},2006-07-04 10:15:07,sms\n${SIM},2006-07-05 10:15:09,sms\n\0,2006-07-05 10:15:09,sms\n`;
  const first = (await run(file, { timeZone: 'UTC' })).summary.import;
  await expect(run(file, { timeZone: 'Asia/Tokyo' })).rejects.toThrow(`import ${first}`);
  const second = (await run(file, { timeZone: 'Asia/Tokyo', replace: true })).summary.import;
  expect(await balance()).toBe('4999.24');
  for (const id of [second, first]) await undo(id);
  expect([await balance(), await imports()]).toMatchObject([
    '5000.00',
    [{ status: 'reversed' }, { status: 'reversed' }],
  ]);
  await verifies();
});
