import type { Head } from './account/account';
import type { Day, Instant } from './calendar';
import type { LedgerBody } from './events/ledger';
import { type Dated, type Seller, detailsIn } from './invoices/parties';
import type { Amount } from './money';
import { Catalog } from './plans/catalog';
import { BEGINNING } from './timeline/entry';

/** What the ledger's own stream says: the catalog, ledger-wide closes, exchange rates, the seller and which PIN key is in use. */
export class LedgerFacts {
  readonly catalog = new Catalog();
  /** For each close, in order, the latest instant that it or any close after it reached. */
  readonly closes: Instant[] = [];
  readonly sellers: Dated<Seller>[] = [];
  pinKeyId: string | undefined;
  reviewedEdition = 0;
  private readonly rates = new Map<string, Amount>();

  fold(event: LedgerBody): this {
    const { catalog } = this;
    switch (event.type) {
      case 'plan-published':
        catalog.add(event.terms, event.from ? Date.parse(event.from) : -Infinity);
        break;
      case 'plan-version-withdrawn':
        catalog.withdraw(event.command.plan, event.command.version);
        break;
      case 'plan-retired':
        catalog.retired.add(event.command.plan);
        break;
      case 'plan-reinstated':
        catalog.retired.delete(event.command.plan);
        break;
      case 'accounts-reviewed':
        this.reviewedEdition = Math.max(this.reviewedEdition, event.edition);
        break;
      case 'pin-key-recorded':
        this.pinKeyId = event.keyId;
        break;
      case 'period-closed':
        this.close(Date.parse(event.at));
        break;
      case 'seller-set':
        this.sellers.push({ at: Date.parse(event.at), details: detailsIn(event.command) });
        break;
      case 'exchange-rate-set':
        this.rates.set(`${event.command.from} ${event.command.to} ${event.at.slice(0, 10)}`, event.command.rate);
    }
    return this;
  }

  /**
   * A ledger-wide close is seen by every account that exists, but writes only to those with a rule due. So an account's
   * clock is the later of its own and that of the closes since it was opened.
   */
  clockOf(head: Pick<Head, 'clock' | 'closes'>): Instant {
    return Math.max(head.clock, this.closes[head.closes] ?? BEGINNING);
  }

  /** The rate last set for that day in UTC. */
  exchangeRate(from: string, to: string, day: Day): Amount | undefined {
    return this.rates.get(`${from} ${to} ${day}`);
  }

  private close(at: Instant): void {
    const { closes } = this;
    closes.push(at);
    for (let index = closes.length - 2; index >= 0 && (closes[index] as Instant) < at; index--) closes[index] = at;
  }
}
