/** The forms of an account's page, in the order in which they are offered. */
import type { ReactNode } from 'react';
import type { Account, CommandType, Plan, PlanSummary } from '../../api/types';
import { dayText } from '../../format/dates';
import { titleOf } from '../../format/words';
import type { Values } from '../../forms/form-dialog';
import { type Choice, Input, Select, UNCHOSEN } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { REVERSAL_WORDS } from './reversal';
import { VoucherFields, vouchersOf } from './voucher-fields';

export interface FormContext {
  account: Account;
  plan: Plan;
  plans: PlanSummary[];
  isOperator: boolean;
}

interface AccountForm {
  type: CommandType;
  label: string;
  /** Of the button that sends it, where the label would mislead. */
  action?: string;
  about?: string;
  done: string;
  statuses: readonly Account['status'][];
  /** What the account is most likely to need next. */
  isMain?: true;
  /** Otherwise the plan must list the command. */
  onEveryPlan?: true;
  applies?(context: FormContext): boolean;
  fields?(context: FormContext): ReactNode;
  toCommand?(values: Values): object;
}

const RUNNING = ['active', 'grace', 'lapsed', 'suspended'] as const;
const OPEN = ['idle', ...RUNNING] as const;
const CHANNELS = ['helpdesk', 'email', 'launchpad'].map((channel): Choice => [channel, titleOf(channel)]);
const DEACTIVATION_COSTS: Record<Plan['family'], string> = {
  commitment: 'The running period closes at once, and the balance that is then left is forfeited.',
  voucher: 'All of its units are forfeited.',
  allowance:
    'This month’s allowance is cut short, and its usage is rated again. Within the minimum term, the termination fee is charged.',
  pool: 'Every pack is cancelled, with any termination fee. This month’s excess is still charged.',
};

const namesIn = (table: unknown): Choice[] => Object.keys(table ?? {}).map((name) => [name, name]);
const conversions = ({ plan, plans }: FormContext): PlanSummary[] =>
  plans.filter((other) => (plan.terms.convertsTo as string[] | undefined)?.includes(other.plan));
const moves = ({ plan, plans }: FormContext): Choice[] =>
  plans
    .filter((other) => other.plan !== plan.plan && other.family === plan.family && other.currency === plan.currency)
    .map((other) => [other.plan, other.name]);
const runningPacks = ({ account: { packs = [] } }: FormContext): Choice[] =>
  packs.map(({ resource, pack, termEnd }) => [
    resource,
    `${resource} (${pack}${termEnd ? `, until ${dayText(termEnd)}` : ''})`,
  ]);

