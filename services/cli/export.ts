import type { Command } from 'commander';
import { addExportEvents } from './export-events';
import { addExportJournal } from './export-journal';

/** Each adds one form of export beneath the parent command. */
const FORMS: ((parent: Command) => void)[] = [addExportEvents, addExportJournal];

export function addExport(program: Command): void {
  const parent = program.command('export').description('write the log or the books out, for auditors and backups');
  for (const add of FORMS) add(parent);
}
