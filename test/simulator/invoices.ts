/** Holds issued invoices to the model. */
import assert from 'node:assert/strict';
import type { Ledger } from '../../services/core/ledger/ledger';
import { type Invoice, getInvoice, listInvoices } from '../../services/core/reports/invoices/invoices';
import { assertSame } from './figures';
import { addTo, cents, halfUp, sum } from './model/basics';
import type { Model } from './model/model';
import { TAX_RATES } from './workload';

export class InvoiceBook {
  private readonly seen: Invoice[] = [];

  constructor(private readonly model: Model) {}

  /** Invoices are numbered without gaps, add up, and never change. */
  async read(ledger: Ledger, after = this.seen.length) {
    let next = after + 1;
    for await (const { number } of listInvoices(ledger, { after })) {
      assert.equal(number, next++, 'invoice numbers have a gap');
      const invoice = (await getInvoice(ledger, number))!;
      assertSame(invoice, (this.seen[number - 1] ??= invoice), `invoice ${number} has changed`);
      checkTotals(invoice);
    }
    assert.equal(next - 1, this.seen.length, 'an invoice has gone');
  }

  /** By `account kind month`: the charges that an invoice for `month` would have to hold. */
  owing(distributor: string, month: string, now: number) {
    const { model } = this;
    const months = [month, ...model.monthsInvoiced(distributor).filter((earlier) => earlier < month)];
    const owing: Record<string, number> = {};
    for (const { name, isOpen } of model.accounts.values())
      for (const [key, amount] of Object.entries(isOpen ? model.lifeAt(name, now).charges : {}))
        if (key.startsWith(`${distributor} `)) addTo(owing, key.replace(distributor, name), amount);
    for (const invoice of this.seen.filter((issued) => issued.distributor === distributor))
      for (const line of invoice.lines) addTo(owing, `${line.account} ${line.kind} ${line.month}`, -cents(line.amount));
    return Object.fromEntries(Object.entries(owing).filter(([key]) => months.includes(key.slice(-7))));
  }
}

function checkTotals({ number, distributor, currency, lines, net, tax, total }: Invoice) {
  const priced = sum(lines.map(({ amount }) => cents(amount)));
  const isIncluded = /^(iridium|bgan-units)/.test(lines[0].account);
  const unit = currency === 'JPY' ? 100 : 1;
  const due = isIncluded ? halfUp([priced, 20], 120) : halfUp([priced, TAX_RATES[distributor]], 100 * unit) * unit;
  assertSame(
    { net: cents(net), tax: cents(tax), total: cents(total) },
    { net: isIncluded ? priced - due : priced, tax: due, total: isIncluded ? priced : priced + due },
    `invoice ${number}, in hundredths`,
  );
}
