/** Events as the API gives them: as recorded, with their hash, and an account's also in words. */
import { correctionWords, describeEvent, eventTitle, movementOf, outcomeWords } from '../../domain/account/narration';
import { effectOf } from '../../domain/events/account';
import { decodeEvent, isOf } from '../../domain/events/codec';
import { kindOf, subjectOf } from '../../domain/events/streams';
import { type Unit, formatAmount } from '../../domain/money';
import type { StoredEvent } from '../../infra/log/event-log';
import type { AccountEventView, EventView } from './responses';

export function eventViewOf(stored: StoredEvent): EventView {
  const event = decodeEvent(stored);
  const { tokenHash, salt, ...shown } = event as typeof event & { tokenHash?: string; salt?: string };
  const words = isOf(event, 'account') ? describeEvent(event) : 'message' in event ? event.message : '';
  return {
    ...shown,
    hash: stored.hash,
    kind: kindOf(stored.stream),
    subject: subjectOf(stored.stream),
    words,
  };
}

export function accountEventViewOf(
  stored: StoredEvent,
  { unit, currency }: { unit: Unit; currency: string },
): AccountEventView {
  const view = eventViewOf(stored) as AccountEventView;
  const { balance, charged, uncovered } = movementOf(view);
  view.effectiveAt = (effectOf(view)?.entry ?? view).at;
  view.title = eventTitle(view);
  view.notes = outcomeWords(view);
  view.why = correctionWords(view);
  view.movement = {
    balance: formatAmount(balance, unit),
    charged: formatAmount(charged, currency),
    uncovered: formatAmount(uncovered, unit),
  };
  return view;
}
