import type { Command } from 'commander';
import { exportAt, plural, withStore } from './audit-store';
import { fail, withExamples } from './context';
import { printable } from './output';
import { ProgressBar } from './progress';

export function addRestore(program: Command): void {
  const restore = program
    .command('restore <file>')
    .description('fill an empty store from a file of `export events`, plain or gzipped; - is standard input')
    .action(async (path: string, _options, command: Command) => {
      const bar = new ProgressBar('Restoring');
      const file = await exportAt(path, bar);
      const { restoreEvents } = await import('../core/audit/restore.js');
      await withStore(
        command,
        async (store, { out }) => {
          const restored = await restoreEvents(store, file, bar.update).finally(() => bar.stop());
          if ('fault' in restored) return fail(`nothing was restored: ${printable(restored.fault.message)}`);
          if (out.json) return out.record({ status: 'restored', ...restored });
          const { events, seal, resumedAt } = restored;
          const resumed = resumedAt ? `, going on after the first ${resumedAt.toLocaleString('en-US')}` : '';
          await out.lines([`Restored ${plural(events, 'event')}${resumed}.`, `Seal: ${seal}`]);
          out.note('If the ledger has PINs, put its key in AIRLEDGER_PIN_KEY: no PIN works without it.');
        },
        { mayBeNew: true },
      );
    });
  withExamples(restore, 'restore backup.jsonl --db restored-data');
}
