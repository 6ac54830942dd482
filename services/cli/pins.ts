import type { Command } from 'commander';
import { formatAmount } from '../../domain/money';
import { type PinOrder, issuePins } from '../core/ledger/issue-pins';
import { type PinBatchView, listPinBatches } from '../core/reports/distributors';
import { withDryRun, withExamples, withLedger } from './context';
import { countArgument, reportResult, sendCommand, withCommandOptions } from './daily';
import { listing } from './listing';
import { type Column, column, shortTime } from './output';

const BATCH_COLUMNS: Column<PinBatchView>[] = [
  column('distributor', 'distributor'),
  column('batch', 'batch'),
  column('amount', 'amount', 'figure'),
  column('currency', 'currency'),
  column('count', 'count', 'figure'),
  column('spent', 'spent', 'figure'),
  column('unspent', 'unspent', 'figure'),
  column('status', 'status'),
  column('registered (UTC)', ({ registeredAt }) => shortTime(registeredAt)),
];

export function addPins(program: Command): void {
  const pins = program.command('pins').description('issue, list and void batches of PINs');
  withExamples(
    pins,
    'pins issue --distributor dp-1 --amount 200 --count 50',
    'pins',
    'pins void dp-1 batch-3f9a12c4 --reason "cards lost"',
  );

  pins
    .command('list', { isDefault: true })
    .description('list batches, with how many PINs of each are spent')
    .option('--distributor <distributor>', "only this distributor's")
    .action(listing(listPinBatches, BATCH_COLUMNS, 'No PIN batches'));

  withDryRun(pins.command('issue'))
    .description('make a batch of PINs and show them, once')
    .requiredOption('--distributor <distributor>', 'whose accounts they work on')
    .requiredOption('--amount <amount>', 'the face value of each')
    .option('--currency <currency>', 'its currency', 'USD')
    .option('--count <count>', 'how many', countArgument, 1)
    .option('--batch <batch>', 'a name for the batch')
    .action(({ dryRun: _, ...order }: PinOrder & { dryRun?: true }, command: Command) =>
      withLedger(command, async (ledger, context) => {
        const { pins: issued, ...result } = await issuePins(ledger, order, context.sender);
        if (result.status !== 'accepted' || context.dryRun) return reportResult(context, result);
        const { distributor, currency } = order;
        const rows = issued.map((pin) => ({
          pin,
          amount: formatAmount(String(order.amount), currency),
          currency,
          distributor,
          batch: result.id,
        }));
        await context.out.table(rows, [
          column('pin', 'pin'),
          column('amount', 'amount', 'figure'),
          column('currency', 'currency'),
          column('batch', 'batch'),
        ]);
        context.out.note('These PINs are shown only now: the ledger keeps nothing but their keyed hashes.');
      }),
    );

  withCommandOptions(pins.command('void <distributor> <batch>'))
    .description("make a batch's unspent PINs worthless")
    .option('--reason <text>', 'why')
    .action((distributor: string, batch: string, options: object, command: Command) =>
      withLedger(
        command,
        async (ledger, context) =>
          void (await sendCommand(ledger, context, { ...options, type: 'void-pins', distributor, batch })),
      ),
    );
}
