import type { Command } from 'commander';
import { describeLoss } from '../core/projector/losses';
import { plural, withStore } from './audit-store';
import { withExamples } from './context';
import { printable } from './output';
import { ProgressBar } from './progress';

export function addRebuild(program: Command): void {
  const rebuild = program
    .command('rebuild')
    .description('drop every read model and make it again from the log, unless the log has lost events')
    .option('--accept-loss', 'go on though events are lost for good, and record that with their last known figures')
    // Not through the ledger, which would refuse to open on the very read models that need rebuilding.
    .action(({ acceptLoss }: { acceptLoss?: boolean }, command: Command) =>
      withStore(command, async (store, { out, sender }) => {
        const { rebuildReadModels } = await import('../core/audit/rebuild.js');
        const bar = new ProgressBar('Rebuilding');
        const options = { acceptedBy: acceptLoss ? sender : undefined, progress: bar.update };
        const { events, dropped, accepted } = await rebuildReadModels(store, options).finally(() => bar.stop());
        if (out.json)
          return out.record({
            status: 'rebuilt',
            events,
            ...(dropped > 0 && { dropped }),
            ...(accepted.length > 0 && { accepted }),
          });
        await out.lines([
          ...accepted.map(({ lost, revisions }) =>
            printable(`Accepted: ${describeLoss({ stream: lost, revisions })}.`),
          ),
          `Rebuilt the read models from ${plural(events, 'event')}.`,
        ]);
        if (dropped > 0)
          out.note(
            `The log ends earlier than the old read models did: the figures of ${plural(dropped, 'later event')} were dropped. \`airledger recover\` can get them back, until the ledger is written to.`,
          );
      }),
    );
  withExamples(rebuild, 'rebuild');
}
