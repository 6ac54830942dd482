import { openLedger } from '../../index';
import { tempFolder } from '../support/ledger';

test('`apply` after `close` says that the ledger has been closed', async () => {
  const ledger = await openLedger({ db: tempFolder() });
  await ledger.close();
  await expect(ledger.apply([{ id: 'late', type: 'close-period' }])).rejects.toMatchObject({
    name: 'LedgerError',
    message: expect.stringContaining('has been closed'),
  });
});
