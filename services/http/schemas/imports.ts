import { z } from 'zod';
import { IMPORT_KINDS, tallySchema as tally } from '../../../domain/events/imports';
import { importRecordSchema } from '../../../domain/imports/record';
import { preview } from './commands';
import { amount, result, text, whole } from './common';

export const importSummary = z
  .object({
    import: text.optional().describe('Its id. A dry run has none'),
    file: text,
    dryRun: z.boolean(),
    understood: z.object({
      kind: z.enum(IMPORT_KINDS),
      recognised: text.optional().describe('The known layout or saved profile that the file has'),
      format: z.enum(['text', 'xlsx', 'json']),
      gzip: z.boolean().optional(),
      encoding: text.nullable().optional(),
      delimiter: text.optional(),
      sheet: text.optional(),
      headerRow: whole.nullable(),
      fields: z.record(text, text).describe('Where each field comes from, in words'),
      ignoredColumns: z.array(text),
      timeZone: text.optional(),
      country: text.optional(),
      dateOrder: text.optional(),
      decimal: text.optional(),
      sample: z.array(z.object({ row: whole, values: z.record(text, z.union([text, z.number()])) })),
    }),
    read: tally.describe('Always accepted + duplicate + refused'),
    accepted: tally,
    duplicate: tally,
    refused: tally,
    replaced: z
      .object({ import: text.optional(), amended: whole, withdrawn: whole })
      .optional()
      .describe('Of a re-issued file: the import that it replaces, and the records amended and withdrawn'),
    skipped: z.record(text, whole).describe('Rows that are no records, by reason'),
    refusedByCode: z.record(text, whole),
    refusals: z.array(result.extend({ row: whole })).describe('The first of them'),
    notes: z.array(text),
  })
  .meta({ id: 'ImportSummary' });

export const importRecord = importRecordSchema.meta({ id: 'Import' });

export const importReversal = z
  .object({
    import: text,
    file: text,
    reversed: z.record(text, whole).describe('How many commands, by type'),
    restored: whole.describe('Usage records whose earlier version stands again'),
    dependents: whole.describe('Later commands that `cascade` reversed'),
    dismissed: whole.describe('Items that left suspense'),
    amounts: z.record(text, amount).describe('What the reversed usage cost at its rates, less the restored usage'),
    refusals: z.array(z.object({ owner: text, command: text, code: text, message: text })),
    preview: preview.optional(),
  })
  .meta({ id: 'ImportReversal' });

export const profile = z.record(text, z.unknown()).describe('A profile, with the keys that its YAML file has');

export const namedProfile = z
  .object({ name: text, title: text, profile, savedAt: text.optional(), savedBy: text.optional() })
  .meta({ id: 'ImportProfile' });

export const proposal = z
  .object({
    profile,
    columns: z.array(
      z.object({ name: text, title: text, words: z.array(text).describe('Its values, if they are few') }),
    ),
    rows: z.array(z.object({ row: whole, cells: z.array(text) })),
    questions: z.array(text).describe('What the file cannot tell'),
    choices: z.object({
      fields: z.array(text),
      units: z.record(text, z.array(text)),
      words: z.record(text, z.array(text)),
    }),
  })
  .meta({ id: 'ImportProposal' });
