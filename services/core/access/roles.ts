/** Which commands each role may send. */
import { parseCommand } from '../../../domain/commands/parse';
import {
  COMMANDS,
  type CommandType,
  type DeclaredCommand,
  declarationOf,
  isCommandType,
} from '../../../domain/commands/schemas';
import type { Role } from '../../../domain/commands/declare';
import { Refusal } from '../../../domain/refusal';
import { type Submission, fieldOf } from '../ledger/job';
import type { Ledger } from '../ledger/ledger';
import { latestAccounts } from '../reports/latest';
import type { Caller } from './keyring';

export const commandsOf = (role: Role): CommandType[] =>
  COMMANDS.filter(({ roles }) => role === 'operator' || roles?.includes(role)).map(({ type }) => type);

export const operatorFieldsOf = ({ handling, operatorFields = [] }: DeclaredCommand): readonly string[] =>
  handling === 'usage' ? operatorFields : ['at', ...operatorFields];

const forbidden = (message: string): Refusal => new Refusal('forbidden', message);

/** Judges by the role alone. What is no command at all is left for the ledger to refuse. */
function refuseForRole(role: Role, submission: Submission): Refusal | undefined {
  const type = fieldOf(submission, 'type');
  if (role === 'operator' || !isCommandType(type)) return undefined;
  const { roles, handling, operatorFields } = declarationOf(type);
  if (!roles?.includes(role))
    return forbidden(`a key with the role "${role}" may not send ${type}, only ${commandsOf(role).join(', ')}`);
  if (handling !== 'usage' && fieldOf(submission, 'at') !== undefined)
    return forbidden(`only an operator may set "at" on ${type}: leave it out, and it is now`);
  const reserved = operatorFields?.find((name) => fieldOf(submission, name) !== undefined);
  return reserved === undefined ? undefined : forbidden(`only an operator may set "${reserved}"`);
}

export function screenByRole({ role }: Caller, submissions: readonly Submission[]): (Refusal | undefined)[] {
  return submissions.map((submission) => refuseForRole(role, submission));
}

/**
 * Only valid commands for a distributor's own accounts reach the ledger. So nothing it sends is kept in suspense, and
 * another's account is answered here, in the same words and order of checks as one that does not exist.
 */
export async function screenForDistributor(
  caller: Caller,
  submissions: readonly Submission[],
  ledger: Ledger,
): Promise<(Refusal | undefined)[]> {
  const accounts = submissions.map((submission): string | Refusal => {
    if ('raw' in submission) return new Refusal('invalid-command', submission.problem);
    const parsed = refuseForRole(caller.role, submission) ?? parseCommand(submission.input, () => '');
    return parsed instanceof Refusal ? parsed : (parsed.command as { account: string }).account;
  });
  // Nothing is remembered, since a transfer by any process must count at once.
  const latest = await latestAccounts(
    ledger,
    accounts.filter((account) => typeof account === 'string'),
  );
  return accounts.map((account) => {
    if (account instanceof Refusal) return account;
    const head = latest.get(account)?.head;
    return head && !head.isVoid && head.distributor === caller.distributor ? undefined : unknownAccount(account);
  });
}

export const unknownAccount = (account: string): Refusal =>
  new Refusal('unknown-account', `there is no account "${account}"`);
