/** Reversing, replacing and backdating. Each runs alone on its account: after all before it is in the log, and before all after. */
import type { AccountAggregate } from '../../../../../domain/account/aggregate';
import {
  type Change,
  type CorrectionTrial,
  HasDependents,
  MAX_DEPENDENTS,
} from '../../../../../domain/account/correction';
import type { HistoryNeeded } from '../../../../../domain/account/history-needed';
import type { Request } from '../../../../../domain/events/envelope';
import { Refusal } from '../../../../../domain/refusal';
import type { Entry } from '../../../../../domain/timeline/entry';
import type { Job } from '../../job';
import type { AccountWork } from '../account-work';
import { claimsOf } from '../lookups';
import { type Decision, type Handler, NEXT_UNIT, accepted } from './handler';

export function prepareWithdrawal(
  needed: HistoryNeeded,
  id: string | undefined,
  { receipts, stream }: AccountWork,
): void {
  const receipt = id === undefined ? undefined : receipts.get(id);
  if (!receipt || receipt.ended) return;
  needed.forCorrection(stream.value?.head.openings.at(-1) === id ? 'open-account' : undefined, receipt.at, id);
  if (receipt.isUsage) needed.forUsageAt(receipt.at);
}

/** What a correction names by its id. */
export function findTarget(
  aggregate: AccountAggregate,
  { receipts }: AccountWork,
  id: string,
): Entry | 'opening' | Refusal {
  const { account, openings } = aggregate.account.head;
  const receipt = receipts.get(id);
  if (!receipt) return new Refusal('unknown-command', `account "${account}" has no command "${id}"`);
  if (openings.at(-1) === id) return 'opening';
  if (receipt.ended || openings.includes(id))
    return new Refusal('already-reversed', `"${id}" has been reversed, replaced or moved already`);
  return (
    aggregate.entryOf(id) ??
    new Refusal(
      'not-reversible',
      `"${id}" is a reversal, a reservation or a close, and has no figures of its own. To bring back a command, send it ` +
        'again under a new id with "backdate"; to bring back a record, send it with a higher "amendment"; to end a hold, release it',
    )
  );
}

function refuseDependents({ dependents }: CorrectionTrial, { command }: Request): Refusal | undefined {
  if (dependents.length === 0) return undefined;
  if (command.type !== 'reverse-command') return new HasDependents(dependents, 'Reverse or replace those first');
  if (dependents.length > MAX_DEPENDENTS)
    return new HasDependents(
      dependents,
      `One reversal takes at most ${MAX_DEPENDENTS} with it: reverse the latest first`,
    );
  return command.cascade ? undefined : new HasDependents(dependents, 'Give "cascade" to reverse those too');
}

/** A correction can give the account a SIM for a time when it did not have it, and must then claim that SIM. */
function judgeSims({ outline }: CorrectionTrial, aggregate: AccountAggregate, work: AccountWork, job: Job): Decision {
  const { sims } = aggregate.account;
  const targets = claimsOf(job).filter(({ kind }) => kind === 'sim');
  const unclaimed = outline
    .simsDifferingFrom(sims)
    .filter((sim) => !sims.covers(sim, outline.sims.spansOf(sim)) && !targets.some(({ subject }) => subject === sim));
  if (unclaimed.length > 0) {
    job.simsToClaim = [...(job.simsToClaim ?? []), ...unclaimed];
    return NEXT_UNIT;
  }
  return targets
    .map((target) => work.shared.lookups.judgeSim(target, job, outline.sims.spansOf(target.subject)))
    .find(Boolean);
}

export function correct(
  aggregate: AccountAggregate,
  request: Request,
  work: AccountWork,
  job: Job,
  change: Change,
): Decision {
  const trial = aggregate.tryCorrection(change);
  const obstacle = trial.refusal ?? refuseDependents(trial, request) ?? judgeSims(trial, aggregate, work, job);
  if (obstacle) {
    trial.rollBack();
    return obstacle;
  }
  const result = accepted(request, aggregate.correct(request, trial));
  if (trial.dependents.length > 0) result.dependents = trial.dependents.map(({ entry }) => entry.command.id);
  for (const target of claimsOf(job)) work.claims.push({ target, job, at: request.at });
  work.isBlocked = true;
  return result;
}

export const reversal: Handler<'reverse-command'> = {
  names: ({ command }) => command,
  prepare: (needed, { command }, _at, work) => prepareWithdrawal(needed, command, work),
  decide(aggregate, request, work, job) {
    if (work.hasAcceptedAny) return NEXT_UNIT;
    const target = findTarget(aggregate, work, request.command.command);
    if (target instanceof Refusal) return target;
    return correct(aggregate, request, work, job, target === 'opening' ? { opening: 'void' } : { remove: target });
  },
};
