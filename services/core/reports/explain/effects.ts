/** What a reversal, a replacement or a backdated command did to the account's other entries. */
import { type Movement, eventTitle, movementOf } from '../../../../domain/account/narration';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { ZERO } from '../../../../domain/money';
import { counted } from '../../../../domain/words';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { KnownEvents } from '../statement-source';
import { changeOf, changeWords } from './decisions';
import type { Effects } from './explanation';
import type { AccountContext } from './context';

const MAX_ENTRIES_TOLD = 20;

async function* beside(events: KnownEvents, revision: number, step: 1 | -1): AsyncGenerator<AccountEvent> {
  for (let next = revision + step; next >= 0 && next <= events.revision; next += step * PAGE_SIZE) {
    const from = step > 0 ? next : Math.max(0, next - PAGE_SIZE + 1);
    const page = await events.range(from, step > 0 ? PAGE_SIZE : next - from + 1);
    yield* step > 0 ? page : page.reverse();
  }
}

/** They were written with the command's own event, in the order of the timeline, and so lie on either side of it. */
async function* causedBy(events: KnownEvents, own: AccountEvent, id: string): AsyncGenerator<AccountEvent> {
  for (const step of [1, -1] as const) {
    let { recordedAt } = own;
    for await (const event of beside(events, own.revision, step)) {
      const { cause, type } = event;
      const isCaused = cause !== undefined && cause.kind !== 'calendar' && cause.commands?.includes(id);
      if (isCaused) yield event;
      else if (event.recordedAt !== recordedAt && cause?.kind !== 'recovery' && !type.startsWith('rework-')) break;
      ({ recordedAt } = event);
    }
  }
}

const plus = (a: Movement, b: Movement): Movement => ({
  balance: a.balance.plus(b.balance),
  charged: a.charged.plus(b.charged),
  uncovered: a.uncovered.plus(b.uncovered),
});

function sentenceOn(event: AccountEvent, context: AccountContext): string {
  const { entry = event, now } = effectOf(event) ?? {};
  const which = `${eventTitle(event)} (${entry.command ? `"${entry.command.id}"` : entry.at.slice(0, 10)})`;
  const withdrawn = event.freed ? 'leaves the account' : 'is withdrawn';
  const what = now ? (event.correction ? 'is corrected' : 'now falls due') : withdrawn;
  return `${which} ${what}: ${changeWords(movementOf(event), context, event)}.`;
}

/** Undefined if the event's command changed no other entry. */
export async function effectsOf(
  events: KnownEvents,
  own: AccountEvent,
  context: AccountContext,
): Promise<{ effects: Effects; sentences: string[] } | undefined> {
  if (!own.command || !(own.restated ?? own.withdraws)) return undefined;
  const told: AccountEvent[] = [];
  const nothing: Movement = { balance: ZERO, charged: ZERO, uncovered: ZERO };
  let [total, untold, count] = [movementOf(own), nothing, 0];
  for await (const event of causedBy(events, own, own.command.id)) {
    total = plus(total, movementOf(event));
    if (++count <= MAX_ENTRIES_TOLD) told.push(event);
    else untold = plus(untold, movementOf(event));
  }
  if (count === 0) return undefined;
  const rest = count - told.length;
  return {
    effects: { count, change: changeOf(total, context), revisions: told.map(({ revision }) => revision) },
    sentences: [
      ...told.map((event) => sentenceOn(event, context)),
      ...(rest > 0 ? [`It made ${counted(rest, 'more correction')}: ${changeWords(untold, context)}.`] : []),
      `In all, when it was accepted: ${changeWords(total, context)}.`,
    ],
  };
}
