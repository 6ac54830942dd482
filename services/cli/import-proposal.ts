/** What a dry run does with a layout that it does not know: shows a mapping, and writes it as a profile. */
import { closeSync, writeFileSync } from 'node:fs';
import { FileError } from '../../infra/files/file-error';
import { parseProfile, profileText } from '../../infra/files/profile';
import type { FileSource } from '../../infra/files/source';
import type { Ledger } from '../core/ledger/ledger';
import { importFile } from '../import/import-file';
import { proposeProfile } from '../import/proposal/propose';
import type { ReadOptions } from '../import/types';
import type { Context } from './context';
import { createBeside } from './import-rejects';
import { printSummary } from './import-summary';
import type { InputFile } from './input-files';
import { column, printable } from './output';

/** Gives what to do next. */
export async function propose(
  ledger: Ledger,
  { out, sender }: Context,
  [file, source]: [InputFile, FileSource],
  options: ReadOptions,
): Promise<string> {
  const { profile, columns, rows, questions } = await proposeProfile(ledger, source, options);
  const text = `# Proposed from the file's header and first rows. Check every line before you import with it.\n${profileText(profile)}`;
  const [path, descriptor] = createBeside(file, 'profile', 'yaml');
  writeFileSync(descriptor, text);
  closeSync(descriptor);

  const open = [...questions];
  const trial = async (): Promise<void> => {
    const summary = await importFile(ledger, source, {
      ...options,
      profile: parseProfile(text, path),
      dryRun: true,
      sender,
    });
    if (!out.json) await out.lines(['Read with that profile:', '']).then(() => printSummary(out, summary));
  };
  if (!out.json) {
    type Row = (typeof rows)[number];
    await out.table(
      rows,
      columns.map(({ name }, index) => column<Row>(printable(name), ({ cells }) => cells[index])),
    );
    await out.lines(['', ...text.split('\n').map(printable)]);
  }
  try {
    if (open.length === 0) await trial();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    open.push(error.message);
  }
  if (out.json) await out.record({ file: file.name, proposal: path, profile, questions: open });
  return [
    `A mapping is proposed in ${path}, and has not been applied.`,
    ...open,
    `Check it, then import with --profile ${path}. \`airledger imports save-profile NAME ${path}\` keeps it for the next such file.`,
  ].join(' ');
}
