/** The commands of billing. */
import { declareCommand } from '../commands/declare';
import * as field from '../commands/fields';

export const INVOICE_COMMANDS = [
  declareCommand(
    'set-exchange-rate',
    { from: field.currency, to: field.currency, rate: field.exactDecimal({ places: 8, sign: 'positive' }) },
    {
      event: 'exchange-rate-set',
      handling: 'ledger',
      check: ({ from, to }) => (from === to ? '"from" and "to" must be different currencies' : undefined),
      wording: {
        title: 'Set an exchange rate',
        summary: "set a day's exchange rate",
        done: ({ from, to, rate }) => `1 ${from} set at ${rate} ${to}`,
        fields: { from: ['From currency'], to: ['To currency'], rate: ['Rate'] },
      },
      subcommand: { usage: 'set-exchange-rate <from> <to> <rate>', example: 'set-exchange-rate USD RUB 92.5012' },
    },
  ),
  declareCommand(
    'issue-invoice',
    { distributor: field.name, month: field.month },
    {
      event: 'invoices-issued',
      handling: 'distributor',
      wording: {
        title: 'Issue invoices',
        summary: "issue a distributor's invoices for a month",
        done: ({ month }) => `Invoices issued for ${month}`,
      },
    },
  ),
] as const;
