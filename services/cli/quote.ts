import { type Command, InvalidArgumentError } from 'commander';
import type { Instant } from '../../domain/calendar';
import * as field from '../../domain/commands/fields';
import { type ParsedCommand, parseCommand } from '../../domain/commands/parse';
import type { Amount } from '../../domain/money';
import { quoteUsage } from '../../domain/quote';
import { Refusal } from '../../domain/refusal';
import { contextOf, withExamples } from './context';
import { addFieldOptions } from './daily';
import { USAGE_OPTIONS } from './daily-commands';
import { printable } from './output';
import { findPlan, headingOf, withVersionOption } from './plan-source';
import { refuse } from './plans-publish';

interface Options {
  at?: Instant;
  allowanceLeft?: Amount;
}

function amountArgument(text: string): Amount {
  const { data, error } = field.amount.safeParse(text);
  if (data === undefined) throw new InvalidArgumentError(`It ${error.issues[0]?.message}.`);
  return data;
}

async function run(name: string, { at, allowanceLeft, ...usage }: Options, command: Command): Promise<void> {
  const found = await findPlan(command, name, at);
  const context = contextOf(command);
  if (found instanceof Refusal) return refuse(context, found);
  // Read as a real record is, so that a quote refuses what the ledger would.
  const record = { ...usage, type: 'rate-usage', id: 'quote', account: 'quote' };
  const parsed = parseCommand(record, String) as ParsedCommand<'rate-usage'> | Refusal;
  const quote = parsed instanceof Refusal ? parsed : quoteUsage(found.terms, parsed.command, allowanceLeft);
  if (quote instanceof Refusal) return refuse(context, quote);
  if (context.out.json) return context.out.record({ plan: found.terms.plan, version: found.version, ...quote });

  const rows = [...quote.working, ...quote.assumed.map(({ path, text }) => ['Assumed', `${path}: ${text}`] as const)];
  const width = Math.max(...rows.map(([label]) => label.length));
  const lines = rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`);
  return context.out.lines([headingOf(found), ...lines].map(printable));
}

export function addQuote(program: Command): void {
  const quote = withVersionOption(addFieldOptions(program.command('quote <plan>'), USAGE_OPTIONS))
    .description('price one record on a plan or a plan file, and show the arithmetic')
    .option('--allowance-left <amount>', 'split it against so much of an allowance', amountArgument)
    .action(run);
  withExamples(
    quote,
    'quote bgan-units --service voice --dialled +442071234567 --seconds 95',
    'quote bgan-3m --service data --bytes 20971520 --allowance-left 47.60',
  );
}
