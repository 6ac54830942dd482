/** The options by which a billing document is written to a file. */
import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { LedgerError } from '../../../infra/errors';

export interface FileOptions<F extends string> {
  format?: F | 'table';
  output?: string;
}

const extensionOf = (format: string): string => (format === 'ubl' ? '.xml' : `.${format}`);

export function withFileOptions(command: Command, formats: readonly string[]): Command {
  return command
    .addOption(new Option('--format <format>', "by default that of --output's name").choices(['table', ...formats]))
    .option('-o, --output <file>', `write a ${formats.map(extensionOf).join(' or ')} file`);
}

export function formatOf<F extends string>({ format, output }: FileOptions<F>, formats: readonly F[]): F | 'table' {
  const chosen = format ?? formats.find((each) => extensionOf(each) === extname(output ?? '').toLowerCase()) ?? 'table';
  if (chosen === 'pdf' && output === undefined && process.stdout.isTTY)
    throw new LedgerError('a PDF cannot be shown in a terminal: name a file with --output');
  if (chosen !== 'table' || output === undefined) return chosen;
  const names = formats.map((each) => each.toUpperCase()).join(' or ');
  throw new LedgerError(
    `--output writes ${names}: end its name with ${formats.map(extensionOf).join(' or ')}, or give one as --format`,
  );
}
