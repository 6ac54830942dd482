import { type Command, InvalidArgumentError, Option } from 'commander';
import { withExamples } from './context';

function addDefault(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, field, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (field === undefined || value === undefined) throw new InvalidArgumentError('It must be like service=voice.');
  return { ...earlier, [field]: value };
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .summary('import usage, accounts or PINs from CSV or xlsx files')
    .description(
      'Import usage, accounts with their SIMs, or PINs from CSV, TSV, xlsx or gzip. Columns named like the fields need no set-up. Refused rows go to a rejects file, and the others go through. Importing a file again changes nothing.',
    )
    .argument('<file...>', 'files to import; - is standard input')
    .option('--dry-run', 'show how each file is understood and what it would cost, and record nothing')
    .option('--time-zone <zone>', 'of times that have no offset: UTC, +03:00, Europe/Moscow')
    .option('--profile <profile>', 'the layout: asterisk, freeswitch, or a YAML file')
    .option('--default <field=value>', 'a value for the rows that lack it; may be repeated', addDefault)
    .addOption(
      new Option('--date-order <order>', 'of dates like 04/07/2006').choices([
        'day-first',
        'month-first',
        'year-first',
      ]),
    )
    .addOption(new Option('--decimal <mark>', 'of numbers like 1,954').choices(['point', 'comma']))
    .addOption(
      new Option('--kind <kind>', 'what the file holds, if its header does not tell').choices([
        'usage',
        'accounts',
        'pins',
      ]),
    )
    .option('--encoding <name>', 'if it cannot be told: windows-1251, shift_jis, gbk, ...')
    .option('--delimiter <character>', 'if it cannot be told; "tab" for a tab')
    .option('--sheet <name>', 'of a workbook that has several to import')
    .option('--rejects <file>', 'where refused rows go (default: NAME.rejects.csv beside the file)')
    .action(async (paths: string[]) => (await import('./import-run.js')).runImport(paths, command));
  withExamples(
    command,
    'import july.csv --dry-run',
    'import july.xlsx --time-zone Europe/Moscow',
    'import Master.csv.gz --profile asterisk --time-zone UTC',
    'import pins.csv --default distributor=acme --default currency=USD',
  );
}
