import type { Command } from 'commander';
import { withExamples } from './context';
import { runExport } from './export-events';

export function addBackup(program: Command): void {
  const backup = program
    .command('backup <file>')
    .description(
      'write the whole log to a file that `restore` reads, while the ledger runs; a name ending in .gz is gzipped',
    )
    .action((path: string, _options, command: Command) => runExport(command, { out: path }, path.endsWith('.gz')));
  withExamples(backup, 'backup monday.jsonl.gz');
}
