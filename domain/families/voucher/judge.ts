import type { Command } from '../../commands/schemas';
import { Refusal } from '../../refusal';
import { requireStatus } from '../../timeline/status';
import { judgeActivation } from '../activation';
import { judgeOption } from '../options';
import { judgeLoad, judgeUnits } from './load';
import type { VoucherPlan } from './plan';
import type { VoucherMoment } from './state';

const OPEN = ['idle', 'active', 'grace'] as const;

export function judgeOpening(plan: VoucherPlan, { msisdn }: Command<'open-account'>): Refusal | undefined {
  if (plan.msisdn === undefined) return undefined;
  const { prefix, digits } = plan.msisdn;
  if (msisdn?.startsWith(prefix) && msisdn.length === prefix.length + digits) return undefined;
  return new Refusal(
    'invalid-msisdn',
    `plan "${plan.plan}" needs an "msisdn" of ${prefix} and ${digits} more digits${msisdn ? `, not ${msisdn}` : ''}`,
  );
}

export function judge(moment: VoucherMoment, command: Command): Refusal | undefined {
  const { plan, facts, state } = moment;
  switch (command.type) {
    case 'activate':
      return judgeActivation(moment, command);
    case 'load-voucher':
      return (
        requireStatus(moment, command, OPEN) ??
        judgeLoad(plan, command, facts.status === 'active' ? state.balance : undefined)
      );
    case 'convert-account':
      return judgeConversion(moment, command);
    case 'restore-number':
      return judgeRestoration(moment, command);
    case 'adjust-balance':
      return (
        requireStatus(moment, command, ['active']) ??
        (command.amount.startsWith('-') ? undefined : judgeUnits(plan, state.balance.plus(command.amount)))
      );
    case 'add-option':
    case 'remove-option':
      return judgeOption(moment, command);
    default:
      return requireStatus(moment, command, OPEN);
  }
}

function judgeConversion(moment: VoucherMoment, command: Command<'convert-account'>): Refusal | undefined {
  const { plan, convertsTo } = moment.plan;
  if (!convertsTo.includes(command.plan)) {
    const targets = convertsTo.join(' or ') || 'no other plan';
    return new Refusal('not-on-plan', `plan "${plan}" converts to ${targets}, not to "${command.plan}"`);
  }
  return requireStatus(moment, command, OPEN) ?? judgeLoad(moment.termsOf(command.plan), command, undefined);
}

function judgeRestoration(moment: VoucherMoment, command: Command): Refusal | undefined {
  const { plan, facts } = moment;
  if (facts.restorable) return undefined;
  if (plan.graceDays === undefined) {
    return new Refusal('not-on-plan', `grace has no end on plan "${plan.plan}", so it has no number to restore`);
  }
  return (
    requireStatus(moment, command, ['deactivated']) ??
    new Refusal('wrong-status', 'deactivate is final: only a number lost at the end of grace can be restored')
  );
}
