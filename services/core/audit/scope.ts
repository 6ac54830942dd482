/**
 * How much a verification looks at. With `--since`, the usage that the seal covers is only hashed on the way through the log,
 * and only the accounts that have newer events are decided afresh.
 */
import { kindOf } from '../../../domain/events/streams';
import type { StoredEvent } from '../../../infra/log/event-log';
import type { AccountTask } from './checks/account';

const INVOICING = new Set(['invoices-issued', 'invoice-voided']);

export class Scope {
  /** The accounts to decide afresh, by stream. Each has the first of its revisions that the seal does not cover. */
  readonly accounts = new Map<string, number>();
  hasNewInvoices = false;
  private events = 0;
  /** The position of the first event that the seal does not cover, once it has been met. */
  private firstNew = Infinity;

  /** `sealed` is the number of events that are taken as verified. */
  constructor(readonly sealed = 0) {}

  get isWhole(): boolean {
    return this.sealed === 0;
  }

  /** Takes the log's next page, and gives the accounts that it brings in. */
  add(page: readonly StoredEvent[]): AccountTask[] {
    const tasks: AccountTask[] = [];
    for (const { stream, revision, position, type } of page) {
      if (this.events++ < this.sealed) continue;
      this.firstNew = Math.min(this.firstNew, position);
      if (this.accounts.has(stream)) continue;
      const kind = kindOf(stream);
      this.hasNewInvoices ||= kind === 'invoices' || kind === 'draft' || INVOICING.has(type);
      if (kind !== 'account') continue;
      this.accounts.set(stream, revision);
      tasks.push({ stream, firstNew: revision });
    }
    return tasks;
  }

  /** Of an event that has been added. A record that withdraws another is read, since the withdrawal may come after the seal. */
  readonly isSkimmed = ({ position, type, data }: StoredEvent): boolean =>
    position < this.firstNew && type === 'usage-rated' && !data.includes('"withdraws"');
}
