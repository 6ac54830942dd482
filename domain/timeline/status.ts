import type { Command } from '../commands/schemas';
import { Refusal } from '../refusal';
import type { Facts } from './state';

/** Refuses a command unless the status beneath any suspension is one of `allowed`. */
export function requireStatus(
  { facts }: { facts: Facts },
  command: Command,
  allowed: readonly Facts['status'][],
): Refusal | undefined {
  if (allowed.includes(facts.status)) return undefined;
  return new Refusal(
    'wrong-status',
    `${command.type} needs an account that is ${allowed.join(' or ')}, and this one is ${facts.status}`,
  );
}
