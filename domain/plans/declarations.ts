/** The commands on the catalog. Each takes effect when it is recorded. A plan is published from a file, not by one. */
import { declareCommand } from '../commands/declare';
import * as field from '../commands/fields';

const fields = { plan: field.name, reason: field.text.optional() };

export const PLAN_COMMANDS = [
  declareCommand('retire-plan', fields, {
    event: 'plan-retired',
    handling: 'ledger',
    wording: {
      title: 'Retire a plan',
      summary: 'let no account open on a plan or move to it; those on it carry on',
      done: ({ plan }) => `Plan retired: ${plan}`,
    },
    subcommand: { usage: 'retire-plan <plan>', example: 'retire-plan bgan-geo --reason "no longer sold"' },
  }),
  declareCommand('reinstate-plan', fields, {
    event: 'plan-reinstated',
    handling: 'ledger',
    wording: {
      title: 'Reinstate a plan',
      summary: 'offer a retired plan again',
      done: ({ plan }) => `Plan reinstated: ${plan}`,
    },
    subcommand: { usage: 'reinstate-plan <plan>', example: 'reinstate-plan bgan-geo' },
  }),
  declareCommand(
    'withdraw-plan-version',
    { plan: fields.plan, version: field.wholeNumber(1, 1_000_000), reason: fields.reason },
    {
      event: 'plan-version-withdrawn',
      handling: 'ledger',
      wording: {
        title: 'Withdraw a version',
        summary: 'withdraw a version of a plan that has not taken effect',
        done: ({ plan, version }) => `Version ${version} of ${plan} withdrawn`,
        fields: { version: ['Version', 'its number, as the list of plans gives it'] },
      },
      subcommand: { usage: 'withdraw-plan-version <plan> <version>', example: 'withdraw-plan-version bgan-3m 2' },
    },
  ),
] as const;
