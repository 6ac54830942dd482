import { open, rename, rm, stat } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import type { Sealed } from '../core/audit/sealing';
import { plural, withStore } from './audit-store';
import { contextOf, fail, withExamples } from './context';
import { type Output, printable } from './output';
import { ProgressBar } from './progress';

type Export = (write: (text: string | Buffer) => Promise<unknown>) => Promise<Sealed>;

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
    await out.write(text.toString());
    if (out.isClosed) throw new LedgerError('whatever was reading the export stopped before its end');
  });
}

/** A reader takes the lines as they come, so the file has its name from the start. It never replaces another. */
async function toGrowingFile(path: string, run: Export): Promise<Sealed> {
  const file = await open(path, 'wx', 0o600);
  try {
    return await run((text) => file.appendFile(text).then(() => file.datasync()));
  } finally {
    await file.close();
  }
}

interface Options {
  out?: string;
  after?: string;
  follow?: boolean;
}

export function runExport(command: Command, { out: path, after, follow }: Options, gzips = false): Promise<void> {
  const followUntil = follow ? new AbortController() : undefined;
  return withStore(
    command,
    async ({ log }, { out }) => {
      const { exportEvents } = await import('../core/audit/export.js');
      const bar = new ProgressBar('Exporting');
      const options = { after, followUntil: followUntil?.signal, progress: follow ? undefined : bar.update };
      const run: Export = (write) =>
        exportEvents(log, (text) => write(gzips ? gzipSync(text) : text), options).finally(() => bar.stop());
      const sealed = await (path === undefined
        ? toOutput(out, run)
        : follow
          ? toGrowingFile(path, run)
          : toFile(path, run));
      if ('fault' in sealed)
        return fail(`the log is damaged, so the export is not whole: ${printable(sealed.fault.message)}`);
      if (path !== undefined && out.json) return out.record({ status: 'exported', file: path, ...sealed });
      const extent =
        after === undefined
          ? plural(sealed.events, 'event')
          : `what follows that seal, up to event ${sealed.events.toLocaleString('en-US')}`;
      out.note(`Exported ${extent}, with the seal ${sealed.seal}.`);
      out.note('The PIN key is not among them: keep it too, and apart.');
    },
    { onSignal: followUntil && (() => followUntil.abort()) },
  );
}

export function addExportEvents(parent: Command): void {
  const events = parent
    .command('events')
    .description('write the log as JSON Lines: the backup, and the way to another store')
    .option('--out <file>', 'write to this file instead of standard output')
    .option('--after <seal>', 'only the events after those of this seal, for `recover`')
    .option('--follow', 'go on writing events as they are recorded, until interrupted')
    .action((options: Options, command: Command) => runExport(command, options));
  withExamples(
    events,
    'export events --out backup.jsonl',
    'export events | gzip > backup.jsonl.gz',
    'export events --after "$(cat seal.txt)" --follow --out since.jsonl',
  );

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
