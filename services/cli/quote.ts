import { type Command, InvalidArgumentError } from 'commander';
import type { Instant } from '../../domain/calendar';
import * as field from '../../domain/commands/fields';
import { parseCommand } from '../../domain/commands/parse';
import { usageFields } from '../../domain/commands/usage';
import { FAMILIES } from '../../domain/families';
import type { Amount } from '../../domain/money';
import { quoteUsage } from '../../domain/quote';
import { Refusal, invariant } from '../../domain/refusal';
import { contextOf, withExamples } from './context';
import { addOptionsOf } from './declared';
import { printable } from './output';
import { findPlan, headingOf, withVersionOption } from './plan-source';
import { refuse } from './plans-publish';

interface Options {
  at?: Instant;
  [field: string]: unknown;
}

/** What a quote may be told the rest of, each by an option of its own. */
const leftovers = (): string[] => FAMILIES.flatMap(({ quoting }) => quoting?.left ?? []);

function amountArgument(text: string): Amount {
  const { data, error } = field.amount.safeParse(text);
  if (data === undefined) throw new InvalidArgumentError(`It ${error.issues[0]?.message}.`);
  return data;
}

async function run(name: string, { at, ...given }: Options, command: Command): Promise<void> {
  const found = await findPlan(command, name, at);
  const context = contextOf(command);
  if (found instanceof Refusal) return refuse(context, found);
  const names = leftovers().map((what) => `${what}Left`);
  const left = names.map((option) => given[option]).find((value) => typeof value === 'string');
  const usage = Object.fromEntries(Object.entries(given).filter(([option]) => !names.includes(option)));
  // Read as a real record is, so that a quote refuses what the ledger would.
  const record = { ...usage, type: 'rate-usage', id: 'quote', account: 'quote' };
  const parsed = parseCommand(record, String);
  if (parsed instanceof Refusal) return refuse(context, parsed);
  invariant(parsed.command.type === 'rate-usage', 'a quote is of a usage record');
  const quote = quoteUsage(found.terms, parsed.command, left);
  if (quote instanceof Refusal) return refuse(context, quote);
  if (context.out.json) return context.out.record({ plan: found.terms.plan, version: found.version, ...quote });

  const rows = [...quote.working, ...quote.assumed.map(({ path, text }) => ['Assumed', `${path}: ${text}`] as const)];
  const width = Math.max(...rows.map(([label]) => label.length));
  const lines = rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`);
  return context.out.lines([headingOf(found), ...lines].map(printable));
}

export function addQuote(program: Command): void {
  const quote = withVersionOption(addOptionsOf(program.command('quote <plan>'), 'rate-usage', Object.keys(usageFields)))
    .description('price one record on a plan or a plan file, and show the arithmetic')
    .action(run);
  for (const what of leftovers())
    quote.option(`--${what}-left <amount>`, `split it against so much of the ${what}`, amountArgument);
  withExamples(
    quote,
    'quote bgan-units --service voice --dialled +442071234567 --seconds 95',
    'quote bgan-3m --service data --bytes 20971520 --allowance-left 47.60',
  );
}
