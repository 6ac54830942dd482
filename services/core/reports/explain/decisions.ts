/** Each event that spoke of an entry: when, by whom, why, and what it changed. */
import { describeCause, movementOf } from '../../../../domain/account/narration';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { type Decimal, type Unit, formatAmount } from '../../../../domain/money';
import { inUnit } from '../../../../domain/sentences';
import type { Decision } from './explanation';
import { sentencesOf } from './sentences';
import type { Setting } from './setting';

function whatHappened({ command, correction, cause, late }: AccountEvent): string {
  if (command?.type === 'reverse-usage') return `Reversed by command "${command.id}" (${command.reason})`;
  const after = cause && cause.kind !== 'calendar' ? ` after ${describeCause(cause)}` : '';
  if (correction) return `${correction.now ? 'Corrected' : 'Withdrawn'}${after}`;
  if (command) return late ? 'Accepted late, and slotted into its place' : 'Accepted';
  const [mover] = cause?.kind === 'calendar' ? (cause.commands ?? []) : [];
  return `Fired by the calendar${mover === undefined ? after : ` when command "${mover}" moved the clock`}`;
}

export function decisionOf(event: AccountEvent, setting: Setting): Decision {
  const { revision, type, recordedAt, by, cause = null } = event;
  const { unit, currency } = setting;
  const { entry = event, now = null } = effectOf(event) ?? {};
  const { balance, charged, uncovered } = movementOf(event);
  const signed = (name: string, amount: Decimal, of: Unit): string[] =>
    amount.isZero() ? [] : [`${name} ${amount.gt(0) ? '+' : ''}${inUnit(amount, of)}`];
  const changes = [
    ...signed('balance', balance, unit),
    ...signed('charged', charged, currency),
    ...signed('uncovered', uncovered, unit),
  ];
  return {
    revision,
    type,
    recordedAt,
    by,
    cause,
    outcome: now,
    change: {
      balance: formatAmount(balance, unit),
      charged: formatAmount(charged, currency),
      uncovered: formatAmount(uncovered, unit),
    },
    summary: `${whatHappened(event)}: ${changes.join(', ') || 'no change to the balance or the charges'}.`,
    sentences: now ? sentencesOf(entry, now, setting) : [],
  };
}
