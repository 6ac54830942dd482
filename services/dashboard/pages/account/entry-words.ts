/** An account's events as one would say them on the telephone. */
import type { AccountEventView, EntryInput, Usage } from '../../api/types';
import { bytesText, counted, secondsText } from '../../format/figures';
import { titleOf } from '../../format/words';

const PLACES: Record<string, string> = { fixed: 'a fixed line', cellular: 'a mobile', voicemail: 'voicemail' };

const CAUSES: Record<string, string> = {
  'late-usage': 'a late record',
  'late-command': 'a backdated command',
  reversal: 'a reversal',
  rerate: 'a tariff correction',
};

function usageWords({ service, seconds = 0, messages = 1, bytes = 0, direction, ...usage }: Usage): string {
  const isIncoming = direction === 'in';
  if (service === 'sms') return counted(messages, isIncoming ? 'incoming message' : 'text message');
  if (service === 'data')
    return `Data, ${bytesText(bytes)}${usage.network ? ` on ${titleOf(usage.network)}` : ''}${usage.region === 'away' ? ', away' : ''}`;
  if (service === 'streaming') return `Streaming (${usage.tier}), ${secondsText(seconds)}`;
  const place = usage.destination ? (PLACES[usage.destination] ?? titleOf(usage.destination)) : usage.dialled;
  return `${service === 'isdn' ? 'ISDN call' : 'Call'} ${isIncoming ? 'received' : `to ${place}`}, ${secondsText(seconds)}`;
}

export function entryWords({ rule, command }: EntryInput, type: string): string {
  switch (command?.type) {
    case 'rate-usage':
      return usageWords(command);
    case 'open-account':
      return `Opened on ${command.plan}`;
    case 'top-up':
      return `Topped up with a PIN${command.channel ? `, by ${command.channel}` : ''}`;
    case 'load-voucher':
      return `Loaded ${command.vouchers.map(({ voucher, count = 1 }) => `${count} × ${voucher}`).join(', ')}`;
    case 'change-plan':
    case 'convert-account':
      return `Moved to ${command.plan}`;
    case 'adjust-balance':
      return `Adjusted: ${command.reason}`;
    default: {
      const detail = Object.entries(command ?? {}).find(([field]) =>
        ['sim', 'pack', 'resource', 'option', 'reservation'].includes(field),
      );
      const title = titleOf(rule === 'segment-ended' ? 'month-ended' : (rule ?? type));
      return detail ? `${title}: ${detail[1]}` : title;
    }
  }
}

/** Why an entry's figures changed. */
export function correctionWords({ command, cause, correction }: AccountEventView): string {
  if (command?.type === 'reverse-usage') return `Reversed: ${command.reason}`;
  const why = cause && CAUSES[cause.kind];
  return `${correction?.now ? 'Corrected' : 'Withdrawn'}${why ? ` after ${why}` : ''}${cause?.commands?.length ? ` (${cause.commands.join(', ')})` : ''}`;
}

/** What came of an entry, beyond its amounts. */
export function outcomeWords(outcome: AccountEventView['outcome']): string[] {
  const status = outcome?.facts?.status?.[1];
  const isWrittenOff = ['shortfall', 'forfeit', 'expiry'].some((cause) => cause in (outcome?.balance ?? {}));
  const fees = Object.keys(outcome?.balance ?? {}).filter((cause) => cause.endsWith('-fee'));
  return [
    ...fees.map((fee) => `less the ${fee.replace('-', ' ')}`),
    ...(isWrittenOff ? [outcome?.balance?.shortfall ? 'shortfall written off' : 'balance written off'] : []),
    ...(typeof status === 'string' ? [`now ${status === 'grace' ? 'in grace' : status}`] : []),
  ];
}
