/** The names of streams: a kind, a hyphen, and what the stream is about. */
export const STREAM_KINDS = [
  'access',
  'account',
  'distributor',
  'draft',
  'invoices',
  'ledger',
  'pin',
  'sim',
  'suspense',
] as const;
export type StreamKind = (typeof STREAM_KINDS)[number];

export function streamName(kind: StreamKind, subject: string): string {
  return `${kind}-${subject}`;
}

export function kindOf(stream: string): StreamKind {
  return stream.slice(0, stream.indexOf('-')) as StreamKind;
}

export function subjectOf(stream: string): string {
  return stream.slice(stream.indexOf('-') + 1);
}

/** What concerns every account: plans, closes, exchange rates and the PIN key's id. */
export const LEDGER_STREAM = streamName('ledger', 'main');
