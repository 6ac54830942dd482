/** What the ledger knows of one import. */
import { z } from 'zod';
import { IMPORT_KINDS, type ImportBody, talliesSchema } from '../events/imports';
import { json, text } from '../events/values';

export const importRecordSchema = z.object({
  import: text,
  file: text,
  hash: text,
  kind: z.enum(IMPORT_KINDS),
  settings: json,
  replaces: text.optional().describe('The import whose file this one re-issued'),
  sender: text,
  startedAt: text,
  status: z
    .enum(['unfinished', 'imported', 'reversing', 'partly-reversed', 'reversed'])
    .describe('`unfinished`: it is running, or was cut short'),
  ...talliesSchema.partial().shape,
  reversal: z.object({ at: text, by: text, reason: text, cascade: z.boolean() }).optional(),
});
export type ImportRecord = z.output<typeof importRecordSchema>;

/** Whether what it accepted is still in force. */
export const stands = ({ reversal }: ImportRecord): boolean => reversal === undefined;

export function foldImport(id: string, record: ImportRecord | undefined, event: ImportBody): ImportRecord | undefined {
  const { at, by } = event;
  if (event.type === 'import-started') {
    const { file, hash, kind, settings, replaces } = event;
    return { import: id, file, hash, kind, settings, replaces, sender: by, startedAt: at, status: 'unfinished' };
  }
  if (!record) return undefined;
  // An import that was reversed as it ran may have sent more rows since, which must be undone too.
  if (event.type === 'import-finished')
    return { ...record, ...event.tallies, status: stands(record) ? 'imported' : 'reversing' };
  if (event.type === 'import-reversal-started')
    return { ...record, status: 'reversing', reversal: { at, by, reason: event.reason, cascade: !!event.cascade } };
  return event.type === 'import-reversed'
    ? { ...record, status: event.incomplete ? 'partly-reversed' : 'reversed' }
    : record;
}
