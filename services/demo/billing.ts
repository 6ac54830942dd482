/** Who sends the invoices, and how each distributor pays them. */
import { DAY_MS, type Instant, formatInstant } from '../../domain/calendar';
import { decimal, formatAmount, placesOf } from '../../domain/money';
import type { Ledger } from '../core/ledger/ledger';
import { listInvoices } from '../core/reports/invoices/invoices';
import { SELLER } from './cast';
import type { Line, Script } from './script';

/** It has paid nothing for this many days, so that its last invoices are overdue. */
const LATE_PAYER = { distributor: 'austral', days: 85 };
/** It has paid half of each invoice issued within this many days. */
const PART_PAYER = { distributor: 'kestrel', days: 35 };

export function addBilling(script: Script): void {
  script.add(script.start, { type: 'set-seller', ...SELLER });
  const delivery = { distributor: 'northlight', amount: '85', currency: 'USD', reason: 'Courier delivery of 40 SIMs' };
  script.add(script.daysAgo(45), { type: 'add-charge', ...delivery });
}

/** A payment cannot be written into the script, since its amount is known only once the ledger has issued the invoice. */
export class Payers {
  private lastSeen = 0;
  private waiting: Line[] = [];

  constructor(private readonly today: Instant) {}

  /** Call after invoices are issued. */
  async readInvoices(ledger: Ledger): Promise<void> {
    const issued = ledger.now();
    const age = (this.today - issued) / DAY_MS;
    for await (const invoice of listInvoices(ledger, { after: this.lastSeen })) {
      const { number, distributor } = invoice;
      this.lastSeen = number;
      const [owed, currency] = [decimal(invoice.payable ?? invoice.due), invoice.payableIn ?? invoice.currency];
      if (owed.lte(0) || (distributor === LATE_PAYER.distributor && age < LATE_PAYER.days)) continue;
      const isPart = distributor === PART_PAYER.distributor && age < PART_PAYER.days;
      const amount = formatAmount(isPart ? owed.div(2).toDecimalPlaces(placesOf(currency)) : owed, currency);
      const arrives = isPart ? issued : issued + (6 + ((number * 7) % 20)) * DAY_MS;
      const [id, at, reference] = [`payment-${number}`, formatInstant(arrives), `TRF-${4100 + number}`];
      const input = {
        id,
        type: 'record-payment',
        at,
        distributor,
        amount,
        currency,
        reference,
        invoice: number,
      } as const;
      this.waiting.push({ arrives, input, sender: 'demo:accounts' });
    }
  }

  /** The payments that have been made by `now`, each once. */
  take(now: Instant): Line[] {
    const made = this.waiting.filter(({ arrives }) => arrives <= now);
    this.waiting = this.waiting.filter(({ arrives }) => arrives > now);
    return made;
  }
}
