/** Every reason for which a command is refused. Programs rely on these names. */
export const REFUSAL_CODES = [
  'invalid-command',
  'id-conflict',
  'future-dated',
  'backdated',
  'unknown-account',
  'unknown-plan',
  'unknown-distributor',
  'unknown-sim',
  'unknown-usage',
  'unknown-batch',
  'unknown-reservation',
  'account-damaged',
  'dismissed',
  'account-exists',
  'distributor-exists',
  'wrong-status',
  'not-on-plan',
  'invalid-plan',
  'plan-retired',
  'unknown-import',
  'unknown-profile',
  'sim-in-use',
  'already-reversed',
  'unknown-command',
  'not-reversible',
  'has-dependents',
  'before-opening',
  'no-rate',
  'unknown-destination',
  'ambiguous-destination',
  'invalid-pin',
  'pin-used',
  'pin-not-allowed',
  'pin-exists',
  'insufficient-funds',
  'barred',
  'cap-reached',

  'voucher-not-allowed',
  'price-required',
  'payment-required',
  'invalid-first-load',
  'too-many-vouchers',
  'balance-limit',
  'invalid-msisdn',
  'unknown-option',
  'unknown-pack',
  'unknown-resource',
  'resource-exists',
  'no-pack',

  'month-running',
  'already-issued',
  'no-exchange-rate',
  'nothing-to-invoice',
  'unknown-invoice',
  'already-voided',
  'unknown-payment',
  'payment-exists',

  'forbidden',
  'rate-limited',
] as const;

export type RefusalCode = (typeof REFUSAL_CODES)[number];

/** A refusal is an answer, never thrown: exceptions are for bugs and outages. */
export class Refusal {
  constructor(
    readonly code: RefusalCode,
    readonly message: string,
  ) {}
}

/** What the sender of an accepted command should know. */
export interface Warning {
  code: string;
  message: string;
}

/** Stops a batch before it is written when the ledger's own reasoning has gone wrong. */
export function invariant(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(`broken invariant: ${message}`);
}
