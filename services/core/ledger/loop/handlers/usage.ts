/** Usage records and session reports: rating, amending, reversing and keeping them. Any number of these may share a unit of work. */
import type { AccountAggregate } from '../../../../../domain/account/aggregate';
import type { Head } from '../../../../../domain/account/head';
import type { Metered, Superseded } from '../../../../../domain/account/metering';
import { resharedBy, sessionEntryOf, sessionOf } from '../../../../../domain/account/sessions';
import { type Instant, addMonthsToInstant, formatInstant } from '../../../../../domain/calendar';
import { type UsageCommand, replacedBy } from '../../../../../domain/commands/schemas';
import { tieOf } from '../../../../../domain/events/account';
import { formatAmount } from '../../../../../domain/money';
import { Refusal, type Warning } from '../../../../../domain/refusal';
import type { Key } from '../../../../../domain/timeline/entry';
import { type Result, grantOf } from '../../job';
import type { AccountWork } from '../account-work';
import { lacksSimBytes } from '../meters';
import { type Handler, NEXT_UNIT } from './handler';

const MONTHS_BEFORE_OPENING = 12;

/** The standing record with this id, or why there is none. */
function findUsage(work: AccountWork, id: string): Key | Refusal {
  const isUsage = work.receipts.get(id)?.isUsage;
  if (!isUsage)
    return new Refusal('unknown-usage', `account "${work.stream.value?.head.account}" has no usage record "${id}"`);
  return work.usageNamed(id) ?? new Refusal('already-reversed', `usage record "${id}" has been reversed already`);
}

/** A device whose clock was reset dates its usage long before its account existed. */
function judgeEarly({ openedAt, zone }: Head, at: Instant): Refusal | Warning {
  const opened = `the account was opened, at ${formatInstant(openedAt)}`;
  return at < addMonthsToInstant(openedAt, -MONTHS_BEFORE_OPENING, zone)
    ? new Refusal('before-opening', `"at" ${formatInstant(at)} is more than a year before ${opened}`)
    : { code: 'before-opening', message: `the record is dated before ${opened}` };
}

/** An amendment of a replacement repeats its `replaces`, which has been carried out by then. */
function supersededBy(command: UsageCommand, work: AccountWork): Superseded | Refusal | undefined {
  const amended = work.usageNamed(command.id);
  if (amended) return { ...amended, kind: 'amendment' };
  const replaces = replacedBy(command);
  if (replaces === undefined || work.receipts.has(command.id)) return undefined;
  const replaced = findUsage(work, replaces);
  return replaced instanceof Refusal ? replaced : { ...replaced, kind: 'reversal' };
}

/** A late record's figures are known only when its whole unit of work has been decided. */
function resultOf(
  aggregate: AccountAggregate,
  work: AccountWork,
  id: string,
  { entry, rating, hold }: Metered,
): Result {
  const {
    account: { unit, head },
    metering,
  } = aggregate;
  const result: Result = { id, status: 'accepted', cost: formatAmount(rating.cost, unit), unit };
  if (hold) Object.assign(result, grantOf(hold));
  const addFigures = (): void => {
    const available = metering.available(head.clock);
    if (available) result.available = formatAmount(available, unit);
    result.uncovered = formatAmount(metering.uncoveredOf(entry), unit);
  };
  if (aggregate.decideNow(entry)) addFigures();
  else work.afterFinish.push(addFigures);
  return result;
}

export const usage: Handler<UsageCommand['type']> = {
  names: replacedBy,

  // An amendment that gives no instant keeps its record's, even if that record has been reversed.
  defaultInstant(command, work) {
    const amended = work.receipts.get(command.id);
    return amended?.isUsage && amended.ended !== 'freed' ? amended.at : work.usageNamed(replacedBy(command))?.at;
  },

  prepare(needed, command, at, work, job) {
    needed.forUsage(command, at, job.needsHistory);
    const superseded = supersededBy(command, work);
    if (superseded && !(superseded instanceof Refusal)) needed.forReversal(superseded);
    const entries = work.meters.sessions?.get(sessionOf(command) ?? '');
    if (!entries?.length) return;
    const added = sessionEntryOf({ at, tie: tieOf({ command }) }, command, work.resolveDialled(command, at));
    for (const other of resharedBy(entries, added)) needed.forUsageAt(other.at);
  },

  decide(aggregate, request, work, job) {
    const { command, at } = request;
    const {
      account: { head },
      metering,
    } = aggregate;
    if (job.wasDismissed)
      return new Refusal(
        'dismissed',
        'this record was dismissed from suspense. To charge it after all, send it with a higher "amendment"',
      );
    const early = at < head.openedAt ? judgeEarly(head, at) : undefined;
    if (early instanceof Refusal) return early;
    const superseded = job.wasAccepted && !work.usageNamed(command.id) ? undefined : supersededBy(command, work);
    if (superseded instanceof Refusal) return superseded;
    const dialled = work.resolveDialled(command, at);
    if (!metering.canTake(request, dialled) || lacksSimBytes(work, job)) return NEXT_UNIT;
    const metered = metering.take(request, dialled, superseded);
    if (metered instanceof Refusal) return metered;
    if (superseded?.kind === 'reversal') work.noteEnded(replacedBy(command) ?? '', 'reversed');
    const result = resultOf(aggregate, work, command.id, metered);
    if (early) result.warnings = [early];
    return result;
  },
};

export const usageReversal: Handler<'reverse-usage'> = {
  names: (command) => command.usage,

  // Undoing an import takes its records back, and must not bring every account that it touched up to the present.
  defaultInstant: ({ forget }, { stream: { value: account }, shared }) =>
    account && (forget ? account.head.clock : Math.max(shared.now, account.head.lastCommandAt)),

  prepare(needed, command, _at, work) {
    const reversed = work.usageNamed(command.usage);
    if (reversed) needed.forReversal(reversed);
  },

  decide(aggregate, request, work) {
    const { usage: id, forget } = request.command;
    const isOnlyForgotten = forget && work.receipts.get(id)?.ended === 'reversed' && work.receipts.get(id)?.isUsage;
    const reversed = aggregate.refuseBackdated(request) ?? (isOnlyForgotten ? undefined : findUsage(work, id));
    if (reversed instanceof Refusal) return reversed;
    aggregate.reverseUsage(request, reversed);
    work.noteEnded(id, forget ? 'freed' : 'reversed');
    return undefined;
  },
};

export const usageNote: Handler<'keep-usage'> = {
  names: (command) => command.usage,
  defaultInstant: (_command, { stream }) => stream.value?.head.clock,
  decide(aggregate, request, work) {
    const kept = findUsage(work, request.command.usage);
    return kept instanceof Refusal ? kept : aggregate.note(request);
  },
};
