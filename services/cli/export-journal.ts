import type { Command } from 'commander';
import { unknownDistributor } from '../../domain/distributor';
import { isDistributor } from '../core/reports/distributors';
import { fail, withExamples, withLedger } from './context';
import { printable } from './output';
import { writeOut } from './output-file';

export function addExportJournal(parent: Command): void {
  const journal = parent
    .command('journal')
    .description("write double-entry books in hledger's format")
    .option('--distributor <distributor>', "only this distributor's")
    .option('-o, --output <file>', 'write a file instead of standard output')
    .action(({ distributor, output }: { distributor?: string; output?: string }, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        const { journalOf } = await import('../core/reports/journal/journal.js');
        const db = await ledger.current();
        if (distributor !== undefined && !(await isDistributor(ledger, distributor)))
          return fail(printable(unknownDistributor(distributor).message));
        await db.snapshot((snapshot) => writeOut(out, output, journalOf(ledger, snapshot, { distributor })));
      }),
    );
  withExamples(journal, 'export journal -o books.journal', 'export journal | hledger -f - balance revenues --monthly');
}
