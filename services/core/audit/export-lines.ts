/**
 * The lines of an export: a header, each event in log order, and a trailer with their seal. An event's stored text stands
 * in its line byte for byte, at a fixed offset, so that its hash can be checked with no JSON parser.
 */
import type { StoredEvent } from '../../../infra/log/event-log';

export const HEADER = { format: 'airledger-events', version: 1 } as const;

export interface Trailer {
  events: number;
  seal: string;
}

const EVENT_LINE = /^\{"hash":"([0-9a-f]{64})","event":(.*)\}$/s;

export function lineOf({ hash, data }: Pick<StoredEvent, 'hash' | 'data'>): string {
  return `{"hash":"${hash}","event":${data}}\n`;
}

function fieldsOf(json: string): Record<string, unknown> {
  try {
    return (JSON.parse(json) as Record<string, unknown> | null) ?? {};
  } catch {
    return {};
  }
}

/** Undefined if the line is neither an event nor a trailer. */
export function readLine(line: string): Omit<StoredEvent, 'position'> | Trailer | undefined {
  const [, hash, data] = EVENT_LINE.exec(line) ?? [];
  const { stream, revision, type, events, seal } = fieldsOf(data ?? line);
  if (hash === undefined || data === undefined)
    return typeof events === 'number' && typeof seal === 'string' ? { events, seal } : undefined;
  return typeof stream === 'string' && Number.isSafeInteger(revision) && typeof type === 'string'
    ? { stream, revision: revision as number, type, data, hash }
    : undefined;
}

export function problemWithHeader(line: string): string | undefined {
  const { format, version } = fieldsOf(line.replace(/^\uFEFF/, ''));
  if (format !== HEADER.format)
    return 'is not an export of events: it does not begin with the header that `export events` writes';
  return version === HEADER.version ? undefined : 'is an export by a newer release: upgrade airledger';
}

/** The hash of the event before an export's first: empty unless it was made with `--after`. */
export function previousIn(header: string): string {
  const { previous } = fieldsOf(header.replace(/^\uFEFF/, ''));
  return typeof previous === 'string' ? previous : '';
}
