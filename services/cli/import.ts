import { type Command, InvalidArgumentError, Option } from 'commander';
import { withExamples } from './context';

function addDefault(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, field, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (field === undefined || value === undefined) throw new InvalidArgumentError('It must be like service=voice.');
  return { ...earlier, [field]: value };
}

const addTo = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .summary('import usage, accounts, PINs or payments from files')
    .description(
      'Import usage, accounts with their SIMs, PINs or payments from CSV, TSV, JSON, xlsx or gzip. Known layouts, and columns named like the fields, need no set-up; for any other, a dry run proposes a profile. Refused rows go to a rejects file, and the others go through. Importing a file again changes nothing.',
    )
    .argument('<file...>', 'files to import; - is standard input')
    .option('--dry-run', 'show how each file is understood and what it would cost, and record nothing')
    .option('--time-zone <zone>', 'of times that have no offset: UTC, +03:00, Europe/Moscow')
    .option(
      '--profile <profile>',
      'the layout, if it is not recognised: a name from `imports profiles`, or a YAML file',
    )
    .option('--country <code>', 'where numbers without a country code were dialled: RU, US; none if each has its code')
    .option('--unit <unit>', 'of quantities that have none: seconds, minutes, mm:ss, MB; may be repeated', addTo)
    .option('--id-prefix <text>', "put before each of the file's ids, where two carriers use the same ones")
    .option('--replace', 'the file re-issues an earlier one: amend what differs, and withdraw what it lacks')
    .option('--replaces <import>', 'the same, naming the earlier import')
    .option('--keep-missing', 'with --replace, keep the records that the file lacks')
    .addOption(
      new Option('--on-match <action>', 'for rows that closely match recorded usage').choices([
        'skip',
        'replace',
        'accept',
      ]),
    )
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
        'payments',
      ]),
    )
    .option('--ignore <column>', 'leave out a column that seems to matter; may be repeated', addTo)
    .addOption(new Option('--hash-rows <action>', 'for records that begin with #').choices(['skip', 'read']))
    .option('--mixed-pin-lengths', 'accept PINs that are shorter than the others')
    .option('--encoding <name>', 'if it cannot be told: windows-1251, shift_jis, gbk, ...')
    .option('--delimiter <character>', 'if it cannot be told; "tab" for a tab')
    .option('--sheet <name>', 'of a workbook that has several to import')
    .option('--rejects <file>', 'where refused rows go (default: NAME.rejects.csv beside the file)')
    .action(async (paths: string[]) => (await import('./import-run.js')).runImport(paths, command));
  withExamples(
    command,
    'import july.csv --dry-run',
    'import july.xlsx --time-zone Europe/Moscow',
    'import Master.csv.gz --time-zone UTC --country GB',
    'import july-corrected.csv --replace',
    'import pins.csv --default distributor=acme --default currency=USD',
  );
}
