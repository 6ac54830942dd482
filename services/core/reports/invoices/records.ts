/** The records behind an invoice line. They add up to its amount. */
import { describeCause, describeUsage } from '../../../../domain/account/narration';
import { type AccountEvent, type Effect, type EntryInput, effectOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import { shareOf } from '../../../../domain/invoices/charges';
import type { InvoiceLine, Treatment } from '../../../../domain/invoices/invoice';
import { type Amount, formatAmount } from '../../../../domain/money';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { Ledger } from '../../ledger/ledger';

export interface InvoiceRecord {
  line: number;
  account: string;
  /** The event of the account's stream. Null for a charge that an estimate expects. */
  revision: number | null;
  /** The event's type. */
  event: string;
  /** The instant and the id of what was charged for. A calendar rule has no id. */
  at: string;
  id: string | null;
  description: string;
  amount: Amount;
}

/**
 * In the order in which they were recorded, from revision `from`. Only the stretch of the account's stream that the line
 * covers is read.
 */
export async function* recordsOf(
  { log }: Pick<Ledger, 'log'>,
  invoice: Treatment,
  line: InvoiceLine,
  { from = 0 }: { from?: number } = {},
): AsyncGenerator<InvoiceRecord> {
  const { account } = line;
  const [first, last] = line.revisions ?? [0, -1];
  for (let next = Math.max(first, from); next <= last; next += PAGE_SIZE) {
    const range = { stream: streamName('account', account), from: next, limit: Math.min(PAGE_SIZE, last - next + 1) };
    for (const stored of (await log.readStreams([range]))[0] ?? []) {
      // A pool's millions of records charge nothing, and need not be parsed.
      if (!stored.data.includes('"charges"')) continue;
      const event = decodeEvent(stored) as AccountEvent;
      const share = shareOf(event, invoice, line);
      if (!share) continue;
      const { entry } = effectOf(event) as Effect;
      yield {
        line: line.line,
        account,
        revision: event.revision,
        event: event.type,
        at: entry.at,
        id: entry.command?.id ?? null,
        description: describe(event),
        amount: formatAmount(share.amount, invoice.currency),
      };
    }
  }
  for (const { at, rule, amount } of line.expected ?? []) {
    const description = `${describeSubject({ rule })}, expected`;
    yield { line: line.line, account, revision: null, event: rule, at, id: null, description, amount };
  }
}

function describe(event: AccountEvent): string {
  const { entry, now } = effectOf(event) as Effect;
  const what = describeSubject(entry);
  if (event.command?.type === 'reverse-usage') return `${what}, reversed: ${event.command.reason}`;
  if (!event.correction || !event.cause) return what;
  return `${what}, ${now ? 'corrected' : 'withdrawn'} after ${describeCause(event.cause)}`;
}

/** What an entry of the timeline was, without its id. */
export function describeSubject({ rule = '', command }: Pick<EntryInput, 'rule' | 'command'>): string {
  if (command === undefined) return rule.replaceAll('-', ' ');
  if (command.type === 'rate-usage') return describeUsage(command);
  const name = command.type.replaceAll('-', ' ');
  if ('vouchers' in command)
    return `${name}: ${command.vouchers.map(({ voucher, count = 1 }) => `${count} × ${voucher}`).join(', ')}`;
  const detail = (['pack', 'resource', 'option', 'plan', 'reason'] as const).find((field) => field in command);
  return detail ? `${name}: ${(command as Record<string, unknown>)[detail]}` : name;
}
