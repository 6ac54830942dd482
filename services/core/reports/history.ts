/** Reading a stream's events, straight from the log. */
import type { Instant } from '../../../domain/calendar';
import { effectOf } from '../../../domain/events/account';
import { type EventOf, decodeEvent } from '../../../domain/events/codec';
import { type StreamKind, streamName } from '../../../domain/events/streams';
import { LedgerFacts } from '../../../domain/ledger-facts';
import { pagesOfStream } from '../../../infra/log/reading';
import type { Ledger } from '../ledger/ledger';

export interface When {
  /** Leave out what took effect after this. */
  asOf?: Instant;
  /** Leave out what was recorded after this. */
  knownAt?: Instant;
}

export type HashedEvent<K extends StreamKind> = EventOf<K> & { hash: string };

/** In the order in which they were recorded, from revision `from`. */
export async function* eventsOf<K extends StreamKind>(
  { log }: Pick<Ledger, 'log'>,
  kind: K,
  subject: string,
  { knownAt = Infinity, from = 0 }: Pick<When, 'knownAt'> & { from?: number } = {},
): AsyncGenerator<HashedEvent<K>> {
  for await (const page of pagesOfStream(log, streamName(kind, subject), from)) {
    for (const stored of page) {
      const event = decodeEvent(stored) as HashedEvent<K>;
      if (knownAt < Infinity && Date.parse(event.recordedAt) > knownAt) return;
      event.hash = stored.hash;
      yield event;
    }
  }
}

/** A correction, a reversal too, takes effect at the instant of the entry that it corrects. */
export async function* historyOf(
  ledger: Ledger,
  account: string,
  when: When & { from?: number } = {},
): AsyncGenerator<HashedEvent<'account'>> {
  const { asOf } = when;
  for await (const event of eventsOf(ledger, 'account', account, when)) {
    if (asOf === undefined || Date.parse((effectOf(event)?.entry ?? event).at) <= asOf) yield event;
  }
}

export async function factsKnownAt(ledger: Ledger, knownAt: Instant | undefined): Promise<LedgerFacts> {
  if (knownAt === undefined) return ledger.facts();
  const facts = new LedgerFacts();
  for await (const event of eventsOf(ledger, 'ledger', 'main', { knownAt })) facts.fold(event);
  return facts;
}
