import type { Day, Month } from '../../calendar';
import type { Amount } from '../../money';
import type { Moment, Step } from '../../timeline/step';
import type { CapFacts } from '../caps';
import type { PoolPlan } from './plan';

export interface RunningPack {
  pack: string;
  network: string;
  boughtOn: Day;
  /** The whole monthly fee, under the terms in force when its latest month began. */
  fee: Amount;
  /** The last month of its minimum term. */
  termThrough?: Month;
}

export interface PoolFacts extends CapFacts {
  /** The latest month for which the running packs have been charged. Absent while none runs. */
  packsBilled?: Month;
  /** By the buyer's name for it. */
  [pack: `pack:${string}`]: RunningPack | undefined;
  /** The months whose excess has been charged. */
  [month: `settled:${Month}`]: true | undefined;
}

export type PoolMoment = Moment<PoolPlan, PoolFacts>;
export type PoolStep = Step<PoolPlan, PoolFacts>;

export const SIM_RIGHTS = 'simRights';

export const capacityIn = (month: Month, network: string): string => `capacity:${month}:${network}`;

/** In order of resource. */
export function packsOf(facts: PoolFacts): [resource: string, pack: RunningPack][] {
  return Object.keys(facts)
    .filter((name) => name.startsWith('pack:'))
    .sort()
    .map((name) => [name.slice('pack:'.length), facts[name as `pack:${string}`] as RunningPack]);
}
