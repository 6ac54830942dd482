/** Turns each plain subcommand into one command, so that nobody has to type JSON. */
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isDay } from '../../domain/calendar';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { getAccount } from '../core/reports/accounts';
import { type Context, fail, withExamples, withLedger } from './context';
import { DAILY_COMMANDS, type DailyCommand } from './daily-commands';
import { printable } from './output';
import { ACCOUNT_COLUMNS } from './tables';

type Fields = Record<string, unknown>;

export function addDailyCommands(program: Command): void {
  for (const daily of DAILY_COMMANDS) addDailyCommand(program, daily);
}

export function countArgument(text: string): number {
  if (/^\d{1,16}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, 0 or more.');
}

export function addFieldOptions(command: Command, options: DailyCommand['options'] = {}): Command {
  for (const [flags, description] of Object.entries(options)) {
    const option = new Option(flags.replace('!', ''), description).makeOptionMandatory(flags.startsWith('!'));
    command.addOption(flags.endsWith('<count>') ? option.argParser(countArgument) : option);
  }
  return command;
}

export function withCommandOptions(command: Command): Command {
  return command
    .option(
      '--at <time>',
      'when it takes effect, if not now: a time with an offset, or the start of a day in UTC',
      (text) => (isDay(text) ? `${text}T00:00:00Z` : text),
    )
    .option('--id <id>', 'an id of your own, which makes it safe to repeat');
}

function addDailyCommand(program: Command, { usage, type, summary, options, example }: DailyCommand): void {
  const command = withCommandOptions(addFieldOptions(program.command(usage).description(summary), options));
  if (command.name() !== type) command.alias(type);
  withExamples(command, example).action(async () => {
    const fields: Fields = { ...command.opts() };
    command.registeredArguments.forEach((argument, index) => (fields[argument.name()] = command.processedArgs[index]));
    if (fields.vouchers) fields.vouchers = (fields.vouchers as string[]).map(voucherOf);
    if (fields.pin === '-') fields.pin = await readLine();
    await withLedger(command, async (ledger, context) => {
      const result = await sendCommand(ledger, context, { ...fields, type });
      const account = result.account ?? (fields.account as string | undefined);
      const view =
        !context.out.json &&
        result.status !== 'refused' &&
        account !== undefined &&
        (await getAccount(ledger, account));
      if (view) await context.out.table([view], ACCOUNT_COLUMNS);
    });
  });
}

/** Applies one command and reports its result. */
export async function sendCommand(ledger: Ledger, context: Context, fields: Fields): Promise<Result> {
  const input = { ...fields, id: fields.id ?? randomUUID() };
  const [result] = (await ledger.apply([{ input, source: 'the command line' }], context)) as [Result];
  await reportResult(context, result);
  return result;
}

export async function reportResult({ out }: Context, result: Result): Promise<void> {
  const { id, status, code, message, cost, unit, granted, expiresAt } = result;
  if (status === 'refused') fail(out.json ? undefined : printable(`refused (${code}): ${message}`));
  if (out.json) return out.record(result);
  const details = [cost && `costs ${cost} ${unit}`, granted !== undefined && `granted ${granted} until ${expiresAt}`];
  if (status !== 'refused')
    await out.lines([[`${status} (id ${printable(id)})`, ...details].filter(Boolean).join(', ')]);
}

function voucherOf(text: string): Fields {
  const [, voucher = text, count, price] = /^([^:@]+)(?::(\d+))?(?:@(.+))?$/.exec(text) ?? [];
  return { voucher, count: count === undefined ? undefined : Number(count), price };
}

async function readLine(): Promise<string> {
  if (process.stdin.isTTY) process.stderr.write('PIN: ');
  for await (const line of createInterface({ input: process.stdin })) return line.trim();
  return '';
}
