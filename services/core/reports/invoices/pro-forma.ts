/** A request for payment before vouchers are loaded. It is priced by trying the load, and records nothing. */
import { randomBytes, randomUUID } from 'node:crypto';
import { distributorOf } from '../../../../domain/account/ownership';
import { salesIn } from '../../../../domain/invoices/charges';
import { occasionOf, summaryOf } from '../../../../domain/invoices/drafting';
import { type Invoice, type InvoiceLine, treatmentOf } from '../../../../domain/invoices/invoice';
import { Roundings, withItems } from '../../../../domain/invoices/lines';
import { decimal } from '../../../../domain/money';
import { Refusal, type RefusalCode, invariant } from '../../../../domain/refusal';
import { DISTRIBUTORS, changesOf } from '../../../../projections/distributors';
import { loadSnapshots } from '../../../../projections/snapshots';
import { refuseUnpayable } from '../../ledger/invoicing/issuing';
import type { Ledger } from '../../ledger/ledger';
import { eventsOf } from '../history';

export interface ProFormaRequest {
  account: string;
  /** Each as VOUCHER[:COUNT][@PRICE]. */
  vouchers: readonly string[];
  /** One is made up if none is given. */
  reference?: string;
}

function voucherIn(text: string): object {
  const [, voucher = text, count, price] = /^([^:@]+)(?::(\d+))?(?:@(.+))?$/.exec(text) ?? [];
  return { voucher, count: count === undefined ? undefined : Number(count), price };
}

export async function proFormaFor(ledger: Ledger, request: ProFormaRequest): Promise<Invoice | Refusal> {
  const { account, reference = `PF-${randomBytes(4).toString('hex').toUpperCase()}` } = request;
  const input = {
    id: randomUUID(),
    type: 'load-voucher',
    account,
    vouchers: request.vouchers.map(voucherIn),
    paymentRef: reference,
  };
  const sandbox = await ledger.sandbox();
  try {
    const [before] = await loadSnapshots(sandbox.readDb, [account]);
    const [result] = await sandbox.apply([{ input }], { sender: 'pro-forma' });
    if (!before || result?.status !== 'accepted')
      return new Refusal(result?.code as RefusalCode, result?.message ?? '');
    const { head, family } = before.account;
    for await (const event of eventsOf(sandbox, 'account', account, { from: before.revision + 1 })) {
      if (event.command?.id !== input.id || !event.outcome) continue;
      const { currency } = head;
      const sales = salesIn(event, event.outcome, { currency, billing: family.billing, origin: 'command', sign: 1 });
      if (!sales[0]) return new Refusal('nothing-to-invoice', 'these vouchers cost nothing');
      const { charge } = sales[0];
      const treatment = treatmentOf(currency, charge);
      const lines = sales.map(({ charge: { kind, month, amount }, items }, index): InvoiceLine => {
        const name = { account, kind, month };
        const line = {
          line: index + 1,
          ...name,
          cause: null,
          ...new Roundings().round(name, currency, decimal(amount)),
        };
        return withItems(treatment, { ...line, paid: null, revisions: null, items }, () => []);
      });
      const [owner] = await sandbox.readDb.lookup(DISTRIBUTORS, DISTRIBUTORS.key, [
        [distributorOf(event.outcome, head)],
      ]);
      invariant(owner, 'an account has a distributor');
      const occasion = occasionOf(await ledger.facts(), changesOf(owner), ledger.now());
      // It is no tax invoice, so it needs no tax in yen.
      const { opens, taxInYen, ...summary } = summaryOf(treatment, lines, charge.month, occasion);
      const { day } = occasion;
      const invoice: Invoice = { ...summary, status: 'pro-forma', issuedOn: day, dueOn: day, reference, lines };
      return refuseUnpayable(invoice, [invoice], day) ?? invoice;
    }
    throw new Error('broken invariant: an accepted load has an event');
  } finally {
    await sandbox.close();
  }
}
