/** The commands that make an entry of the timeline, and `close-period` for one account. */
import { earliestInstantFor } from '../../../../../domain/account/attachments';
import { ownerAt } from '../../../../../domain/account/ownership';
import { type Command, isBackdating, replacedBy } from '../../../../../domain/commands/schemas';
import { unknownDistributor } from '../../../../../domain/distributor';
import { refuseIfRetired } from '../../../../../domain/plans/lifecycle';
import { Refusal } from '../../../../../domain/refusal';
import { refuseIfNotOnPlan } from '../../../../../domain/timeline/common';
import { CONTESTED, claimsOf } from '../lookups';
import { correct, findTarget, prepareWithdrawal } from './corrections';
import { type Handler, NEXT_UNIT, accepted } from './handler';

const isCorrection = (command: Command): boolean => replacedBy(command) !== undefined || isBackdating(command);

export const entry: Handler = {
  names: replacedBy,

  defaultInstant(command, { receipts, stream: { value: account }, shared }) {
    const replaced = receipts.get(replacedBy(command) ?? '');
    return replaced?.at ?? (account && Math.max(shared.now, earliestInstantFor(account, command)));
  },

  prepare(needed, command, at, work) {
    if (!isCorrection(command)) return needed.forEntry(command.type, at);
    needed.forCorrection(command.type, at);
    prepareWithdrawal(needed, replacedBy(command), work);
  },

  decide(aggregate, request, work, job) {
    const { command, at } = request;
    const { account } = aggregate;
    const { lookups } = work.shared;
    const corrects = isCorrection(command);
    if (corrects && work.hasAcceptedAny) return NEXT_UNIT;
    const refusal =
      refuseIfNotOnPlan(account.family, account.planAt(at), command.type) ??
      (corrects ? undefined : aggregate.refuseBackdated(request));
    if (refusal) return refusal;
    if ('distributor' in command && command.distributor && !lookups.distributor(command.distributor))
      return unknownDistributor(command.distributor);

    const replaces = replacedBy(command);
    const remove = replaces === undefined ? undefined : findTarget(aggregate, work, replaces);
    if (remove instanceof Refusal) return remove;
    if (remove === 'opening') return new Refusal('not-reversible', 'only open-account can replace an opening');
    const movesTo =
      'plan' in command && !(remove?.command && 'plan' in remove.command && remove.command.plan === command.plan);
    const retired = movesTo ? refuseIfRetired(work.shared.facts.catalog, command.plan ?? '') : undefined;
    if (retired) return retired;

    const [target] = claimsOf(job);
    const pinOwner = ownerAt(
      account.head,
      remove?.command?.type === 'transfer-account' ? Math.min(at, remove.at - 1) : at,
    );
    const resolved = target?.kind === 'pin' ? lookups.judgePin(target, job, pinOwner) : undefined;
    if (resolved === CONTESTED || resolved instanceof Refusal) return resolved;
    if (corrects) {
      const insert = { ...aggregate.entryFor(request, resolved, remove), pinOwner };
      return correct(aggregate, request, work, job, { remove, insert });
    }

    const inUse = target?.kind === 'sim' ? lookups.judgeSim(target, job, [{ from: at }]) : undefined;
    const warnings = inUse ?? aggregate.command(request, resolved);
    if (!Array.isArray(warnings)) return warnings;
    if (target) work.claims.push({ target, job, at });
    return accepted(request, warnings);
  },
};

export const close: Handler<'close-period'> = {
  decide: (aggregate, request) => aggregate.refuseBackdated(request) ?? aggregate.note(request),
};
