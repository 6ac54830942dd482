/** What the loop does for each way of handling that a command's declaration can name. */
import type { AccountAggregate } from '../../../../domain/account/aggregate';
import { earliestInstantFor } from '../../../../domain/account/attachments';
import type { HistoryNeeded } from '../../../../domain/account/history-needed';
import { openAccount } from '../../../../domain/account/opening';
import type { Instant } from '../../../../domain/calendar';
import type { AccountHandling } from '../../../../domain/commands/declare';
import { type Command, type CommandType, accountNamedBy, declarationOf } from '../../../../domain/commands/schemas';
import { unknownDistributor } from '../../../../domain/distributor';
import type { Request } from '../../../../domain/events/envelope';
import { formatAmount } from '../../../../domain/money';
import { Refusal } from '../../../../domain/refusal';
import { type Job, type Result, answerRepeat, requestOf, resultOf } from '../job';
import type { AccountWork } from './account-work';
import { CONTESTED, claimsOf } from './lookups';

/** A refusal, the result of a command that is accepted (undefined if it has nothing to add), or a call to try again. */
type Decision = Refusal | Result | undefined | typeof CONTESTED;

interface Handler<T extends CommandType> {
  /** The id of an earlier command that it speaks of. */
  names?(command: Command<T>): string;
  /** Asks for the history that deciding it will need. */
  prepare?(needed: HistoryNeeded, command: Command<T>, at: Instant, work: AccountWork): void;
  decide(aggregate: AccountAggregate, request: Request<T>, work: AccountWork, job: Job): Decision;
  /** It may not be dated before the account's last command, so without `at` it is dated no earlier than that. */
  keepsOrder?: true;
  /** Whoever repeats it has lost the first answer, and needs to hear again what was granted. */
  repeatsGrant?: true;
}

const usage: Handler<'rate-usage'> = {
  prepare: (needed, { id }, at) => needed.forUsage(id, at),
  decide(aggregate, request) {
    const rating = aggregate.rate(request);
    if (rating instanceof Refusal) return rating;
    const { unit } = aggregate.account;
    return { id: request.command.id, status: 'accepted', cost: formatAmount(rating.cost, unit), unit };
  },
};

const entry: Handler<CommandType> = {
  keepsOrder: true,
  prepare: (needed, { type }, at) => needed.forEntry(type, at),
  decide(aggregate, request, { shared, claims }, job) {
    const [target] = claimsOf(job);
    const found =
      aggregate.refuseOutright(request) ?? (target && shared.lookups.judge(target, job, aggregate.account, request.at));
    if (found === CONTESTED || found instanceof Refusal) return found;
    const refusal = aggregate.command(request, found);
    if (target && !refusal) claims.push({ target, job, at: request.at });
    return refusal;
  },
};

const usageReversal: Handler<'reverse-usage'> = {
  keepsOrder: true,
  names: (command) => command.usage,
  prepare(needed, command, _at, { receipts }) {
    const reversed = receipts.get(command.usage);
    if (reversed?.isUsage) needed.forReversal(reversed.at);
  },
  decide(aggregate, request, { receipts }) {
    const reversed = receipts.get(request.command.usage);
    return aggregate.refuseOutright(request) ?? aggregate.reverse(request, reversed?.isUsage ? reversed.at : undefined);
  },
};

const reserve: Handler<'reserve'> = {
  repeatsGrant: true,
  prepare: (needed, { type }, at) => needed.forCommand(type, at),
  decide(aggregate, request) {
    const hold = aggregate.reserve(request);
    if (hold instanceof Refusal) return hold;
    return { id: request.command.id, status: 'accepted', granted: hold.granted, expiresAt: hold.expiresAt };
  },
};

const release: Handler<'release'> = { decide: (aggregate, request) => aggregate.release(request) };

const close: Handler<'close-period'> = {
  decide: (aggregate, request) => aggregate.refuseOutright(request) ?? aggregate.close(request),
};

/** A new account has no aggregate to ask, so this is met only by a second opening. */
const opening: Handler<'open-account'> = {
  decide: (_aggregate, { command }) =>
    new Refusal('account-exists', `there is an account "${command.account}" already`),
};

const HANDLERS = { opening, entry, usage, 'usage-reversal': usageReversal, reserve, release, close } satisfies Record<
  AccountHandling,
  unknown
>;

const handlerOf = ({ type }: Command): Handler<CommandType> =>
  HANDLERS[declarationOf(type).handling as AccountHandling] as Handler<CommandType>;

/** The ids whose receipts must be loaded before a command is decided. */
export function idsNamedBy(command: Command): string[] {
  const other = handlerOf(command).names?.(command);
  return other === undefined ? [command.id] : [command.id, other];
}

export function prepare(work: AccountWork, { command, at }: Job): void {
  if (work.needed && !work.receipts.has(command.id))
    handlerOf(command).prepare?.(work.needed, command, at ?? work.shared.now, work);
}

export function decide(work: AccountWork, job: Job): Result | typeof CONTESTED {
  const { command, fingerprint } = job;
  const handler = handlerOf(command);
  const receipt = work.receipts.get(command.id);
  if (receipt) {
    if (handler.repeatsGrant) work.repeats.push(job);
    return answerRepeat(job, receipt);
  }

  const { aggregate } = work;
  const { now } = work.shared;
  const earliest = aggregate && handler.keepsOrder ? earliestInstantFor(aggregate.account, command) : now;
  const request = requestOf(job, now, Math.max(now, earliest));
  if (request instanceof Refusal) return resultOf(job, request);
  const decision = aggregate ? handler.decide(aggregate, request, work, job) : open(work, request);
  if (decision === CONTESTED) return decision;
  if (decision instanceof Refusal) return resultOf(job, decision);

  const isUsage = handler === usage;
  work.receipts.set(command.id, {
    fingerprint,
    at: request.at,
    undated: request.undated,
    isUsage,
    revision: -1,
    position: -1,
  });
  work.hasAcceptedCommand ||= !isUsage;
  return decision ?? resultOf(job, undefined);
}

function open(work: AccountWork, request: Request): Refusal | undefined {
  const { command } = request;
  if (command.type !== 'open-account')
    return new Refusal('unknown-account', `there is no account "${accountNamedBy(command)}"`);
  const { facts, lookups } = work.shared;
  if (!lookups.distributor(command.distributor)) return unknownDistributor(command.distributor);
  const opened = openAccount({ ...request, command }, facts);
  return opened instanceof Refusal ? opened : void work.open(opened);
}
