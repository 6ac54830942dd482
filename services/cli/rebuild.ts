import type { Command } from 'commander';
import { openStore } from '../../infra/store';
import { Projector } from '../core/projector/projector';
import { refuseMissingFolder } from './audit-store';
import { contextOf, withExamples } from './context';
import { ProgressBar } from './progress';

export function addRebuild(program: Command): void {
  const rebuild = program
    .command('rebuild')
    .description('drop every read model and make it again from the log')
    .action(async (_options, command: Command) => {
      const { address, out } = contextOf(command);
      refuseMissingFolder(address.db);
      // Not through the ledger, which would refuse to open on the very read models that need rebuilding.
      const { log, readDb } = await openStore(address);
      const bar = new ProgressBar('Rebuilding');
      try {
        const events = await new Projector(log, readDb).rebuild(bar.update).finally(() => bar.stop());
        await (out.json
          ? out.record({ status: 'rebuilt', events })
          : out.lines([`Rebuilt the read models from ${events.toLocaleString('en-US')} events.`]));
      } finally {
        await Promise.all([log.close(), readDb.close()]);
      }
    });
  withExamples(rebuild, 'rebuild');
}