export const ACCOUNT_FORMS: readonly AccountForm[] = [
  {
    type: 'resume',
    label: 'Resume',
    about: 'Lifts the suspension.',
    done: 'The suspension is lifted.',
    statuses: ['suspended'],
    isMain: true,
    onEveryPlan: true,
  },
  {
    type: 'load-voucher',
    label: 'Load vouchers',
    about: 'Vouchers are invoiced when loaded, and are not refunded.',
    done: 'The vouchers are loaded.',
    statuses: OPEN,
    isMain: true,
    fields: ({ plan }) => <VoucherFields plan={plan.plan} />,
    toCommand: vouchersOf,
  },
  {
    type: 'activate',
    label: 'Activate',
    about: 'Starts the account from now, and charges its plan’s activation fee.',
    done: 'The account is activated.',
    statuses: ['idle'],
    isMain: true,
    fields: ({ plan, isOperator }) =>
      isOperator &&
      plan.family === 'commitment' && (
        <Input
          label={`Initial balance (${plan.currency})`}
          name="initialBalance"
          inputMode="decimal"
          hint="Leave it empty to load the start-up PIN."
        />
      ),
  },
  {
    type: 'top-up',
    label: 'Top up',
    about: 'A PIN works once, and only on an account of the distributor that issued it.',
    done: 'The account is topped up.',
    statuses: RUNNING,
    isMain: true,
    fields: () => (
      <>
        <Input label="PIN" name="pin" required spellCheck={false} />
        <Select label="Asked for by" name="channel" choices={CHANNELS} />
      </>
    ),
  },
  {
    type: 'buy-pack',
    label: 'Buy a pack',
    about: 'Its first month’s fee and capacity are in proportion to the days left.',
    done: 'The pack is running.',
    statuses: OPEN,
    isMain: true,
    fields: ({ plan }) => (
      <>
        <Select label="Pack" name="pack" choices={namesIn(plan.terms.packs)} />
        <Input label="Name for it" name="resource" required />
      </>
    ),
  },
  {
    type: 'add-capacity',
    label: 'Add capacity',
    about: 'A one-time fee buys the whole capacity, for this month alone.',
    done: 'The capacity is added.',
    statuses: RUNNING,
    fields: ({ plan }) => <Select label="Pack" name="pack" choices={namesIn(plan.terms.additionalPacks)} />,
  },
  {
    type: 'cancel-pack',
    label: 'Cancel a pack',
    action: 'End the pack',
    about: 'This month keeps its fee and its capacity. A pack with a term also costs the fee of each month left in it.',
    done: 'The pack is cancelled.',
    statuses: RUNNING,
    applies: (context) => runningPacks(context).length > 0,
    fields: (context) => (
      <Select label="Pack" name="resource" choices={[UNCHOSEN, ...runningPacks(context)]} required />
    ),
  },
  {
    type: 'change-plan',
    label: 'Change plan',
    about: 'A move to a higher subscription is free. Any other move within the minimum term costs the termination fee.',
    done: 'The plan is changed.',
    statuses: OPEN,
    fields: (context) => <Select label="New plan" name="plan" choices={[UNCHOSEN, ...moves(context)]} required />,
  },
  {
    type: 'convert-account',
    label: 'Change plan',
    about: 'The account’s units and validity are forfeited, and the vouchers start it afresh.',
    done: 'The plan is changed.',
    statuses: OPEN,
    applies: (context) => conversions(context).length > 0,
    fields: (context) => (
      <VoucherFields plan={conversions(context)[0]?.plan ?? context.plan.plan} targets={conversions(context)} />
    ),
    toCommand: vouchersOf,
  },
  {
    type: 'adjust-balance',
    label: 'Adjust',
    about: 'An adjustment is not invoiced, and counts towards no minimum.',
    done: 'The balance is adjusted.',
    statuses: RUNNING,
    fields: ({ account }) => (
      <>
        <Input
          label={`Amount (${account.unit})`}
          name="amount"
          required
          hint="With a minus sign, it is taken from the balance, down to zero at most."
        />
        <Input label="Reason" name="reason" required />
      </>
    ),
  },
  {
    type: 'reverse-usage',
    label: 'Reverse a record',
    ...REVERSAL_WORDS,
    statuses: [...RUNNING, 'deactivated'],
    onEveryPlan: true,
    fields: () => (
      <>
        <Input label="Record" name="usage" required hint="Its id, as the history shows it." />
        <Input label="Reason" name="reason" required />
      </>
    ),
  },
  {
    type: 'attach-sim',
    label: 'Attach a SIM',
    done: 'The SIM is attached.',
    statuses: OPEN,
    onEveryPlan: true,
    fields: () => (
      <Input
        label="SIM"
        name="sim"
        required
        hint="An ICCID, IMSI or number by which usage may name this account from now on."
      />
    ),
  },
  {
    type: 'suspend',
    label: 'Suspend',
    about: 'Service is barred until it is resumed. Periods, validity and fees run on.',
    done: 'The account is suspended.',
    statuses: ['active', 'grace', 'lapsed'],
    onEveryPlan: true,
  },
  {
    type: 'deactivate',
    label: 'Deactivate',
    about: 'Closes the account for good. To bar service for a while, suspend it instead.',
    done: 'The account is deactivated.',
    statuses: OPEN,
    fields: ({ account: { account }, plan }) => (
      <>
        <Notice tone="warn">{DEACTIVATION_COSTS[plan.family]} This cannot be undone.</Notice>
        <Input
          label="Type the account’s name to confirm"
          required
          spellCheck={false}
          autoCapitalize="none"
          onChange={({ target }) =>
            target.setCustomValidity(target.value.trim() === account ? '' : `This account is ${account}.`)
          }
        />
      </>
    ),
  },
];
