/** A command's form on an account's page: the default one, with the choices that the account and its plan give. */
import type { ReactNode } from 'react';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account, Form, List, Plan, PlanSummary, Sim } from '../../api/types';
import { dayText } from '../../format/dates';
import { CommandForm, type CommandOptions } from '../../forms/command-form';
import { Dialog } from '../../ui/dialog';
import type { Choice } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';
import { planChoices, useDistributorChoices, usePlans } from '../names';
import { VoucherFields } from './voucher-fields';

/** A pool may have too many SIMs for a list. Its SIM is then typed in. */
const MAX_SIMS_LISTED = 50;

interface Context {
  account: Account;
  plan: Plan;
  /** The plans that are open to accounts. */
  plans: PlanSummary[];
  distributors: Choice[];
  sims: string[] | undefined;
  initial: CommandOptions['initial'];
}

const asChoices = (names: readonly string[]): Choice[] => names.map((name) => [name, name]);
const namesIn = (table: unknown): Choice[] => asChoices(Object.keys(table ?? {}));

function optionsFor(
  { type }: Form,
  { account, plan, plans, distributors, sims, initial = {} }: Context,
): CommandOptions {
  const { terms } = plan;
  const kin = plans.filter(({ family, currency }) => family === plan.family && currency === plan.currency);
  const optionsOn = account.options ?? [];
  switch (type) {
    case 'open-account':
      return { choices: { plan: planChoices(kin) } };
    case 'transfer-account':
      return { choices: { distributor: distributors.filter(([name]) => name !== account.distributor) } };
    case 'change-plan':
      return { choices: { plan: planChoices(kin.filter((other) => other.plan !== plan.plan)) } };
    case 'activate':
      return { omit: plan.traits.takesInitialBalance ? [] : ['initialBalance'] };
    case 'adjust-balance':
      return { adjust: { amount: { label: `Amount (${account.unit})` } } };
    case 'deactivate':
      return { children: <Notice tone="warn">{plan.traits.deactivation}</Notice> };
    case 'detach-sim':
      return { choices: { sim: sims && asChoices(sims) } };
    case 'set-cap':
      return {
        choices: { sim: sims && asChoices(sims) },
        // Only an account whose capacity is in bytes can cap a SIM.
        omit: account.networks ? [] : ['sim', 'bytes'],
        adjust: { amount: { label: `Monthly cap (${account.currency})` } },
      };
    case 'add-option':
    case 'remove-option': {
      const options =
        type === 'remove-option'
          ? optionsOn
          : Object.keys(terms.options ?? {}).filter((each) => !optionsOn.includes(each));
      return { choices: { option: options.map((option) => [option, titleOf(option)]) } };
    }
    case 'buy-pack':
      return { choices: { pack: namesIn(terms.packs) } };
    case 'add-capacity':
      return { choices: { pack: namesIn(terms.additionalPacks) } };
    case 'cancel-pack': {
      const running = account.packs?.map(({ resource, pack, termEnd }): Choice => [
        resource,
        `${resource} (${pack}${termEnd ? `, until ${dayText(termEnd)}` : ''})`,
      ]);
      return { action: 'End the pack', choices: { resource: running } };
    }
    case 'load-voucher':
      return {
        controls: { vouchers: () => <VoucherFields plan={plan.plan} initial={initial.vouchers} /> },
        omit: typeof terms.payableIn === 'string' ? [] : ['paid'],
        adjust: {
          paymentRef: { required: terms.paymentFirst === true },
          paid: { label: `Received (${String(terms.payableIn)})` },
        },
      };
    case 'convert-account': {
      const targets: unknown[] = Array.isArray(terms.convertsTo) ? terms.convertsTo : [];
      return {
        choices: { plan: planChoices(plans.filter((other) => targets.includes(other.plan))) },
        controls: {
          vouchers: ({ plan: to = initial.plan }) =>
            typeof to === 'string' && (
              <VoucherFields key={to} plan={to} initial={to === initial.plan && initial.vouchers} />
            ),
        },
      };
    }
    default:
      return {};
  }
}

interface Props extends CommandOptions {
  account: Account;
  form: Form;
  /** The plan that the account was on, for a command of the past. */
  plan?: string;
  onClose: (wasSent: boolean) => void;
}

export function AccountForm({ account, form, plan: planName = account.plan, ...options }: Props): ReactNode {
  // The old plan stands in while a new one loads, or a change of plan would close its own form before it is read.
  const query = useGet<Plan>(path`/plans/${planName}`, {}, { keepPrevious: true });
  const plans = usePlans().filter(({ retired }) => !retired);
  const distributors = useDistributorChoices();
  const attached = useGet<List<Sim>>(path`/accounts/${account.account}/sims`, {
    attached: true,
    limit: MAX_SIMS_LISTED,
  }).data;
  const title = options.title ?? `${form.title}: ${account.account}`;
  if (!query.data)
    return (
      <Dialog title={title} onClose={() => options.onClose(false)}>
        <Loaded query={query}>{() => null}</Loaded>
      </Dialog>
    );
  const sims = attached?.next ? undefined : (attached?.items ?? []).map(({ sim }) => sim);
  const own = optionsFor(form, { account, plan: query.data, plans, distributors, sims, initial: options.initial });
  return (
    <CommandForm
      form={form}
      given={{ account: account.account }}
      {...own}
      {...options}
      title={title}
      adjust={{ ...own.adjust, ...options.adjust }}
    />
  );
}
