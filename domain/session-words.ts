/** A running session as people say it, on the command line and on the dashboard. */
import { bytesText, counted, secondsText } from './words';

const STATES = {
  requested: 'disconnect requested',
  sent: 'disconnect sent',
  ack: 'disconnected',
  nak: 'the router refused to disconnect',
  none: 'the router did not answer',
};

const DENIALS = { barred: 'barred', 'insufficient-funds': 'out of funds', 'cap-reached': 'cap reached' };

export function sessionQuantity(quantity: 'bytes' | 'seconds' | 'messages', count: number): string {
  return quantity === 'bytes'
    ? bytesText(count)
    : quantity === 'seconds'
      ? secondsText(count)
      : counted(count, 'message');
}

/** Empty for a session that simply runs. */
export function sessionNote(session: {
  denied: keyof typeof DENIALS | null;
  radius: { acctSessionId: string | null } | null;
  disconnect: { state: keyof typeof STATES; errorCause: number | null } | null;
}): string {
  const { denied, radius, disconnect } = session;
  const cause = disconnect?.errorCause ? ` (Error-Cause ${disconnect.errorCause})` : '';
  return [
    radius?.acctSessionId === null && 'not yet started',
    denied && DENIALS[denied],
    disconnect && STATES[disconnect.state] + cause,
  ]
    .filter(Boolean)
    .join(', ');
}
