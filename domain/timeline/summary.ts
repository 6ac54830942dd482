/** An account in its family's own words. The dashboard draws it, and so needs to know no family's fields. */
import { z } from 'zod';
import type { Amount, Unit } from '../money';
import { text } from '../view-values';

const tone = z.enum(['good', 'warn']).optional();

const figure = z
  .object({
    label: text,
    kind: z.enum(['amount', 'day', 'text']),
    value: text.nullable().describe('Null where it does not apply now'),
    unit: text.optional().describe('Of an amount'),
    note: text.optional(),
    tone,
  })
  .meta({ id: 'Figure' });

const fact = z.object({ label: text, value: text, note: text.optional() });

const meter = z.object({
  label: text,
  used: z.number().describe('This and `of` only size the bar'),
  of: z.number(),
  figures: text,
  note: text.optional(),
  tone,
});

const panel = z.object({
  title: text,
  about: text.optional(),
  meters: z.array(meter).optional(),
  facts: z.array(fact).optional(),
});

export const accountSummary = z
  .object({
    funds: figure.describe('What it has left to use'),
    keyDate: figure.describe('The date that matters most to it now'),
    figures: z.array(figure).describe('What a caller asks about'),
    panels: z.array(panel).describe('How far it has come towards its limits, and what it holds'),
    details: z.array(fact),
    usageIn: z.enum(['cost', 'bytes']).describe('What its usage is best counted in'),
  })
  .meta({ id: 'AccountSummary', description: 'For people to read. Its words and layout may change.' });

export type AccountSummary = z.infer<typeof accountSummary>;
export type Figure = z.infer<typeof figure>;
export type Fact = z.infer<typeof fact>;
export type Meter = z.infer<typeof meter>;
export type Panel = z.infer<typeof panel>;

/** A family's view of an account, with the fields of every account that a summary may need. */
export type Summarised<View = unknown> = View & {
  asOf: string;
  currency: string;
  unit: Unit;
  sims: number;
  activationDueAt: string | null;
  available?: Amount;
  simCaps?: { sim: string; bytes: number }[];
};
