/** Sends one command for a subcommand, and prints its result. */
import { randomUUID } from 'node:crypto';
import { type Command, InvalidArgumentError } from 'commander';
import { isDay } from '../../domain/calendar';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { getAccount } from '../core/reports/accounts';
import { type Context, fail, withDryRun } from './context';
import { printable } from './output';
import { ACCOUNT_COLUMNS } from './tables';

export type Fields = Record<string, unknown>;

export function countArgument(text: string): number {
  if (/^\d{1,16}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, 0 or more.');
}

export function withCommandOptions(command: Command): Command {
  return withDryRun(
    command
      .option(
        '--at <time>',
        'when it takes effect, if not now: a time with an offset, or the start of a day in UTC',
        (text) => (isDay(text) ? `${text}T00:00:00Z` : text),
      )
      .option('--id <id>', 'an id of your own, which makes it safe to repeat'),
  );
}

/** `fields` may be a subcommand's options as they are: `--dry-run` is no field, and has chosen the ledger already. */
export async function applyCommand(ledger: Ledger, context: Context, { dryRun, ...fields }: Fields): Promise<Result> {
  const input = { ...fields, id: fields.id ?? randomUUID() };
  const [result] = (await ledger.apply([{ input, source: 'the command line' }], context)) as [Result];
  return result;
}

/** Applies one command and reports its result. */
export async function sendCommand(ledger: Ledger, context: Context, fields: Fields): Promise<Result> {
  const result = await applyCommand(ledger, context, fields);
  await reportResult(context, result);
  return result;
}

function detailsOf(result: Result): string[] {
  const { cost, unit, uncovered, available, granted, expiresAt, last, denied, dependents } = result;
  return [
    cost !== undefined && `costs ${cost} ${unit}`,
    uncovered !== undefined && Number(uncovered) > 0 && `${uncovered} uncovered`,
    available !== undefined && `${available} available`,
    granted !== undefined && `granted ${granted}${expiresAt === undefined ? '' : ` until ${expiresAt}`}`,
    denied === undefined ? last === true && 'the last grant' : `denied (${denied})`,
    dependents !== undefined && `also reverses ${dependents.join(', ')}`,
  ].filter((detail) => detail !== false);
}

export const warningLines = ({ warnings = [] }: Pick<Result, 'warnings'>): string[] =>
  warnings.map(({ code, message }) => printable(`warning (${code}): ${message}`));

export async function reportResult({ out, dryRun }: Context, result: Result): Promise<void> {
  const { id, status, code, message } = result;
  if (status === 'refused') fail(out.json ? undefined : printable(`refused (${code}): ${message}`));
  if (out.json) return dryRun ? void dryRun.results.push(result) : out.record(result);
  if (status === 'refused') return;
  const verdict = `${dryRun && status === 'accepted' ? 'would be accepted' : status} (id ${id})`;
  await out.lines([printable([verdict, ...detailsOf(result)].join(', ')), ...warningLines(result)]);
}

/** Shows people the account that a command has reached. A dry run shows it before and after instead. */
export async function showAccount(
  ledger: Ledger,
  { out, dryRun }: Context,
  result: Result,
  named: unknown,
): Promise<void> {
  const account = result.account ?? named;
  if (out.json || dryRun || result.status === 'refused' || typeof account !== 'string') return;
  const view = await getAccount(ledger, account);
  if (view) await out.table([view], ACCOUNT_COLUMNS);
}
