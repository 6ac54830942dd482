/** Each event that spoke of an entry: when, by whom, why, and what it changed. */
import { type Movement, describeCause, movementOf } from '../../../../domain/account/narration';
import { distributorOf } from '../../../../domain/account/ownership';
import { type Command, amendmentOf, isBackdating, replacedBy } from '../../../../domain/commands/schemas';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { type Decimal, type Unit, formatAmount } from '../../../../domain/money';
import { inUnit } from '../../../../domain/sentences';
import type { Change, Decision } from './explanation';
import { sentencesOf } from './sentences';
import type { AccountContext } from './context';

const reasonOf = (command: Command): string => ('reason' in command && command.reason ? ` (${command.reason})` : '');

function howAccepted(command: Command, isLate: boolean): string {
  const [replaced, amendment] = [replacedBy(command), amendmentOf(command)];
  if (replaced !== undefined) return `Accepted in place of "${replaced}"${reasonOf(command)}`;
  if (isBackdating(command)) return `Backdated, and slotted into its place${reasonOf(command)}`;
  if (amendment > 0) return `Accepted as amendment ${amendment}`;
  return isLate ? 'Accepted late, and slotted into its place' : 'Accepted';
}

/** `culprit` is the command that the event's cause names first. */
function howWithdrawn({ correction, cause, freed }: AccountEvent, culprit: Command | undefined): string | undefined {
  const id = correction?.of.command?.id;
  if (id === undefined || !cause) return undefined;
  if (cause.kind === 'amendment') return 'Superseded by a higher amendment';
  if (!culprit) return undefined;
  const by = `command "${culprit.id}"${reasonOf(culprit)}`;
  if (freed) return `Taken off the account by ${by}`;
  if (replacedBy(culprit) === id) return `Replaced by ${by}`;
  return 'command' in culprit && culprit.command !== id
    ? `Reversed by ${by}, since it depended on "${culprit.command}"`
    : `Reversed by ${by}`;
}

function whatHappened(event: AccountEvent, culprit: Command | undefined): string {
  const { command, correction, cause, late = false } = event;
  if (command && correction) return `Reversed by command "${command.id}"${reasonOf(command)}`;
  if (command) return howAccepted(command, late);
  const after = cause && cause.kind !== 'calendar' ? ` after ${describeCause(cause)}` : '';
  if (correction) return correction.now ? `Corrected${after}` : (howWithdrawn(event, culprit) ?? `Withdrawn${after}`);
  const [mover] = cause?.kind === 'calendar' ? (cause.commands ?? []) : [];
  return `Fired by the calendar${mover === undefined ? after : ` when command "${mover}" moved the clock`}`;
}

export function changeOf({ balance, charged, uncovered }: Movement, { unit, currency }: AccountContext): Change {
  return {
    balance: formatAmount(balance, unit),
    charged: formatAmount(charged, currency),
    uncovered: formatAmount(uncovered, unit),
  };
}

/** "balance -1.05 USD, charged +1.05 USD", and with `event` any move of its charges to another distributor. */
export function changeWords(
  { balance, charged, uncovered }: Movement,
  context: AccountContext,
  event?: AccountEvent,
): string {
  const signed = (name: string, amount: Decimal, of: Unit): string[] =>
    amount.isZero() ? [] : [`${name} ${amount.gt(0) ? '+' : ''}${inUnit(amount, of)}`];
  const { was, now } = event?.correction ?? {};
  const [from, to] = [was, now].map((outcome) => outcome?.charges && distributorOf(outcome, context.head));
  const changes = [
    ...signed('balance', balance, context.unit),
    ...signed('charged', charged, context.currency),
    ...signed('uncovered', uncovered, context.unit),
    ...(from && to && from !== to ? [`its charges move from distributor ${from} to ${to}`] : []),
  ];
  return changes.join(', ') || 'no change to the balance or the charges';
}

export function decisionOf(event: AccountEvent, context: AccountContext, culprit?: Command): Decision {
  const { revision, type, recordedAt, by, cause = null } = event;
  const { entry = event, now = null } = effectOf(event) ?? {};
  const movement = movementOf(event);
  return {
    revision,
    type,
    recordedAt,
    by,
    cause,
    outcome: now,
    change: changeOf(movement, context),
    summary: `${whatHappened(event, culprit)}: ${changeWords(movement, context, event)}.`,
    sentences: now ? sentencesOf(entry, now, context) : [],
  };
}
