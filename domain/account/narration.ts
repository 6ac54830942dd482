/** An account's events in plain words. */
import type { Command } from '../commands/schemas';
import { QUANTITY_FIELD, type Usage, quantityOf } from '../commands/usage';
import { type AccountBody, type Cause, type EntryInput, effectOf } from '../events/account';
import { type Decimal, ZERO, sum } from '../money';
import type { Outcome } from '../timeline/outcome';

export function describeUsage(usage: Usage): string {
  const where = usage.destination ?? usage.dialled;
  const quantity = `${quantityOf(usage).toLocaleString('en-US')} ${QUANTITY_FIELD[usage.service]}`.replace(
    /^1 (\w+)s$/,
    '1 $1',
  );
  const details = [
    usage.tier,
    usage.network,
    usage.region,
    where && `to ${where}`,
    usage.direction === 'in' && 'incoming',
    usage.part && `part ${usage.part}`,
  ];
  return [usage.service, quantity, ...details].filter(Boolean).join(' ');
}

function describeCommand(command: Command): string {
  switch (command.type) {
    case 'rate-usage':
      return `${command.id}: ${describeUsage(command)}`;
    case 'reserve':
      return `${command.reservation}: ${describeUsage(command)}`;
    case 'load-voucher':
    case 'convert-account':
      return command.vouchers.map(({ voucher, count = 1 }) => `${count} × ${voucher}`).join(', ');
    default: {
      const { id, type, account, pin, ...fields } = command as Command & { account?: string; pin?: string };
      return Object.entries(fields)
        .map(([name, value]) => `${name} ${value}`)
        .join(', ');
    }
  }
}

function describeEntry({ rule, command }: EntryInput): string {
  return (
    rule?.replaceAll('-', ' ') ??
    (command?.type === 'rate-usage' ? describeCommand(command) : `${command?.type} ${command?.id}`)
  );
}

export function describeCause({ kind, commands = [] }: Cause): string {
  return `${kind.replace('-', ' ')} ${commands.join(', ')}`.trim();
}

/** What an event is about, beyond its type and its amounts. */
export function describeEvent(event: AccountBody): string {
  const { command, correction, cause, outcome, hold } = event;
  if (correction && cause)
    return `${describeEntry(correction.of)}${correction.now ? '' : ' withdrawn'}, after ${describeCause(cause)}`;
  const status = outcome?.facts?.status?.[1];
  const notes = [
    command && describeCommand(command),
    hold && `granted ${hold.granted}`,
    status && `now ${status}`,
    event.late && 'late',
  ];
  return notes.filter(Boolean).join('; ');
}

export interface Movement {
  balance: Decimal;
  charged: Decimal;
  uncovered: Decimal;
}

/** What an event changed: for a correction, the difference. */
export function movementOf(event: AccountBody): Movement {
  const { was, now } = effectOf(event) ?? {};
  const change = (of: (outcome: Outcome) => string[]): Decimal =>
    (now ? sum(of(now)) : ZERO).minus(was ? sum(of(was)) : ZERO);
  return {
    balance: change(({ balance = {} }) => Object.values(balance)),
    charged: change(({ charges = [] }) => charges.map(({ amount }) => amount)),
    uncovered: change(({ uncovered = '0' }) => [uncovered]),
  };
}
