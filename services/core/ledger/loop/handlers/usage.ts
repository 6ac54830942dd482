/** Usage records: rating, amending, reversing and keeping them. Any number of these may share a unit of work. */
import type { Superseded } from '../../../../../domain/account/aggregate';
import type { Head } from '../../../../../domain/account/head';
import { type Instant, addMonthsToInstant, formatInstant } from '../../../../../domain/calendar';
import type { UsageCommand } from '../../../../../domain/commands/schemas';
import { formatAmount } from '../../../../../domain/money';
import { Refusal, type Warning } from '../../../../../domain/refusal';
import type { Key } from '../../../../../domain/timeline/entry';
import type { Result } from '../../job';
import type { AccountWork } from '../account-work';
import type { Handler } from './handler';

const MONTHS_BEFORE_OPENING = 12;

/** The standing record with this id, or why there is none. */
function findUsage(work: AccountWork, id: string): Key | Refusal {
  const isUsage = work.receipts.get(id)?.isUsage;
  if (!isUsage) return new Refusal('unknown-usage', `account "${work.stream.value?.head.account}" has no usage record "${id}"`);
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
function supersededBy({ id, replaces }: UsageCommand, work: AccountWork): Superseded | Refusal | undefined {
  const amended = work.usageNamed(id);
  if (amended) return { ...amended, kind: 'amendment' };
  if (replaces === undefined || work.receipts.has(id)) return undefined;
  const replaced = findUsage(work, replaces);
  return replaced instanceof Refusal ? replaced : { ...replaced, kind: 'reversal' };
}

export const usage: Handler<'rate-usage'> = {
  names: ({ replaces }) => replaces,
  defaultInstant: ({ id, replaces }, work) => (work.usageNamed(id) ?? work.usageNamed(replaces))?.at,

  prepare(needed, command, at, work) {
    needed.forUsage(command, at);
    const superseded = supersededBy(command, work);
    if (superseded && !(superseded instanceof Refusal)) needed.forReversal(superseded.at);
  },

  decide(aggregate, request, work, job) {
    const { command, at } = request;
    const { head, unit } = aggregate.account;
    const early = at < head.openedAt ? judgeEarly(head, at) : undefined;
    if (early instanceof Refusal) return early;
    const superseded = job.wasAccepted && !work.usageNamed(command.id) ? undefined : supersededBy(command, work);
    if (superseded instanceof Refusal) return superseded;
    const rating = aggregate.rate(request, work.resolveDialled(command, at), superseded);
    if (rating instanceof Refusal) return rating;
    if (command.replaces !== undefined && superseded?.kind === 'reversal') work.noteEnded(command.replaces, 'reversed');
    const result: Result = { id: command.id, status: 'accepted', cost: formatAmount(rating.cost, unit), unit };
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
    if (reversed) needed.forReversal(reversed.at);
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
