import type { Command } from '../../commands/schemas';
import type { Usage } from '../../commands/usage';
import { decimal } from '../../money';
import type { Rating } from '../../rating';
import { invariant } from '../../refusal';
import { decideOption, keepOfferedOptions } from '../options';
import { load } from './load';
import { addLot, drain, writeOff } from './lots';
import type { VoucherStep } from './state';
import { deactivate, startGrace } from './validity';

export function decide(step: VoucherStep, command: Command): void {
  switch (command.type) {
    case 'activate':
      chargeActivation(step);
      return startGrace(step, step.day);
    case 'load-voucher':
      if (step.facts.status === 'idle') chargeActivation(step);
      return load(step, command);
    case 'convert-account':
      return convert(step, command);
    case 'restore-number':
      step.charge('restoration-fee', decimal(command.fee));
      // A corrected tariff may have kept the account valid until now, and then it stays so.
      if (step.facts.status !== 'active') startGrace(step, step.day);
      return;
    case 'adjust-balance':
      if (command.amount.startsWith('-')) drain(step, 'adjustment', decimal(command.amount).neg());
      else addLot(step, command.amount, step.plan.lotMonths);
      return;
    case 'add-option':
    case 'remove-option':
      return decideOption(step, command);
    default:
      invariant(command.type === 'deactivate', `a voucher account cannot carry out ${command.type}`);
      return deactivate(step);
  }
}

function chargeActivation(step: VoucherStep): void {
  step.charge('activation-fee', decimal(step.plan.activationFee));
}

function convert(step: VoucherStep, command: Command<'convert-account'>): void {
  writeOff(step, 'forfeit');
  step.set('validThrough', undefined);
  step.set('plan', command.plan);
  keepOfferedOptions(step);
  chargeActivation(step);
  load(step, command);
}

export function pay(step: VoucherStep, _usage: Usage, rating: Rating): void {
  const cost = decimal(rating.cost);
  const paid = drain(step, 'usage', cost);
  if (paid !== cost) step.leaveUncovered(cost.minus(paid));
}
