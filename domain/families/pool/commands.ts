import type { Command } from '../../commands/schemas';
import { Refusal, invariant } from '../../refusal';
import { requireStatus } from '../../timeline/status';
import { capWorking } from '../caps';
import { own } from '../tables';
import { addCapacity, buyPack, cancelPacks } from './packs';
import { type PoolMoment, type PoolStep, packsOf } from './state';

export function judge(moment: PoolMoment, command: Command): Refusal | undefined {
  const refusal = requireStatus(moment, command, ['idle', 'active']);
  if (refusal) return refusal;
  if (command.type === 'buy-pack') return judgePurchase(moment, command);
  if (command.type === 'add-capacity') return judgeAddition(moment, command);
  if (command.type === 'cancel-pack' && !moment.facts[`pack:${command.resource}`]) {
    return new Refusal('unknown-resource', `the pool has no running pack called "${command.resource}"`);
  }
  return undefined;
}

function unknownPack(plan: string, what: string, pack: string, table: object): Refusal {
  const offered = Object.keys(table).join(', ') || 'none';
  return new Refusal('unknown-pack', `plan "${plan}" has no ${what} "${pack}": it has ${offered}`);
}

function judgePurchase({ plan, facts }: PoolMoment, { pack, resource }: Command<'buy-pack'>): Refusal | undefined {
  if (!own(plan.packs, pack)) return unknownPack(plan.plan, 'pack', pack, plan.packs);
  if (!facts[`pack:${resource}`]) return undefined;
  return new Refusal('resource-exists', `the pool has a running pack called "${resource}" already`);
}

function judgeAddition({ plan, facts }: PoolMoment, { pack }: Command<'add-capacity'>): Refusal | undefined {
  const terms = own(plan.additionalPacks, pack);
  if (!terms) return unknownPack(plan.plan, 'additional pack', pack, plan.additionalPacks);
  if (packsOf(facts).some(([, { network }]) => network === terms.network)) return undefined;
  return new Refusal('no-pack', `an additional pack needs a running pack on ${terms.network}, and the pool has none`);
}

export function decide(step: PoolStep, command: Command): void {
  if (command.type === 'buy-pack') buyPack(step, command);
  else if (command.type === 'add-capacity') addCapacity(step, command);
  else if (command.type === 'set-cap') {
    step.set('cap', command.amount);
    capWorking.show(step, { cap: command.amount ?? null });
  } else if (command.type === 'cancel-pack') {
    const named = packsOf(step.facts).filter(([resource]) => resource === command.resource);
    cancelPacks(step, named);
  } else {
    invariant(command.type === 'deactivate', `a pool cannot carry out ${command.type}`);
    cancelPacks(step, packsOf(step.facts));
    step.set('status', 'deactivated');
  }
}
