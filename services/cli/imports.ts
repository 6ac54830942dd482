import { type Command, InvalidArgumentError } from 'commander';
import { text as textSchema } from '../../domain/commands/fields';
import type { ImportRecord } from '../../domain/imports/record';
import { Refusal } from '../../domain/refusal';
import { counted } from '../../domain/words';
import { profileText, readProfile } from '../../infra/files/profile';
import { removeProfile } from '../core/ledger/imports/profiles';
import { findImport, unknownImport } from '../core/ledger/imports/records';
import { type ImportReversal, reverseImport } from '../core/ledger/imports/reversal';
import { listImports } from '../core/reports/imports/list';
import { keepProfile, listProfiles, profileNamed } from '../import/profiles';
import { fail, withDryRun, withExamples, withLedger } from './context';
import { amountsText, printTallies } from './import-summary';
import { type Column, column, printable, shortTime } from './output';

const COLUMNS: Column<ImportRecord>[] = [
  column('import', 'import'),
  column('file', 'file'),
  column('holds', 'kind'),
  column('started (UTC)', ({ startedAt }) => shortTime(startedAt)),
  column('sender', 'sender'),
  column('status', 'status'),
  column('accepted', ({ accepted }) => accepted?.rows, 'figure'),
  column('duplicate', ({ duplicate }) => duplicate?.rows, 'figure'),
  column('refused', ({ refused }) => refused?.rows, 'figure'),
  column('amount', ({ accepted }) => accepted && amountsText(accepted), 'figure'),
];

function reasonArgument(text: string): string {
  const problem = textSchema.safeParse(text).error?.issues[0]?.message;
  if (problem) throw new InvalidArgumentError(`It ${problem}.`);
  return text;
}

function reversalLines(reversal: ImportReversal, isDryRun: boolean): string[] {
  const { reversed, restored, dependents, dismissed, refusals } = reversal;
  const done = [
    ...Object.entries(reversed).map(([type, count]) => `${count} ${type} reversed`),
    ...(dependents > 0 ? [`${counted(dependents, 'later command')} reversed`] : []),
    ...(restored > 0 ? [`${counted(restored, 'earlier record')} in force again`] : []),
    ...(dismissed > 0 ? [`${counted(dismissed, 'item')} out of suspense`] : []),
  ];
  const cost = amountsText(reversal) && ` (${amountsText(reversal)} of usage)`;
  return [
    ...refusals.map(({ owner, command, message }) => `"${command}" of "${owner}" could not be reversed: ${message}`),
    `${isDryRun ? 'Undoing' : 'Undid'} import ${reversal.import} of ${reversal.file}: ${done.join(', ') || 'nothing of it was in force'}${cost}.`,
  ];
}

function addProfileCommands(imports: Command): void {
  imports
    .command('profiles [name]')
    .description('list the shipped and saved profiles, or print one as YAML')
    .action((name: string | undefined, _options, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        if (name !== undefined) {
          const profile = await profileNamed(ledger, name);
          return out.json ? out.record(profile) : out.write(profileText(profile));
        }
        const profiles = await listProfiles(ledger);
        type Row = (typeof profiles)[number];
        await out.table(profiles, [
          column<Row>('name', 'name'),
          column<Row>('holds', ({ profile }) => profile.kind ?? 'usage'),
          column<Row>('saved (UTC)', ({ savedAt }) => (savedAt ? shortTime(savedAt) : 'shipped')),
          column<Row>('by', 'savedBy'),
        ]);
      }),
    );

  withDryRun(imports.command('save-profile <name> <file>'))
    .description('keep a YAML profile in the ledger; a file with its `columns` is then read by it')
    .action((name: string, path: string, _options, command: Command) =>
      withLedger(command, async (ledger, { out, sender }) => {
        const profile = await readProfile(path);
        await keepProfile(ledger, name, profile, sender);
        await out.record({
          name,
          used: profile.columns ? 'for any file with its columns' : 'with --profile, as it lists no columns',
        });
      }),
    );

  withDryRun(imports.command('remove-profile <name>'))
    .description('forget a saved profile')
    .action((name: string, _options, command: Command) =>
      withLedger(command, async (ledger, { out, sender }) => {
        const refusal = await removeProfile(ledger, name, sender);
        return refusal ? fail(printable(refusal.message)) : out.record({ removed: name });
      }),
    );
}

export function addImports(program: Command): void {
  const imports = program.command('imports').description('list imports, undo one, and keep profiles');
  withExamples(
    imports,
    'imports',
    'imports reverse 20260704-3f9a12c4 --reason "wrong time zone" --dry-run',
    'imports save-profile northlink july.profile.yaml',
  );

  imports
    .command('list', { isDefault: true })
    .description('list every import, oldest first')
    .action((_options, command: Command) =>
      withLedger(
        command,
        async (ledger, { out }) => void (await out.table(listImports(ledger), COLUMNS, 'No imports.')),
      ),
    );

  imports
    .command('show <import>')
    .description("show an import's hash, settings and totals")
    .action((id: string, _options, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        const record = await findImport(ledger, id);
        if (!record) return fail(printable(unknownImport(id).message));
        if (out.json) return out.record(record);
        const { read, accepted, duplicate, refused, settings, ...rest } = record;
        const given = Object.entries(settings).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
        await out.record({ ...rest, settings: given });
        if (read && accepted && duplicate && refused)
          await printTallies(out, { read, accepted, duplicate, refused }, record.kind);
      }),
    );

  withDryRun(imports.command('reverse <import>'))
    .description('undo all that an import accepted, so that its file can be imported again')
    .option('--reason <text>', 'recorded with each reversal', reasonArgument)
    .option('--cascade', 'also reverse later commands that depend on its accounts')
    .action((id: string, order: { reason?: string; cascade?: boolean }, command: Command) =>
      withLedger(command, async (ledger, { out, sender, dryRun }) => {
        const reversal = await reverseImport(ledger, id, order, sender);
        if (reversal instanceof Refusal) return fail(printable(`refused (${reversal.code}): ${reversal.message}`));
        await (out.json ? out.record(reversal) : out.lines(reversalLines(reversal, Boolean(dryRun)).map(printable)));
        if (reversal.refusals.length > 0) fail();
      }),
    );

  addProfileCommands(imports);
}
