import type { Day } from '../../calendar';
import type { Amount } from '../../money';
import type { Moment, Step } from '../../timeline/step';
import type { OptionFacts } from '../options';
import type { VoucherPlan } from './plan';

/** The name of a lot's fact, and of the counter of what is left of it. Lots are numbered in order of loading. */
export type LotKey = `lot:${number}`;

export interface Lot {
  /** Absent for units that an adjustment brought. */
  voucher?: string;
  loadedOn: Day;
  units: Amount;
  /** What is left of it expires at the start of this day. */
  expiresOn?: Day;
}

export interface VoucherFacts extends OptionFacts {
  validThrough?: Day;
  graceThrough?: Day;
  /** Deactivated by the end of grace and not by a command, so the number can be restored. */
  restorable?: true;
  /** The cost of a minute to a fixed line at the latest load, by which the balance enquiry counts minutes. */
  unitsPerMinute?: Amount;
  lotsLoaded?: number;
  /** A lot stays here when it is used up, until it expires or is forfeited: no fact depends on usage. */
  [lot: LotKey]: Lot | undefined;
}

export type VoucherMoment = Moment<VoucherPlan, VoucherFacts>;
export type VoucherStep = Step<VoucherPlan, VoucherFacts>;
