/** The shape of every command: the one source of validation, of types and of the API's description. */
import { z } from 'zod';
import * as field from './fields';
import { usageFields } from './usage';

export const MAX_PINS_PER_BATCH = 10_000;
const MAX_HOLD_SECONDS = 86_400;

const envelope = {
  id: field.name,
  at: z.string().meta({ format: 'date-time', description: 'RFC 3339 with an offset. Now, if left out.' }).optional(),
};

function command<const T extends string, S extends z.ZodRawShape>(
  type: T,
  fields: S,
): z.ZodObject<typeof envelope & { type: z.ZodLiteral<T> } & S, z.core.$strict> {
  return z.strictObject({ id: envelope.id, type: z.literal(type), at: envelope.at, ...fields }) as never;
}

const account = field.name;
const distributor = field.name;
const accountOrSim = { account: account.optional(), sim: field.sim.optional() };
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

export const commandSchemas = {
  'register-distributor': command('register-distributor', {
    distributor,
    name: field.text,
    taxRate: field.percent.optional(),
  }),
  'register-pins': command('register-pins', {
    distributor,
    amount: field.positiveAmount,
    currency: field.currency,
    pins: z
      .array(field.pin)
      .min(1, 'must list at least one PIN')
      .max(MAX_PINS_PER_BATCH, `must list at most ${MAX_PINS_PER_BATCH} PINs`),
  }),
  'void-pins': command('void-pins', { distributor, batch: field.name, reason: field.text.optional() }),
  'open-account': command('open-account', {
    account,
    plan: field.name,
    distributor,
    msisdn: field.phoneNumber.optional(),
  }),
  'attach-sim': command('attach-sim', { account, sim: field.sim }),
  'detach-sim': command('detach-sim', { account, sim: field.sim }),
  'request-activation': command('request-activation', { account }),
  activate: command('activate', { account, initialBalance: field.amount.optional() }),
  'top-up': command('top-up', {
    account,
    pin: field.pin,
    channel: z.enum(['email', 'launchpad', 'helpdesk', 'api']).optional(),
  }),
  'load-voucher': command('load-voucher', {
    account,
    vouchers,
    paymentRef: field.name.optional(),
    paid: field.amount.optional(),
  }),
  'convert-account': command('convert-account', { account, plan: field.name, vouchers }),
  'restore-number': command('restore-number', { account, fee: field.amount }),
  'rate-usage': command('rate-usage', { ...accountOrSim, ...usageFields, reservation: field.name.optional() }),
  'reverse-usage': command('reverse-usage', { account, usage: field.name, reason: field.text }),
  'adjust-balance': command('adjust-balance', { account, amount: field.signedAmount, reason: field.text }),
  suspend: command('suspend', { account }),
  resume: command('resume', { account }),
  deactivate: command('deactivate', { account }),
  'change-plan': command('change-plan', { account, plan: field.name }),
  'add-option': command('add-option', { account, option: field.name }),
  'remove-option': command('remove-option', { account, option: field.name }),
  'buy-pack': command('buy-pack', { account, pack: field.name, resource: field.name }),
  'add-capacity': command('add-capacity', { account, pack: field.name }),
  'cancel-pack': command('cancel-pack', { account, resource: field.name }),
  reserve: command('reserve', {
    ...accountOrSim,
    reservation: field.name,
    ...usageFields,
    holdSeconds: field.wholeNumber(1, MAX_HOLD_SECONDS).optional(),
  }),
  release: command('release', { ...accountOrSim, reservation: field.name }),
  'close-period': command('close-period', { account: account.optional() }),
  'set-exchange-rate': command('set-exchange-rate', {
    from: field.currency,
    to: field.currency,
    rate: field.exactDecimal({ places: 8, sign: 'positive' }),
  }),
  'issue-invoice': command('issue-invoice', { distributor, month: field.month }),
};

export type CommandType = keyof typeof commandSchemas;

/** A command as a program writes it. */
export type CommandInput = z.input<(typeof commandSchemas)[CommandType]>;

type Parsed<T extends CommandType> = Omit<z.output<(typeof commandSchemas)[T]>, 'at'>;

/** A command as the ledger keeps it: normalised, its instant held apart, and each PIN replaced by its keyed hash. */
export type Command<T extends CommandType = CommandType> = { [K in T]: Parsed<K> }[T];
