import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import type { KafkaSettings } from '../../infra/kafka/settings';
import { openLog } from '../../infra/store';
import type { Recovered, Source } from '../core/audit/recover';
import type { Missing } from '../core/audit/recovery-report';
import { exportAt, plural, refuseMissingFolder, withStore } from './audit-store';
import { fail, withExamples } from './context';
import { addConnectionOptions } from './kafka-options';
import { type Output, printable } from './output';
import { ProgressBar } from './progress';

type Options = Partial<KafkaSettings> & { fromDb?: string };

const MAX_NAMED = 20;

function listed(items: readonly string[]): string {
  const more = items.length > MAX_NAMED ? `, and ${items.length - MAX_NAMED} more (see --json)` : '';
  return items.length === 0 ? 'none' : `${items.slice(0, MAX_NAMED).join(', ')}${more}`;
}

function missingText({ stream, lost, unused, commands }: Missing): string {
  const range = ([first, last]: [number, number]): string =>
    first === last ? `event ${first}` : `events ${first} to ${last}`;
  const why = lost ? `no sound copy of ${range(lost)}` : 'the store has been written to since it was restored';
  return `  ${stream}: ${why}, so ${range(unused)} could not be used${commands.length > 0 ? `. Send again: ${listed(commands)}` : ''}`;
}

async function show(out: Output, recovered: Recovered): Promise<void> {
  const { events, seal, breaks, missing, dropped, check } = recovered;
  const isWhole = breaks + missing.length + dropped === 0;
  if (!isWhole) fail('some events could not be recovered');
  if (out.json) return out.record({ status: isWhole ? 'recovered' : 'incomplete', ...recovered });
  const lines = [
    `Recovered ${plural(recovered.recovered, 'event')}. The log now has ${plural(events, 'event')}.`,
    `Seal: ${seal}`,
    ...(breaks > 0
      ? [`The copies break off ${plural(breaks, 'time')}: events are missing there. Run \`airledger verify\`.`]
      : []),
    ...(dropped > 0 ? [`The old read models had seen ${plural(dropped, 'event')} of which there was no copy.`] : []),
    ...missing.slice(0, MAX_NAMED).map(missingText),
    ...(missing.length > MAX_NAMED ? [`  and ${plural(missing.length - MAX_NAMED, 'more stream')} (see --json)`] : []),
    '',
    `The last event was recorded at ${check.reaches ?? 'no time'}. If the ledger ran on after that${isWhole ? '' : ', and for what is missing'}, check:`,
    `  keys that may have been revoked: ${listed(check.keys.map(({ key, role }) => `${key} (${role})`))}`,
    `  PINs that may have been spent: ${listed(check.pinBatches.map(({ distributor, batch, unspent }) => `${unspent} of ${distributor}'s ${batch}`))}`,
    `  invoices that may have been sent: from number ${check.nextInvoiceNumber}, which is the next to be issued`,
  ];
  await out.lines(lines.map(printable));
}

export function addRecover(program: Command): void {
  const recover = program
    .command('recover [files...]')
    .description('bring a restored store up to date, from later exports, the events topic or a damaged store')
    .option('--from-db <place>', 'also take what is left in this store');
  addConnectionOptions(recover, { required: false }).action(
    async (paths: string[], options: Options, command: Command) => {
      const { fromDb, brokers } = options;
      if (paths.length === 0 && fromDb === undefined && brokers === undefined)
        throw new LedgerError('say where the later events are: files of `export events`, --brokers or --from-db');
      if (fromDb !== undefined) refuseMissingFolder(fromDb);
      const bar = new ProgressBar('Recovering');
      const { recoverEvents } = await import('../core/audit/recover.js');
      const { eventsInExport, eventsInLog } = await import('../core/audit/recovery-sources.js');
      await withStore(
        command,
        async (store, { out }) => {
          const old = fromDb === undefined ? undefined : await openLog(fromDb);
          try {
            const sources: Source[] = old ? [eventsInLog(old)] : [];
            for (const path of paths) sources.push(eventsInExport(await exportAt(path, bar)));
            if (brokers !== undefined)
              sources.push((await import('../kafka/events-on-topic.js')).eventsOnTopic(options as KafkaSettings));
            await show(out, await recoverEvents(store, sources, bar.update).finally(() => bar.stop()));
          } finally {
            await old?.close();
          }
        },
        { mayBeNew: true },
      );
    },
  );
  withExamples(recover, 'recover --brokers kafka-1:9092', 'recover since-monday.jsonl since-tuesday.jsonl');
}
