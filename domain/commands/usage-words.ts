import { bytesText, counted, secondsText, titleOf } from '../words';
import type { Usage } from './usage';

const PLACES: Record<string, string> = { fixed: 'a fixed line', cellular: 'a mobile', voicemail: 'voicemail' };

/** Usage as one would say it on the telephone: "Call to a fixed line, 1 min 35 s". */
export function usageWords({ service, seconds = 0, messages = 1, bytes = 0, direction, ...usage }: Usage): string {
  const isIncoming = direction === 'in';
  if (service === 'sms') return counted(messages, isIncoming ? 'incoming message' : 'text message');
  if (service === 'data')
    return `Data, ${bytesText(bytes)}${usage.network ? ` on ${titleOf(usage.network)}` : ''}${usage.region === 'away' ? ', away' : ''}`;
  if (service === 'streaming') return `Streaming (${usage.tier}), ${secondsText(seconds)}`;
  const place = usage.destination ? (PLACES[usage.destination] ?? titleOf(usage.destination)) : usage.dialled;
  return `${service === 'isdn' ? 'ISDN call' : 'Call'} ${isIncoming ? 'received' : `to ${place}`}, ${secondsText(seconds)}`;
}
