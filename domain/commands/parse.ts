/** From whatever was sent to a normalised, fingerprinted command, or a refusal that names the field. */
import { z } from 'zod';
import { type Instant, readInstant } from '../calendar';
import { memoize } from '../memoize';
import { Refusal } from '../refusal';
import { describeIssue, quoteValue } from './validation-messages';
import type { PinHasher } from './declare';
import { fingerprintOf } from './fingerprint';
import {
  type Command,
  type CommandType,
  accountNamedBy,
  commandSchemas,
  declarationOf,
  isBackdating,
  isCommandType,
  replacedBy,
  simNamedBy,
} from './schemas';

export interface ParsedCommand<T extends CommandType = CommandType> {
  command: Command<T>;
  /** Undefined when the sender left it out. */
  at: Instant | undefined;
  fingerprint: string;
}

export type { PinHasher };

const MAX_ISSUES_SHOWN = 3;

const compiledSchema = memoize(100, (type: CommandType) =>
  z.compile<z.ZodType<Command & { at?: string }>>(commandSchemas[type]),
);

const invalid = (message: string): Refusal => new Refusal('invalid-command', message);

export function parseCommand(input: unknown, hashPin: PinHasher): ParsedCommand | Refusal {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    return invalid('a command must be a JSON object');
  const { type } = input as { type?: unknown };
  if (type === undefined) return invalid('"type" is missing');
  if (!isCommandType(type)) return invalid(`"type" ${quoteValue(type)} is not a command`);

  const parsed = compiledSchema(type).safeParse(input);
  if (!parsed.success) {
    const issues = parsed.error.issues.slice(0, MAX_ISSUES_SHOWN);
    return invalid(issues.map((issue) => describeIssue(issue, input, type)).join('; '));
  }

  const command = parsed.data;
  const at = command.at === undefined ? undefined : readInstant(command.at);
  if (typeof at === 'object') return invalid(`"at" ${JSON.stringify(command.at?.slice(0, 40))} ${at.problem}`);
  // Clearing the field, where deleting it would not, keeps the object in its fast shape.
  command.at = undefined;

  const declared = declarationOf(type);
  const problem =
    (declared.bySim && problemWithAddress(command)) ?? declared.check?.(command) ?? problemWithCorrection(command);
  if (problem !== undefined) return invalid(problem);
  declared.normalise?.(command, hashPin);
  return { command, at, fingerprint: fingerprintOf(command) };
}

function problemWithCorrection(command: Command): string | undefined {
  const replaced = replacedBy(command);
  if (replaced === undefined && !isBackdating(command)) return undefined;
  if (!('reason' in command && command.reason)) return '"reason" is missing: a correction must say why';
  return replaced === command.id
    ? '"replaces" is the id of this command: give the replacement an id of its own'
    : undefined;
}

function problemWithAddress(command: Command): string | undefined {
  const [account, sim] = [accountNamedBy(command), simNamedBy(command)];
  if (account === undefined && sim === undefined) return '"account" is missing: give it, or "sim"';
  return account !== undefined && sim !== undefined ? 'give "account" or "sim", not both' : undefined;
}
