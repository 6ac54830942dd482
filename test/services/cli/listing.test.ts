import { airledger } from '../../support/cli';
import { tempFolder } from '../../support/ledger';

test.each([
  ['accounts --plan nope', 'No accounts: there is no plan "nope".'],
  ['charges --account nope', 'No charges: there is no account "nope".'],
  ['write-offs --distributor nope', 'No write-offs: there is no distributor "nope".'],
  ['forecasts --account nope', 'Nothing is coming: there is no account "nope".'],
  ['invoices --distributor nope', 'No invoice has been issued: there is no distributor "nope".'],
  ['pins --distributor nope', 'No PIN batches: there is no distributor "nope".'],
])('%s says that the name is unknown', async (line, note) => {
  const run = await airledger([...line.split(' '), '--db', tempFolder()]);
  expect(run).toMatchObject({ status: 0, stdout: '', stderr: `${note}\n` });
});

test('names that exist and have nothing are not blamed', async () => {
  const db = tempFolder();
  const run = (line: string) => airledger([...line.split(' '), '--db', db]);
  await run('add-distributor dp-1 First');
  await run('open ship --plan bgan-3m --distributor dp-1');
  const { stderr } = await run('forecasts --account ship --distributor dp-1 --plan bgan-3m');
  expect(stderr).toBe('Nothing is coming.\n');
});
