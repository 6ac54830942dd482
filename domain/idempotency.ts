/** What is remembered of every accepted command, for ever, so that the same one again changes nothing. */
import { type Instant, formatInstant } from './calendar';
import type { ParsedCommand } from './commands/parse';
import { Refusal } from './refusal';

export interface Receipt {
  fingerprint: string;
  at: Instant;
  undated: boolean;
  isUsage: boolean;
  revision: number;
  position: number;
}

export function isSameCommand(receipt: Receipt, { fingerprint, at }: ParsedCommand): boolean {
  return receipt.fingerprint === fingerprint && (at === undefined || receipt.undated || at === receipt.at);
}

export function idConflict(receipt: Receipt, { command, fingerprint }: ParsedCommand): Refusal {
  const difference =
    receipt.fingerprint === fingerprint ? 'the same command at another time' : 'a command with other content';
  return new Refusal('id-conflict', `id "${command.id}" was used by ${difference}, dated ${formatInstant(receipt.at)}`);
}
