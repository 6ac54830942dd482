import type { Command } from 'commander';
import type { Result } from '../core/ledger/job';
import { withExamples, withLedger } from './context';
import { type Fields, applyCommand, reportResult, showAccount, withCommandOptions } from './daily';
import { addOptionsOf } from './declared';

/**
 * A record is undone by `reverse-usage`, and anything else by `reverse-command`. The first is always tried first, so a
 * call that is repeated with its `--id` sends the same command again, and is a duplicate.
 */
async function reverse(send: (fields: Fields) => Promise<Result>, id: string, cascade: unknown): Promise<Result> {
  const asRecord = await send({ type: 'reverse-usage', usage: id });
  if (asRecord.code !== 'unknown-usage' && asRecord.code !== 'id-conflict') return asRecord;
  const asCommand = await send({ type: 'reverse-command', command: id, cascade });
  return asCommand.code === 'unknown-command' ? asRecord : asCommand;
}

export function addReverse(program: Command): void {
  const command = program
    .command('reverse <account> <id>')
    .description(
      'Undo any command or usage record, by the id that `history` shows. The account becomes as if it had never been accepted.',
    );
  withCommandOptions(addOptionsOf(command, 'reverse-command', ['reason', 'cascade'])).action(
    (account: string, id: string, { cascade, ...options }: Fields) =>
      withLedger(command, async (ledger, context) => {
        const result = await reverse(
          (fields) => applyCommand(ledger, context, { ...options, account, ...fields }),
          id,
          cascade,
        );
        await reportResult(context, result);
        await showAccount(ledger, context, result, account);
      }),
  );
  withExamples(
    command,
    'reverse sim-123 cdr-8812 --reason "network test call"',
    'reverse sim-123 load-7 --reason "the wrong voucher" --dry-run',
  );
}
