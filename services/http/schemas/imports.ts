import { z } from 'zod';
import { amount, result, text, whole } from './common';

const tally = z.object({ rows: whole, seconds: whole, bytes: whole, messages: whole, amounts: z.record(text, amount) });

export const importSummary = z
  .object({
    file: text,
    dryRun: z.boolean(),
    understood: z.object({
      kind: z.enum(['usage', 'accounts', 'pins']),
      format: z.enum(['text', 'xlsx']),
      gzip: z.boolean().optional(),
      encoding: text.nullable().optional(),
      delimiter: text.optional(),
      sheet: text.optional(),
      headerRow: whole.nullable(),
      fields: z.record(text, text).describe('Where each field comes from, in words'),
      ignoredColumns: z.array(text),
      timeZone: text.optional(),
      dateOrder: text.optional(),
      decimal: text.optional(),
      sample: z.array(z.object({ row: whole, values: z.record(text, z.union([text, z.number()])) })),
    }),
    read: tally.describe('Always accepted + duplicate + refused'),
    accepted: tally,
    duplicate: tally,
    refused: tally,
    skipped: z.record(text, whole).describe('Rows that are no records, by reason'),
    refusedByCode: z.record(text, whole),
    refusals: z.array(result.extend({ row: whole })).describe('The first of them'),
    notes: z.array(text),
  })
  .meta({ id: 'ImportSummary' });
