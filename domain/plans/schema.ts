/** What every plan file has, whatever its family. A family's schema adds its own terms. */
import { z } from 'zod';
import * as field from '../commands/fields';
import { DESTINATIONS, REGIONS, TIERS } from '../commands/usage';
import { MAX_PLACES } from '../money';

export const slug = z
  .string()
  .regex(/^[a-z0-9][a-z0-9.-]{0,63}$/, 'must be lower-case letters, digits, dots and hyphens');

const rate = field.exactDecimal({ places: 8, sign: 'not-negative' });

/** One price, or where the family has two rates, one inside what the plan includes and one beyond it. */
const price = z.union([rate, z.strictObject({ inside: rate, runOn: rate })], {
  error: 'must be a rate like 1.05, or { inside: 0.56, runOn: 0.62 }',
});
export type Price = z.output<typeof price>;

export interface ServiceRates {
  /** The least quantity billed, in the service's seconds, bytes or messages. */
  minimum: number;
  /** The quantity is rounded up to a multiple of this. */
  step: number;
  /** The quantity that a rate is for: 60 seconds, 1,048,576 bytes, 1 message. */
  per: number;
  /** By destination, region, network or tier. `any` is the rate for whatever has no row of its own. */
  rates: Partial<Record<string, Price>>;
}

function service(row: z.ZodEnum | z.ZodString): z.ZodOptional<z.ZodType<ServiceRates>> {
  const quantity = (least: number): z.ZodNumber => field.wholeNumber(least, 2 ** 40);
  return z
    .strictObject({ minimum: quantity(0), step: quantity(1), per: quantity(1), rates: z.partialRecord(row, price) })
    .optional();
}

const ratingSchema = z.strictObject({
  minimumOn: z.enum(['first-part', 'every-record']),
  /** The places to which a record's cost is rounded. Absent: 2, which is no default here, so that old terms stay equal. */
  places: field.wholeNumber(0, MAX_PLACES).optional(),
  freeDestinations: z.array(z.enum(DESTINATIONS)).default(['prepaid-platform', 'voicemail-forward']),
  /** What the rows of the data rates are. */
  dataBy: z.enum(['region', 'network']).default('region'),
  voice: service(z.enum([...DESTINATIONS, 'any'])),
  isdn: service(z.enum([...DESTINATIONS, 'any'])),
  sms: service(z.enum(['any'])),
  data: service(slug),
  streaming: service(z.enum([...TIERS, 'any'])),
});

export const DATA_ROWS_BY_REGION: readonly string[] = [...REGIONS, 'any'];

function isTimeZone(zone: string): boolean {
  try {
    return zone === 'UTC' || Boolean(new Intl.DateTimeFormat('en', { timeZone: zone }));
  } catch {
    return false;
  }
}

/** Notes on settings, by their path in the file: `rating.voice.step`. A path covers everything under it. */
const notes = z.record(z.string(), field.text).default({});

export const planFields = {
  plan: slug,
  name: field.text,
  currency: field.currency,
  timeZone: z.string().refine(isTimeZone, 'must be a time zone like UTC or Asia/Tokyo').default('UTC'),
  /** The percentage of VAT that prices include. Without it they exclude tax, which is added at the distributor's rate. */
  vatIncluded: field.percent.optional(),
  /** The currency in which invoices are paid, if it is not the one that prices are in. */
  payableIn: field.currency.optional(),
  activationHours: field.wholeNumber(1, 8760).default(24),
  rating: ratingSchema,
  /** Figures that no published tariff gives. */
  assumed: notes,
  /** Readings of a published tariff where it is unclear. */
  decided: notes,
};

/** The `name` of a family in `domain/families/`. */
export type FamilyName = string;

/** One version of a plan's terms. */
export type Plan = z.output<z.ZodObject<typeof planFields>> & { family: FamilyName };
