/** The parameters that several routes share. */
import { z } from 'zod';
import { DAY_MS, isDay, readInstant, startOfDay } from '../../../domain/calendar';
import { name } from '../../../domain/commands/fields';
import { LIMITS } from '../limits';

function instant(edge: 'start' | 'end'): z.ZodType<number, string> {
  return z.string().transform((text, context) => {
    if (isDay(text)) return edge === 'start' ? startOfDay(text, 'UTC') : startOfDay(text, 'UTC') + DAY_MS - 1;
    // A plus that was not percent-encoded arrives as a space.
    const at = readInstant(text.replace(/(:\d\d(?:\.\d+)?) (\d\d:\d\d)$/, '$1+$2'));
    if (typeof at === 'number') return at;
    context.issues.push({ code: 'custom', message: 'must be a day, or a time like 2006-07-04T10:15:00Z', input: text });
    return z.NEVER;
  });
}

export const since = (what: string): z.ZodOptional<z.ZodType<number, string>> =>
  instant('start').optional().describe(`${what}: a time with an offset, or the start of a day in UTC`);

export const until = (what: string): z.ZodOptional<z.ZodType<number, string>> =>
  instant('end').optional().describe(`${what}: a time with an offset, or the end of a day in UTC`);

export const day = z.string().refine(isDay, 'must be a day like 2006-07-04').meta({ format: 'date' });

export function count(most: number, usual: number): z.ZodType<number> {
  const message = `must be a whole number from 1 to ${most}`;
  return z.coerce.number(message).int(message).min(1, message).max(most, message).default(usual);
}

const SPELLINGS = new Map<unknown, boolean>([
  ['true', true],
  ['1', true],
  ['', true],
  ['false', false],
  ['0', false],
]);

/** `?all` alone is true. */
export const flag = z.preprocess((text) => SPELLINGS.get(text) ?? text, z.boolean('must be true or false')).optional();

export const order = z.enum(['asc', 'desc']).default('asc');

export const paging = {
  cursor: z.string().max(4_096, 'must be one that this list gave').optional().describe('`next` of the page before'),
  limit: count(LIMITS.itemsPerPage, 100),
};

export const when = {
  asOf: until('As things stood then'),
  knownAt: until('From only what the ledger had recorded by then'),
};

export const someName = name.optional();
export const accountPath = z.object({ account: name });
export const distributorPath = z.object({ distributor: name });

export const eventTypes = z
  .string()
  .transform((text) => text.split(','))
  .optional()
  .describe('Types of event, separated by commas');
