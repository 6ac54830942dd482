/** Voucher plans: dated lots of units, used oldest first, on an account that is valid through a day. */
import type { Family } from '../../timeline/family';
import { decide, pay } from './commands';
import { describe } from './describe';
import { judge, judgeOpening } from './judge';
import { type VoucherPlan, voucherPlan } from './plan';
import type { VoucherFacts } from './state';
import { due, fire } from './validity';
import { forecast, view } from './view';

export const voucher: Family<VoucherPlan, VoucherFacts> = {
  name: 'voucher',
  planSchema: voucherPlan,
  unit: 'units',
  commands: [
    'activate',
    'load-voucher',
    'convert-account',
    'restore-number',
    'adjust-balance',
    'add-option',
    'remove-option',
    'deactivate',
  ],
  judgeOpening,
  judge,
  decide,
  pay,
  due,
  fire,
  spendable: (state) => state.balance,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  forecast,
};
