/** The commands of an account's life that are not one family's own. */
import { z } from 'zod';
import { bytesText } from '../../words';
import { declareCommand, declareEntry, replacementFields } from '../declare';
import * as field from '../fields';

export const ACCOUNT_COMMANDS = [
  declareCommand(
    'open-account',
    {
      account: field.name,
      plan: field.name,
      distributor: field.name,
      msisdn: field.phoneNumber.optional(),
      ...replacementFields,
    },
    {
      event: 'account-opened',
      handling: 'opening',
      wording: {
        title: 'Open an account',
        summary: 'open an idle account',
        done: ({ plan }) => `Opened on ${plan}`,
        fields: { distributor: ['Distributor', 'who is invoiced for it'], msisdn: ['Number', 'its telephone number'] },
      },
      subcommand: { usage: 'open <account>', example: 'open sim-123 --plan bgan-prepay-4m --distributor dp-1' },
    },
  ),
  declareEntry(
    'attach-sim',
    { sim: field.sim },
    {
      event: 'sim-attached',
      claims: 'sim',
      wording: {
        title: 'Attach a SIM',
        summary: 'let usage name the account by an ICCID, IMSI or number',
        done: ({ sim }) => `SIM attached: ${sim}`,
      },
      subcommand: { usage: 'attach-sim <account> <sim>', example: 'attach-sim sim-123 8988211000000123456' },
    },
  ),
  declareEntry(
    'detach-sim',
    { sim: field.sim },
    {
      event: 'sim-detached',
      wording: {
        title: 'Detach a SIM',
        summary: 'take a SIM off an account',
        done: ({ sim }) => `SIM detached: ${sim}`,
      },
      subcommand: { usage: 'detach-sim <account> <sim>', example: 'detach-sim sim-123 8988211000000123456' },
    },
  ),
  declareEntry(
    'request-activation',
    {},
    {
      event: 'activation-requested',
      wording: {
        title: 'Request activation',
        summary: 'note that activation is due within 24 hours',
        done: () => 'Activation requested',
      },
      subcommand: { usage: 'request-activation <account>', example: 'request-activation sim-123' },
    },
  ),
  declareEntry(
    'activate',
    { initialBalance: field.amount.optional() },
    {
      event: 'activated',
      roles: ['distributor'],
      operatorFields: ['initialBalance'],
      wording: {
        title: 'Activate',
        about: 'Starts the account, and charges its plan’s activation fee.',
        summary: 'activate an idle account',
        done: () => 'Activated',
        fields: { initialBalance: ['Initial balance', 'start with this balance instead of the start-up PIN'] },
      },
      subcommand: { usage: 'activate <account>', example: 'activate sim-123' },
    },
  ),
  declareEntry(
    'adjust-balance',
    { amount: field.signedAmount, reason: field.text, borneBy: z.enum(['distributor', 'operator']).optional() },
    {
      event: 'balance-adjusted',
      check: ({ amount }) => (amount === '0' ? '"amount" must not be 0' : undefined),
      normalise(command) {
        if (command.borneBy === 'distributor') command.borneBy = undefined;
      },
      wording: {
        title: 'Adjust the balance',
        about: 'An adjustment has no invoice line of its own, and counts towards no minimum.',
        summary: 'add to a balance, or take from it',
        done: ({ reason }) => `Adjusted: ${reason}`,
        fields: {
          amount: ['Amount', 'negative to take from the balance'],
          borneBy: [
            'Borne by',
            'operator: offset on the invoice. Otherwise the distributor pays for it as it is used or lost',
          ],
        },
      },
      subcommand: { usage: 'adjust <account> <amount>', example: 'adjust sim-123 -12.50 --reason "credited twice"' },
    },
  ),
  declareEntry(
    'suspend',
    {},
    {
      event: 'suspended',
      wording: {
        title: 'Suspend',
        about: 'Service is barred until it is resumed. Periods, validity and fees run on.',
        summary: 'bar service; the calendar runs on',
        done: () => 'Suspended',
      },
      subcommand: { usage: 'suspend <account>', example: 'suspend sim-123' },
    },
  ),
  declareEntry(
    'resume',
    {},
    {
      event: 'resumed',
      wording: { title: 'Resume', summary: 'lift a suspension', done: () => 'Resumed' },
      subcommand: { usage: 'resume <account>', example: 'resume sim-123' },
    },
  ),
  declareEntry(
    'deactivate',
    {},
    {
      event: 'deactivated',
      wording: {
        title: 'Deactivate',
        about: 'Closes the account for good. To bar service for a while, suspend it instead.',
        summary: 'close an account for good',
        done: () => 'Deactivated',
      },
      subcommand: { usage: 'deactivate <account>', example: 'deactivate sim-123' },
    },
  ),
  declareEntry(
    'add-option',
    { option: field.name },
    {
      event: 'option-added',
      wording: {
        title: 'Add an option',
        summary: 'turn an option on',
        done: ({ option }) => `Option added: ${option}`,
      },
      subcommand: { usage: 'add-option <account> <option>', example: 'add-option sim-123 static-ip' },
    },
  ),
  declareEntry(
    'remove-option',
    { option: field.name },
    {
      event: 'option-removed',
      wording: {
        title: 'Remove an option',
        summary: 'turn an option off',
        done: ({ option }) => `Option removed: ${option}`,
      },
      subcommand: { usage: 'remove-option <account> <option>', example: 'remove-option sim-123 static-ip' },
    },
  ),
  declareEntry(
    'transfer-account',
    { distributor: field.name },
    {
      event: 'account-transferred',
      wording: {
        title: 'Transfer',
        summary: 'move an account to another distributor',
        about:
          'Charges that arose before then stay with the present distributor, whose keys keep sight of those alone.',
        done: ({ distributor }) => `Transferred to ${distributor}`,
        fields: { distributor: ['New distributor'] },
      },
      subcommand: { usage: 'transfer <account> <distributor>', example: 'transfer sim-123 dp-2 --at 2026-08-01' },
    },
  ),
  declareEntry(
    'set-cap',
    { amount: field.amount.optional(), sim: field.sim.optional(), bytes: field.wholeNumber(0, 2 ** 44).optional() },
    {
      event: 'cap-set',
      check({ amount, sim, bytes }) {
        if (sim === undefined)
          return bytes === undefined ? undefined : '"sim" is missing: a cap in bytes is on one SIM';
        return amount === undefined ? undefined : 'a SIM\'s cap is in "bytes", and an "amount" is the whole account\'s';
      },
      wording: {
        title: 'Set a cap',
        summary: "cap an account's monthly spending, or one SIM's monthly bytes; with no figure, lift the cap",
        about:
          'Beyond a cap nothing more is granted. Usage that comes all the same is still charged. Leave the figure empty to lift the cap.',
        done({ amount, sim, bytes }) {
          const figure = bytes === undefined ? amount : bytesText(bytes);
          return `${sim === undefined ? 'Spending cap' : `Cap on SIM ${sim}`} ${figure === undefined ? 'lifted' : `set at ${figure} a month`}`;
        },
        fields: {
          amount: ['Monthly cap', 'on usage billed beyond the allowance or capacity'],
          sim: ['SIM', 'cap this SIM instead of the account'],
          bytes: ['Bytes a month', "the SIM's cap"],
        },
      },
      subcommand: { usage: 'set-cap <account>', example: 'set-cap fleet --sim 8981100000000000001 --bytes 1073741824' },
    },
  ),
  declareCommand(
    'close-period',
    { account: field.name.optional() },
    {
      event: 'period-closed',
      handling: 'close',
      wording: {
        title: 'Close a period',
        summary: 'fire the calendar rules that are due, on one account or all',
        done: () => 'Period closed',
      },
      subcommand: { usage: 'close-period [account]', example: 'close-period --at 2006-10-01' },
    },
  ),
] as const;
