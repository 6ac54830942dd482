import { type TariffRow, type TariffSection, counted, priced } from '../../plans/wording';
import { describeOptions } from '../options';
import type { VoucherPlan, VoucherTerms } from './plan';

function contents({ units, months, days, price, lotMonths }: VoucherTerms, currency: string): string {
  const validity = [months > 0 && counted(months, 'month'), days > 0 && counted(days, 'day')].filter(Boolean);
  return [
    units === '0' ? 'no units' : counted(units, 'unit'),
    validity.join(' and ') || 'no validity',
    price === undefined ? 'priced at each load' : priced(price, currency),
    ...(lotMonths === undefined ? [] : [`units last ${counted(lotMonths, 'month')}`]),
  ].join(', ');
}

export function describe(plan: VoucherPlan): TariffSection[] {
  const { currency, maxValidityMonths, lotMonths, graceDays, maxUnits, msisdn } = plan;
  const vouchers = Object.entries(plan.vouchers).map(([name, terms]): TariffRow => [
    `vouchers.${name}`,
    name,
    contents(terms, currency),
  ]);
  const rules: TariffRow[] = [
    [
      'validity',
      'Validity',
      plan.validity === 'adds-up' ? 'adds up' : "the later of the account's and the voucher's; time alone adds up",
    ],
    [
      'maxValidityMonths',
      'Longest validity',
      maxValidityMonths ? `${counted(maxValidityMonths, 'month')} from a load` : undefined,
    ],
    [
      'lotMonths',
      'Units last',
      lotMonths ? `${counted(lotMonths, 'month')} from their load` : 'as long as the account is valid',
    ],
    ['graceDays', 'Grace', graceDays ? `${counted(graceDays, 'day')}, then the SIM is deactivated` : 'has no end'],
    ['maxVouchersPerLoad', 'Largest load', counted(plan.maxVouchersPerLoad, 'voucher')],
    ['maxUnits', 'Largest balance', maxUnits && counted(maxUnits, 'unit')],
    ['fullFirstLoad', 'First load', plan.fullFirstLoad ? 'must bring both units and validity' : undefined],
    ['paymentFirst', 'Payment', plan.paymentFirst ? 'before units are credited' : undefined],
    ['msisdn', 'Numbers', msisdn && `${msisdn.prefix} and ${counted(msisdn.digits, 'more digit')}`],
    ['convertsTo', 'Converts to', plan.convertsTo.join(', ') || undefined],
    ['activationFee', 'Activation fee', priced(plan.activationFee, currency)],
  ];
  return [{ title: 'Vouchers', rows: vouchers }, { title: 'Rules', rows: rules }, describeOptions(plan)];
}
