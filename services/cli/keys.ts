import { type Command, InvalidArgumentError, Option } from 'commander';
import { name as nameSchema } from '../../domain/commands/fields';
import { ROLES } from '../../domain/commands/declare';
import { Refusal } from '../../domain/refusal';
import { type KeyOrder, type KeyView, createKey, listKeys, revokeKey } from '../core/access/keys';
import { fail, withDryRun, withExamples, withLedger } from './context';
import { type Column, column, shortTime } from './output';

const KEY_COLUMNS: Column<KeyView>[] = [
  column('key', 'key'),
  column('role', 'role'),
  column('distributor', 'distributor'),
  column('name', 'name'),
  column('created (UTC)', ({ createdAt }) => shortTime(createdAt)),
  column('revoked (UTC)', ({ revokedAt }) => revokedAt && shortTime(revokedAt)),
];

function nameArgument(text: string): string {
  const problem = nameSchema.safeParse(text).error?.issues[0]?.message;
  if (problem) throw new InvalidArgumentError(`It ${problem}.`);
  return text;
}

export function addKeys(program: Command): void {
  const keys = program.command('keys').description("make, list and revoke the API's keys");
  withExamples(
    keys,
    'keys create --role producer --name "voice switch"',
    'keys create --role distributor --distributor dp-1',
    'keys revoke producer-3f9a12c4',
  );

  keys
    .command('list', { isDefault: true })
    .description('list every key, revoked ones too')
    .action((_options, command: Command) =>
      withLedger(
        command,
        async (ledger, { out }) => void (await out.table(await listKeys(ledger), KEY_COLUMNS, 'No keys.')),
      ),
    );

  withDryRun(keys.command('create'))
    .description('make a key and show its token, once')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .option('--distributor <distributor>', 'whose accounts it sees, for the role distributor', nameArgument)
    .option('--name <name>', 'whose it is, or what it is for', nameArgument)
    .action((order: KeyOrder, command: Command) =>
      withLedger(command, async (ledger, { out, sender, dryRun }) => {
        const created = await createKey(ledger, order, sender);
        if (created instanceof Refusal) return fail(created.message);
        if (dryRun) return out.record({ ...created, token: undefined });
        await out.record(created);
        if (!out.json) out.note('The token is shown only now: the ledger keeps nothing but its hash.');
      }),
    );

  withDryRun(keys.command('revoke <key>'))
    .description('stop a key from working, on running servers too')
    .action((key: string, _options, command: Command) =>
      withLedger(command, async (ledger, { out, sender }) => {
        const revoked = await revokeKey(ledger, key, sender);
        if (revoked) await out.table([revoked], KEY_COLUMNS);
        else fail('there is no such key: name it as `airledger keys` does, not by its token');
      }),
    );
}
