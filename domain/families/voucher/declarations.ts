import { z } from 'zod';
import { declareEntry } from '../../commands/declare';
import * as field from '../../commands/fields';

const vouchers = z
  .array(
    z.strictObject({
      voucher: field.name,
      count: field.wholeNumber(1, 1_000_000).optional(),
      price: field.amount.optional(),
    }),
  )
  .min(1, 'must list at least one voucher')
  .max(1000, 'must have at most 1000 entries');

function dropCountsOfOne(command: { vouchers: z.output<typeof vouchers> }): void {
  for (const voucher of command.vouchers) if (voucher.count === 1) voucher.count = undefined;
}

export const VOUCHER_COMMANDS = [
  declareEntry(
    'load-voucher',
    { vouchers, paymentRef: field.name.optional(), paid: field.amount.optional() },
    {
      event: 'vouchers-loaded',
      normalise: dropCountsOfOne,
      wording: {
        title: 'Load vouchers',
        about: 'Vouchers are invoiced when loaded, and are not refunded.',
        summary: 'load vouchers of units or validity',
        done: (load) => `Loaded ${load.vouchers.map(({ voucher, count = 1 }) => `${count} × ${voucher}`).join(', ')}`,
        fields: {
          vouchers: ['Vouchers', 'on the command line, each as VOUCHER[:COUNT][@PRICE]'],
          paymentRef: ['Payment reference', 'the payment for them'],
          paid: ['Received', 'what was received, in the currency of payment'],
        },
      },
      subcommand: {
        usage: 'load-voucher <account> <vouchers...>',
        example: 'load-voucher sim-123 iridium-600@52000 iridium-30d:2',
      },
    },
  ),
  declareEntry(
    'convert-account',
    { plan: field.name, vouchers },
    {
      event: 'account-converted',
      normalise: dropCountsOfOne,
      wording: {
        title: 'Convert',
        about: 'The account’s units and validity are forfeited, and the vouchers start it afresh.',
        summary: 'move a voucher account to another plan, afresh',
        done: ({ plan }) => `Moved to ${plan}`,
        fields: { plan: ['New plan'] },
      },
      subcommand: {
        usage: 'convert <account> <plan> <vouchers...>',
        example: 'convert sim-123 iridium-russia iridium-russia-600@30000',
      },
    },
  ),
  declareEntry(
    'restore-number',
    { fee: field.amount },
    {
      event: 'number-restored',
      wording: {
        title: 'Restore the number',
        summary: "keep a deactivated account's number for a new SIM",
        done: () => 'Number restored',
        fields: { fee: ['Fee', 'what the distributor is charged'] },
      },
      subcommand: { usage: 'restore-number <account>', example: 'restore-number sim-123 --fee 500' },
    },
  ),
] as const;
