/** The names of streams: a kind, a hyphen, and what the stream is about. `ledger-main` has what concerns every account. */
export const STREAM_KINDS = [
  'access',
  'account',
  'alerts',
  'deliveries',
  'distributor',
  'draft',
  'import',
  'invoices',
  'ledger',
  'pin',
  'radius',
  'sim',
  'store',
  'suspense',
  'thresholds',
  'webhooks',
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
