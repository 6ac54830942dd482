/** Voucher plans: dated lots of units, used oldest first, on an account that is valid through a day. */
import type { Family } from '../../timeline/family';
import { OPTION_RULES } from '../options';
import { billing } from './billing';
import { decide, pay } from './commands';
import { describe } from './describe';
import { explain } from './explain';
import { judge, judgeOpening } from './judge';
import { type VoucherPlan, voucherPlan } from './plan';
import type { VoucherFacts } from './state';
import { summarise } from './summary';
import { checkSums } from './sums';
import { due, fire } from './validity';
import { forecast, view, viewFields } from './view';
import { warn } from './warn';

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
  warn,
  pay,
  paysSteadily: true,
  due,
  fire,
  spendable: (state) => state.balance,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  viewFields,
  summarise,
  forecast,
  checkSums,
  explain,
  billing,
  repricing: {
    insteadOfMove: (command) =>
      command.type === 'convert-account'
        ? { id: command.id, account: command.account, type: 'load-voucher', vouchers: command.vouchers }
        : undefined,
    supposing: 'No voucher is supposed to have been bought, so only the usage at its rates can be compared.',
  },
  words: {
    paysWith: 'Dated lots of units',
    deactivation: 'All of its units are forfeited.',
    rules: {
      'units-expired': 'Units expired',
      'validity-ended': 'Validity ended',
      'grace-ended': 'Grace ended',
      ...OPTION_RULES,
    },
    facts: { validThrough: 'Service is valid through', graceThrough: 'Grace lasts through' },
  },
};
