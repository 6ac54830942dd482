import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Instant, type Month, isDay, startOfDay } from '../../domain/calendar';
import { Refusal } from '../../domain/refusal';
import { CHARGE_KINDS, type ChargeKind } from '../../domain/timeline/outcome';
import type { Explanation, WriteOffName } from '../core/reports/explain/explain';
import type { LineExplanation } from '../core/reports/invoices/explain-line';
import type { Ledger } from '../core/ledger/ledger';
import { accountKnownAt } from '../core/reports/statement-source';
import { listWriteOffs } from '../core/reports/write-offs';
import { monthArgument } from './charges';
import { fail, instantArgument, withExamples, withLedger } from './context';
import { entryText, lineText } from './explain-text';
import { printable } from './output';

interface Options {
  event?: number;
  writeOff?: true | WriteOffName;
  invoice?: number;
  line?: number;
  month?: Month;
  kind?: ChargeKind;
  from?: number;
  knownAt?: Instant;
}

/** What was asked for, or why there is nothing. */
type Found = Promise<(Explanation | LineExplanation)[] | string>;

const MAX_DAYS_NAMED = 5;

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function spanArgument(text: string): WriteOffName {
  const through = instantArgument(text);
  return { from: isDay(text) ? startOfDay(text, 'UTC') : through, through };
}

const noAccount = (account: string): string => `there is no account "${account}"`;

/** A period's shortfall is dated the day after the period ends, so the day asked for is often one off. */
async function noWriteOff(ledger: Ledger, account: string, { from = 0 }: WriteOffName): Promise<string> {
  const all = new Set<string>();
  for await (const { at } of listWriteOffs(ledger, { account })) all.add(at.slice(0, 10));
  if (all.size === 0) return `account "${account}" has no write-off`;
  const distance = (day: string): number => Math.abs(Date.parse(day) - from);
  const days = [...all].sort((a, b) => distance(a) - distance(b)).slice(0, MAX_DAYS_NAMED);
  const others = all.size > days.length ? `; \`airledger write-offs\` lists all ${all.size} days` : '';
  return `account "${account}" has no write-off at that time, but has on ${days.sort().join(', ')} (UTC)${others}`;
}

async function findEntries(
  ledger: Ledger,
  account: string,
  id: string | undefined,
  { event, writeOff, knownAt }: Options,
): Found {
  const explainer = await (
    await import('../core/reports/explain/explain.js')
  ).Explainer.of(ledger, account, { knownAt });
  if (!explainer) return knownAt === undefined ? noAccount(account) : `there was then no account "${account}"`;
  if (writeOff) {
    const span = writeOff === true ? {} : writeOff;
    const found = await explainer.writeOffs(span);
    if (found.length > 0) return found;
    return knownAt === undefined
      ? noWriteOff(ledger, account, span)
      : `account "${account}" had no such write-off then`;
  }
  const found = await explainer.entry(id === undefined ? { revision: event as number } : { id });
  return found
    ? [found]
    : `account "${account}" has no ${id === undefined ? `event ${event}` : `record or command "${id}"`}`;
}

async function findLine(ledger: Ledger, { invoice = 0, line = 0, from }: Options): Found {
  const found = await (
    await import('../core/reports/invoices/explain-line.js')
  ).explainInvoiceLine(ledger, invoice, line, { from });
  if (found) return [found];
  const issued = await (await import('../core/reports/invoices/invoices.js')).getInvoice(ledger, invoice);
  return issued
    ? `there is no line ${line}: the lines are 1 to ${issued.lines.length}`
    : `there is no invoice ${invoice}`;
}

async function findLines(ledger: Ledger, account: string, { month = '', kind, from }: Options): Found {
  const [{ explainLine }, { invoicesOf }] = await Promise.all([
    import('../core/reports/invoices/explain-line.js'),
    import('../core/reports/invoices/invoices.js'),
  ]);
  const { head } = (await accountKnownAt(ledger, account))?.account ?? {};
  if (!head) return noAccount(account);
  const found: LineExplanation[] = [];
  // After a transfer, one month's lines are on the invoices of two distributors.
  for (const distributor of new Set([head.openedFor, ...head.owners.map((owner) => owner.distributor)])) {
    const invoices = await invoicesOf(ledger, distributor, month);
    if (invoices instanceof Refusal) return invoices.message;
    for (const invoice of invoices) {
      for (const line of invoice.lines)
        if (line.account === account && line.kind === (kind ?? line.kind))
          found.push(await explainLine(ledger, invoice, line, { from }));
    }
  }
  return found.length ? found : `account "${account}" has no ${kind ?? 'invoice'} line for ${month}`;
}

function isClear(account: string | undefined, id: string | undefined, options: Options): boolean {
  const { event, writeOff, invoice, line, month, kind, from } = options;
  const given = (value: unknown): boolean => value !== undefined;
  return (
    [id, event, writeOff, month, invoice].filter(given).length === 1 &&
    given(account) !== given(invoice) &&
    given(invoice) === given(line) &&
    (!given(kind) || given(month)) &&
    (!given(from) || given(month ?? invoice))
  );
}

export function addExplain(program: Command): void {
  const explain = program
    .command('explain [account] [id]')
    .description(
      'show the arithmetic of a record, a command, a write-off or an invoice line, and each later correction',
    )
    .option('--event <number>', 'the entry that this event of `history` made or corrected', wholeNumber)
    .option('--write-off [time]', "the account's write-offs, or those of one day or instant", spanArgument)
    .option('--month <month>', "the account's lines on that month's invoice or estimate", monthArgument)
    .addOption(new Option('--kind <kind>', 'with --month: only lines of this kind').choices(CHARGE_KINDS))
    .option('--invoice <number>', 'an issued invoice, in place of an account', wholeNumber)
    .option('--line <number>', 'with --invoice: which line', wholeNumber)
    .option('--from <event>', 'for a line with many records: go on from this event', wholeNumber)
    .option(
      '--known-at <time>',
      'for an entry or a write-off: from only what the ledger had recorded by then',
      instantArgument,
    )
    .action((account: string | undefined, id: string | undefined, options: Options, command: Command) => {
      if (!isClear(account, id, options))
        command.error(
          'error: give an account with one of an id, --event, --write-off and --month; or give --invoice and --line',
        );
      if (options.knownAt !== undefined && (options.month ?? options.invoice) !== undefined)
        command.error('error: --known-at goes with an id, --event or --write-off, and not with an invoice line');
      return withLedger(command, async (ledger, { out }) => {
        const found = await (account === undefined
          ? findLine(ledger, options)
          : options.month
            ? findLines(ledger, account, options)
            : findEntries(ledger, account, id, options));
        if (typeof found === 'string') return fail(printable(found));
        for (const [index, each] of found.entries()) {
          const text = 'records' in each ? lineText(each) : entryText(each);
          await (out.json ? out.record(each) : out.lines([...(index ? [''] : []), ...text].map(printable)));
        }
      });
    });
  withExamples(
    explain,
    'explain sim-123 cdr-6',
    'explain sim-123 --write-off 2006-10-01',
    'explain sim-123 --month 2006-09 --kind shortfall',
    'explain --invoice 12 --line 3',
  );
}
