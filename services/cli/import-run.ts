import { basename } from 'node:path';
import type { Command } from 'commander';
import { FileError } from '../../infra/files/file-error';
import { MAX_PIPED_BYTES, MIB } from '../../infra/files/limits';
import { readProfile, shippedProfile } from '../../infra/files/profile';
import type { FileSource } from '../../infra/files/source';
import { importFile } from '../import/import-file';
import type { ReadOptions, RowResult } from '../import/types';
import type { Ledger } from '../core/ledger/ledger';
import { type Context, fail, withLedger } from './context';
import { RejectsWriter } from './import-rejects';
import { printSummary, shortSummary } from './import-summary';
import { type InputFile, inputFile } from './input-files';
import { printable } from './output';
import { ProgressBar } from './progress';

type Flags = Omit<ReadOptions, 'profile' | 'defaults'> & {
  profile?: string;
  default?: Record<string, string>;
  dryRun?: boolean;
  rejects?: string;
};

/** A file is read twice, so what comes down a pipe is held in memory. */
async function sourceOf(file: InputFile): Promise<FileSource> {
  if (file.size > 0) return { name: file.name, path: file.name };
  const chunks: Buffer[] = [];
  for await (const chunk of file.chunks()) {
    if (file.bytesRead > MAX_PIPED_BYTES)
      throw new FileError(`${file.name} is more than ${MAX_PIPED_BYTES / MIB} MiB: give it as a file, or as gzip`);
    chunks.push(chunk);
  }
  return { name: file.name, bytes: Buffer.concat(chunks) };
}

async function importOne(
  ledger: Ledger,
  { out, sender }: Context,
  file: InputFile,
  options: ReadOptions,
  flags: Flags,
): Promise<void> {
  const rejects = new RejectsWriter(file, flags.rejects);
  const bar = new ProgressBar(printable(`${flags.dryRun ? 'Trying' : 'Importing'} ${basename(file.name)}`));
  const jsonLine = (result: RowResult): string =>
    JSON.stringify(
      result.status === 'refused'
        ? { ...result, message: `${file.name} row ${result.row}: ${result.message}` }
        : result,
    );
  let rows = 0;
  const summary = await importFile(ledger, await sourceOf(file), {
    ...options,
    sender,
    onProgress: (share) => bar.update(share, 1, `${rows.toLocaleString('en-US')} rows`),
    // A dry run leaves no file behind, unless one is asked for.
    onRejects: flags.dryRun && flags.rejects === undefined ? undefined : (text) => rejects.write(text),
    async onResults(results) {
      rows += results.length;
      if (!out.json) return;
      if (process.stdout.isTTY) bar.stop();
      await out.lines(results.map(jsonLine));
    },
  }).finally(() => {
    bar.stop();
    rejects.close();
  });

  summary.dryRun = flags.dryRun ?? false;
  if (out.json) for (const line of shortSummary(summary)) out.note(printable(line));
  else await printSummary(out, summary);
  if (rejects.outcome) out.note(printable(rejects.outcome));
  if (summary.refused.rows > 0) fail();
}

export async function runImport(paths: string[], command: Command): Promise<void> {
  const flags = command.opts<Flags>();
  const { profile: name, default: defaults, dryRun, rejects, ...settings } = flags;
  if (rejects !== undefined && paths.length > 1)
    throw new FileError('--rejects takes the rows of one file: import one at a time, or leave it out');
  const files = paths.map(inputFile);
  const profile = name === undefined ? undefined : await (/[./\\]/.test(name) ? readProfile : shippedProfile)(name);

  await withLedger(command, async (ledger, context) => {
    // One sandbox for all the files, so that usage finds the accounts of the file before it.
    const books = dryRun ? await ledger.sandbox() : ledger;
    try {
      for (const [index, file] of files.entries()) {
        if (index > 0 && !context.out.json) await context.out.lines(['']);
        await importOne(books, context, file, { ...settings, profile, defaults }, flags);
      }
    } finally {
      if (dryRun) await books.close();
    }
  });
}
