/** The commands on a distributor and its stock of PINs. */
import { z } from 'zod';
import { declareCommand } from '../declare';
import * as field from '../fields';

export const MAX_PINS_PER_BATCH = 10_000;

const distributor = field.name;

export const DISTRIBUTOR_COMMANDS = [
  declareCommand(
    'register-distributor',
    { distributor, name: field.text, taxRate: field.percent.optional() },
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
        fields: { name: ['Name'], taxRate: ['Tax rate (%)', 'added to prices that exclude tax'] },
      },
      subcommand: {
        usage: 'add-distributor <distributor> <name>',
        example: 'add-distributor dp-1 "First Distributor" --tax-rate 10',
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
      check: ({ pins }) => (new Set(pins).size < pins.length ? '"pins" lists a PIN twice' : undefined),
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
    { distributor, batch: field.name, reason: field.text.optional() },
    {
      event: 'pins-voided',
      handling: 'distributor',
      wording: {
        title: 'Void PINs',
        summary: 'void the unspent PINs of a batch',
        done: ({ batch }) => `PINs voided: ${batch}`,
        fields: { batch: ['Batch'] },
      },
    },
  ),
] as const;
