import { LedgerError } from '../errors';
import { refuseUnescapedPassword } from '../store-url';

export interface EventStoreUrl {
  /** For the client, which prints its connection string in warnings and errors: so without the credentials. */
  connectionString: string;
  credentials?: { username: string; password: string };
  hosts: string;
  /** Starts the name of each of this ledger's streams on the server. */
  prefix: string;
  /** How long an append may take, and a read may stay silent. */
  deadlineMs: number;
}

const FORM = /^(?:esdb|kurrentdb)(\+discover)?:\/\/(?:([^:]*):(.*)@)?([^/?@]+)\/?(?:\?(.*))?$/s;

export function parseEventStoreUrl(url: string): EventStoreUrl {
  refuseUnescapedPassword(url);
  const [, discover = '', username, password = '', hosts, query = ''] = FORM.exec(url.trim()) ?? [];
  if (!hosts) {
    throw new LedgerError('The EventStoreDB URL cannot be read. Write it as esdb://USER:PASSWORD@HOST:2113?tls=true.');
  }
  const options = new URLSearchParams(query);
  const ledger = options.get('ledger') ?? 'airledger';
  if (!/^\w{1,64}$/.test(ledger)) {
    throw new LedgerError('In the EventStoreDB URL, "ledger" must be 1 to 64 letters, digits or underscores.');
  }
  const passedOn = query.split('&').filter((option) => option && !option.startsWith('ledger='));
  return {
    connectionString: `esdb${discover}://${hosts}${passedOn.length ? `?${passedOn.join('&')}` : ''}`,
    credentials: username === undefined ? undefined : { username: decode(username), password: decode(password) },
    hosts,
    prefix: `${ledger}.`,
    deadlineMs: Number(options.get('defaultDeadline')) || 10_000,
  };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new LedgerError('In the EventStoreDB URL, write a % in the user name or password as %25.');
  }
}
