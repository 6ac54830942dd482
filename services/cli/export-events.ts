import { open, rename, rm, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import type { Sealed } from '../core/audit/sealing';
import { plural, withStore } from './audit-store';
import { contextOf, fail, withExamples } from './context';
import { type Output, printable } from './output';
import { ProgressBar } from './progress';

type Export = (write: (text: string) => Promise<unknown>) => Promise<Sealed>;

/** The file gets its name only once it is whole and on disk, so a failed run never replaces a good backup. */
async function toFile(path: string, run: Export): Promise<Sealed> {
  if ((await stat(path).catch(() => undefined))?.isFile() === false)
    throw new LedgerError(
      `${path} is not a file: give --out a file's name, or leave it out to write to standard output`,
    );
  const partial = `${path}.partial`;
  const file = await open(partial, 'w', 0o600);
  try {
    const sealed = await run((text) => file.appendFile(text));
    await file.sync();
    await file.close();
    if ('seal' in sealed) await rename(partial, path);
    return sealed;
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}

function toOutput(out: Output, run: Export): Promise<Sealed> {
  return run(async (text) => {
    await out.write(text);
    if (out.isClosed) throw new LedgerError('whatever was reading the export stopped before its end');
  });
}

export function addExportEvents(parent: Command): void {
  const events = parent
    .command('events')
    .description('write the whole log as JSON Lines: the backup, and the way to another store')
    .option('--out <file>', 'write to this file instead of standard output')
    .action(({ out: path }: { out?: string }, command: Command) =>
      withStore(command, async ({ log }, { out }) => {
        const { exportEvents } = await import('../core/audit/export.js');
        const bar = new ProgressBar('Exporting');
        const run: Export = (write) => exportEvents(log, write, bar.update).finally(() => bar.stop());
        const sealed = await (path === undefined ? toOutput(out, run) : toFile(path, run));
        if ('fault' in sealed)
          return fail(`the log is damaged, so the export is not whole: ${printable(sealed.fault.message)}`);
        if (path !== undefined && out.json) return out.record({ status: 'exported', file: path, ...sealed });
        out.note(`Exported ${plural(sealed.events, 'event')}, with the seal ${sealed.seal}.`);
        out.note('The PIN key is not among them: keep it too, and apart.');
      }),
    );
  withExamples(events, 'export events --out backup.jsonl', 'export events | gzip > backup.jsonl.gz');

  const schema = parent
    .command('schema')
    .description('print the JSON Schema of a line of `export events`')
    .action(async (_options, command: Command) => {
      const { exportSchema } = await import('../core/audit/export-schema.js');
      const { out } = contextOf(command);
      await out.lines([JSON.stringify(exportSchema(), null, out.json ? undefined : 2)]);
    });
  withExamples(schema, 'export schema > events.schema.json');
}
