/** Opening an account: for the first time, in place of a wrong opening, or again after its opening was reversed. */
import type { AccountAggregate } from '../../../../../domain/account/aggregate';
import { openAccount } from '../../../../../domain/account/opening';
import { unknownDistributor } from '../../../../../domain/distributor';
import type { AccountBody } from '../../../../../domain/events/account';
import type { Request } from '../../../../../domain/events/envelope';
import { Refusal } from '../../../../../domain/refusal';
import type { Job } from '../../job';
import type { AccountWork } from '../account-work';
import { correct, findTarget } from './corrections';
import { type Decision, type Handler, NEXT_UNIT } from './handler';

type Opening = Request<'open-account'>;

function judgeOpening(request: Opening, { shared: { facts, lookups }, stream }: AccountWork): AccountBody | Refusal {
  const { distributor } = request.command;
  const head = stream.value?.head;
  const replacedPlan = head?.isVoid === false ? head.plans[0]?.plan : undefined;
  return lookups.distributor(distributor) ? openAccount(request, facts, replacedPlan) : unknownDistributor(distributor);
}

/** Its recorded events are in the units of its first opening, so it keeps that one's family, currency and time zone. */
function reopen(aggregate: AccountAggregate, request: Opening, work: AccountWork, job: Job): Decision {
  if (work.hasAcceptedAny) return NEXT_UNIT;
  const judged = judgeOpening(request, work);
  if (judged instanceof Refusal) return judged;
  const { head } = aggregate.account;
  const { plan, distributor, msisdn = null } = request.command;
  const trait = (['family', 'currency', 'zone'] as const).find((name) => judged.opened?.[name] !== head[name]);
  if (trait) {
    return new Refusal(
      'not-on-plan',
      `account "${head.account}" keeps the ${trait} that it was first opened with, ${head[trait]}, and plan "${plan}" has another: ` +
        'reverse its opening, and open the right account under another name',
    );
  }
  return correct(aggregate, request, work, job, { opening: { at: request.at, plan, distributor, msisdn } });
}

/** For an account that does not exist. */
export function open(request: Opening, work: AccountWork, job: Job): Decision {
  const { account, replaces } = request.command;
  if (replaces !== undefined) return new Refusal('unknown-account', `there is no account "${account}"`);
  if (work.aggregate) return reopen(work.aggregate, request, work, job);
  const judged = judgeOpening(request, work);
  return judged instanceof Refusal ? judged : void work.open(judged);
}

export const opening: Handler<'open-account'> = {
  names: ({ replaces }) => replaces,
  defaultInstant: ({ replaces = '' }, { receipts }) => receipts.get(replaces)?.at,

  prepare(needed, { type, replaces }, at, { stream }) {
    if (replaces !== undefined || stream.value?.head.isVoid) needed.forCorrection(type, at);
  },

  decide(aggregate, request, work, job) {
    const { account, replaces } = request.command;
    if (replaces === undefined) return new Refusal('account-exists', `there is an account "${account}" already`);
    const target = findTarget(aggregate, work, replaces);
    if (target === 'opening') return reopen(aggregate, request, work, job);
    const opened = aggregate.account.head.openings.at(-1);
    return target instanceof Refusal
      ? target
      : new Refusal('account-exists', `open-account can replace only the account's opening, which is "${opened}"`);
  },
};
