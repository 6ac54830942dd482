import { Readable } from 'node:stream';
import type { StoreAddress } from '../../../../infra/store';
import { exportEvents } from '../../../../services/core/audit/export';
import { getInvoice, listInvoices } from '../../../../services/core/reports/invoices/invoices';
import { all, testLedger } from '../../../support/ledger';
import { inStore } from './tampering';

export async function exportOf({ db, readDb }: StoreAddress) {
  let text = '';
  await inStore({ db, readDb }, ({ log }) => exportEvents(log, async (more) => (text += more)));
  return text;
}

/** In pieces that end within lines and within characters, as a file's do. */
export function fileOf(text: string) {
  const bytes = Buffer.from(text);
  const pieces = Array.from({ length: Math.ceil(bytes.length / 9_973) }, (_, n) =>
    bytes.subarray(n * 9_973, (n + 1) * 9_973),
  );
  return { name: 'backup', chunks: Readable.from(pieces) };
}

export async function booksOf(address: StoreAddress) {
  const { ledger, accounts, charges, close } = await testLedger(address);
  const invoices = await Promise.all((await all(listInvoices(ledger))).map(({ number }) => getInvoice(ledger, number)));
  const books = { accounts: await accounts(), charges: await charges(), invoices };
  await close();
  return books;
}
