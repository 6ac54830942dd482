import { basename } from 'node:path';
import type { Command } from 'commander';
import { FileError } from '../../infra/files/file-error';
import { MAX_PIPED_BYTES, MIB } from '../../infra/files/limits';
import { readProfile } from '../../infra/files/profile';
import type { FileSource } from '../../infra/files/source';
import { importFile } from '../import/import-file';
import { profileNamed } from '../import/profiles';
import { UnknownLayout } from '../import/stops';
import type { MatchOptions, ReadOptions, RowResult } from '../import/types';
import type { Ledger } from '../core/ledger/ledger';
import { type Context, fail, withLedger } from './context';
import { propose } from './import-proposal';
import { RejectsWriter } from './import-rejects';
import { printSummary, shortSummary } from './import-summary';
import { type InputFile, inputFile } from './input-files';
import { printable } from './output';
import { ProgressBar } from './progress';

type Flags = Omit<ReadOptions, 'profile' | 'defaults' | 'units'> &
  MatchOptions & {
    unit?: string[];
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
  [file, source]: [InputFile, FileSource],
  options: ReadOptions & MatchOptions,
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
  const summary = await importFile(ledger, source, {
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

  if (flags.dryRun) Object.assign(summary, { dryRun: true, import: undefined });
  if (out.json) for (const line of shortSummary(summary)) out.note(printable(line));
  else await printSummary(out, summary);
  if (rejects.outcome) out.note(printable(rejects.outcome));
  if (summary.refused.rows > 0) fail();
}

export async function runImport(paths: string[], command: Command): Promise<void> {
  const flags = command.opts<Flags>();
  const { profile: name, default: defaults, unit: units, dryRun, rejects, ...settings } = flags;
  if (rejects !== undefined && paths.length > 1)
    throw new FileError('--rejects takes the rows of one file: import one at a time, or leave it out');
  const files = paths.map(inputFile);
  if (settings.replaces !== undefined && paths.length > 1)
    throw new FileError('--replaces takes one file in place of one import: import one at a time');
  const written = name !== undefined && /[./\\]/.test(name) ? await readProfile(name) : undefined;

  await withLedger(command, async (ledger, context) => {
    const profile = written ?? (name === undefined ? undefined : await profileNamed(ledger, name));
    const options = { ...settings, profile, defaults, units };
    // One sandbox for all the files, so that usage finds the accounts of the file before it.
    const books = dryRun ? await ledger.sandbox() : ledger;
    try {
      for (const [index, file] of files.entries()) {
        if (index > 0 && !context.out.json) await context.out.lines(['']);
        const input: [InputFile, FileSource] = [file, await sourceOf(file)];
        try {
          await importOne(books, context, input, options, flags);
        } catch (error) {
          if (!(error instanceof UnknownLayout)) throw error;
          const next = dryRun
            ? await propose(books, context, input, options)
            : 'A --dry-run proposes a profile for it.';
          throw new FileError(`${error.message}. ${next}`);
        }
      }
    } finally {
      if (dryRun) await books.close();
    }
  });
}
