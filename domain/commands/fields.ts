/** The kinds of value that commands are made of. Each reads every spelling of a value into one. */
import { z } from 'zod';
import { Decimal } from '../money';

export const MAX_NAME_LENGTH = 128;
const MAX_TEXT_LENGTH = 500;
const MAX_AMOUNT = new Decimal('1e10');

// With the `u` flag, Cs matches only half a surrogate pair, which has no UTF-8 form.
const PRINTABLE = /^[^\p{Cc}\p{Cs}]*$/u;
const TRIMMED = /^\S(.*\S)?$/s;

const printable = (maxLength: number): z.ZodString =>
  z
    .string()
    .min(1, { error: 'must not be empty', abort: true })
    .max(maxLength, { error: `must be at most ${maxLength} characters`, abort: true })
    .regex(PRINTABLE, 'must not hold control characters');

/** What an id, account, distributor or other thing is called. */
export const name = printable(MAX_NAME_LENGTH).regex(TRIMMED, 'must not start or end with a space');

export const text = printable(MAX_TEXT_LENGTH).regex(/\S/, 'must not be blank');

/** `+7 954 000-00-01` and `79540000001` are one SIM. Anything that is not a number is kept as it is. */
export function normaliseSim(sim: string): string {
  return /^\+?\d[\d -]*$/.test(sim) ? sim.replace(/\D/g, '') : sim;
}

export const sim = name.transform(normaliseSim);

export const phoneNumber = z
  .string()
  .regex(/^\+?[\d ().-]{3,40}$/, 'must be a telephone number like +79540000001')
  .transform((number) => `+${number.replace(/\D/g, '')}`);

export const dialled = z
  .string()
  .regex(/^\+?[\d ().*#-]{1,40}$/, 'must be a telephone number like +442071234567')
  .transform((number) => number.replace(/[ ().-]/g, '').replace(/^00/, '+'));

export const pin = z
  .string()
  .transform((secret) => secret.replace(/[ -]/g, '').toUpperCase())
  .pipe(z.string().regex(/^[A-Z0-9]{4,64}$/, 'must be 4 to 64 letters or digits'));

export const currency = z.string().regex(/^[A-Z]{3}$/, 'must be a currency code like USD');

export const country = z.string().regex(/^[A-Z]{2}$/, 'must be a country code like RU');

export const month = z.string().regex(/^\d{4}-(0[1-9]|1[0-2])$/, 'must be a month like 2006-09');

export function wholeNumber(min: number, max: number): z.ZodNumber {
  return z
    .number()
    .min(min, { error: min === 0 ? 'must not be negative' : `must be at least ${min}`, abort: true })
    .max(max, { error: `must be at most ${max}`, abort: true })
    .int('must be a whole number');
}

interface DecimalRules {
  places: number;
  sign: 'any' | 'not-negative' | 'positive';
}

function problemWith(spelling: string, { places, sign }: DecimalRules): string | undefined {
  if (!/^[+-]?\d{1,30}(\.\d{1,30})?$/.test(spelling)) return 'must be a decimal number like "12.50"';
  const value = new Decimal(spelling);
  if (value.decimalPlaces() > places) return `must have at most ${places} decimal places`;
  if (value.abs().gte(MAX_AMOUNT)) return `must be less than ${MAX_AMOUNT.toFixed()}`;
  if (sign !== 'any' && value.lt(0)) return 'must not be negative';
  return sign === 'positive' && value.isZero() ? 'must be more than 0' : undefined;
}

/** A decimal given as text or as a JSON number, read into its shortest spelling: `5` and `"5.00"` give `"5"`. */
export function exactDecimal(rules: DecimalRules): z.ZodType<string, string | number> {
  return z
    .union([z.string(), z.number()], { error: 'must be a decimal number like "12.50"' })
    .transform((value, context) => {
      const problem = problemWith(String(value), rules);
      if (problem === undefined) return new Decimal(value).toFixed();
      context.issues.push({ code: 'custom', message: problem, input: value });
      return z.NEVER;
    });
}

export const amount = exactDecimal({ places: 3, sign: 'not-negative' });
export const positiveAmount = exactDecimal({ places: 3, sign: 'positive' });
export const signedAmount = exactDecimal({ places: 3, sign: 'any' });
export const percent = exactDecimal({ places: 4, sign: 'not-negative' }).refine(
  (rate) => new Decimal(rate).lte(100),
  'must be a percentage from 0 to 100',
);

/** A switch that is off unless it is given. `false` is read as if it were left out. */
export const flag = z
  .boolean()
  .transform((isOn) => isOn || undefined)
  .optional();
