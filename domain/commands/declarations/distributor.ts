/** The commands on a distributor and its stock of PINs. */
import { z } from 'zod';
import { PARTY_WORDS, TAX_CATEGORIES, partyFields } from '../../invoices/parties';
import { decimal, placesOf } from '../../money';
import { type FieldWords, declareCommand } from '../declare';
import * as field from '../fields';

export const MAX_PINS_PER_BATCH = 10_000;

const distributor = field.name;

const details = {
  taxRate: field.percent.optional(),
  ...partyFields,
  paymentDays: field.wholeNumber(0, 365).optional(),
  discount: field.percent.optional(),
  taxCategory: z.enum(TAX_CATEGORIES).optional(),
};

const DETAIL_WORDS: Record<string, FieldWords> = {
  ...PARTY_WORDS,
  taxRate: ['Tax rate (%)', 'added to prices that exclude tax'],
  paymentDays: ['Days to pay', 'from the day of issue; 30 at first'],
  discount: ['Discount (%)', "wholesale, off the plans' prices"],
  taxCategory: ['Why no tax', `at a rate of 0: ${TAX_CATEGORIES.join(', ')}`],
};

export const DISTRIBUTOR_COMMANDS = [
  declareCommand(
    'register-distributor',
    { distributor, name: field.text, ...details },
    {
      event: 'distributor-registered',
      handling: 'distributor',
      normalise(command) {
        if (command.taxRate === '0') command.taxRate = undefined;
      },
      wording: {
        title: 'Add a distributor',
        summary: 'register a distributor',
        done: ({ name }) => `Registered as ${name}`,
        fields: DETAIL_WORDS,
      },
      subcommand: {
        usage: 'add-distributor <distributor> <name>',
        example: 'add-distributor dp-1 "First Distributor" --tax-rate 10',
      },
    },
  ),
  declareCommand(
    'amend-distributor',
    { distributor, name: field.text.optional(), ...details },
    {
      event: 'distributor-amended',
      handling: 'distributor',
      check: (command) =>
        Object.entries(command).some(([name, value]) => name in DETAIL_WORDS && value !== undefined)
          ? undefined
          : `give at least one of ${Object.keys(DETAIL_WORDS).join(', ')}`,
      wording: {
        title: 'Change the details',
        summary: "change a distributor's name, address, tax or terms",
        done: () => 'Details changed',
        fields: DETAIL_WORDS,
      },
      subcommand: {
        usage: 'amend-distributor <distributor>',
        example: 'amend-distributor dp-1 --address "1 Quay Street" --country GB --payment-days 14',
      },
    },
  ),
  declareCommand(
    'register-pins',
    {
      distributor,
      amount: field.positiveAmount,
      currency: field.currency,
      pins: z
        .array(field.pin)
        .min(1, 'must list at least one PIN')
        .max(MAX_PINS_PER_BATCH, `must list at most ${MAX_PINS_PER_BATCH} PINs`),
    },
    {
      event: 'pins-registered',
      handling: 'distributor',
      check({ pins, amount, currency }) {
        const places = Math.max(2, placesOf(currency));
        if (decimal(amount).decimalPlaces() > places) return `"amount" must have at most ${places} decimal places`;
        return new Set(pins).size < pins.length ? '"pins" lists a PIN twice' : undefined;
      },
      normalise(command, hashPin) {
        command.pins = command.pins.map(hashPin).sort();
      },
      wording: {
        title: 'Register PINs',
        summary: 'register a batch of PINs, named by the id of this command',
        done: ({ amount, currency }) => `PINs of ${amount} ${currency} registered`,
        fields: { amount: ['Face value'], pins: ['PINs'] },
      },
    },
  ),
  declareCommand(
    'void-pins',
    { distributor, batch: field.name, reason: field.text.optional(), forget: field.flag },
    {
      event: 'pins-voided',
      handling: 'distributor',
      wording: {
        title: 'Void PINs',
        summary: 'void the unspent PINs of a batch',
        done: ({ batch }) => `PINs voided: ${batch}`,
        fields: { batch: ['Batch'], forget: ['Free its PINs', 'let its PINs be registered again'] },
      },
    },
  ),
] as const;
