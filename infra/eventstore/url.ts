import { readFileSync } from 'node:fs';
import { type ConnectionOptions, parseConnectionString } from '@eventstore/db-client/dist/Client/parseConnectionString';
import { LedgerError } from '../errors';
import { refuseUnescapedPassword } from '../store-url';

export interface EventStoreUrl {
  /** The client's own options, as it reads them. */
  options: ConnectionOptions;
  credentials?: { username: string; password: string };
  /** Each as `host:port`. */
  hosts: string[];
  /** Absent with `tls=false`. */
  tls?: { ca?: Buffer; cert?: Buffer; key?: Buffer };
  /** Starts the name of each of this ledger's streams on the server. */
  prefix: string;
  /** How long one try may go without an answer. */
  tryMs: number;
  /** How long a call may take over all its tries. */
  deadlineMs: number;
  /** What the URL asks for in vain. */
  warnings: string[];
}

const FORM = /^(?:esdb|kurrentdb)(\+discover)?:\/\/(?:([^:]*):(.*)@)?([^/?@]+)\/?(?:\?(.*))?$/s;
const DEFAULTS = { ledger: 'airledger', tryMs: 4_000, deadlineMs: 8_000 };

/** The client reads the names of its options in any case, and with any dashes or underscores. */
const flat = (name: string): string => name.trim().toLowerCase().replace(/[_-]/g, '');
const CLIENT_OPTIONS = (
  'tls tlsCAFile userCertFile userKeyFile defaultDeadline keepAliveInterval keepAliveTimeout connectionName ' +
  'gossipTimeout maxDiscoverAttempts discoveryInterval nodePreference throwOnAppendFailure'
)
  .split(' ')
  .map(flat);

export function parseEventStoreUrl(url: string): EventStoreUrl {
  refuseUnescapedPassword(url);
  const [, discover = '', username, password = '', hosts, query = ''] = FORM.exec(url.trim()) ?? [];
  if (!hosts) {
    throw new LedgerError('The EventStoreDB URL cannot be read. Write it as esdb://USER:PASSWORD@HOST:2113?tls=true.');
  }
  const given = new URLSearchParams(query);
  const ledger = ledgerIn(given);
  const passedOn = query.split('&').filter((option) => CLIENT_OPTIONS.includes(flat(option.replace(/=.*/s, ''))));
  // The client puts its connection string into errors and its debug log, so it never gets the password that way.
  const options = clientOptions(`esdb${discover}://${hosts}${passedOn.length ? `?${passedOn.join('&')}` : ''}`);
  const tryMs = milliseconds('defaultDeadline', options.defaultDeadline ?? DEFAULTS.tryMs);

  const warnings = [...given].flatMap(([name, value]) => warningAbout(name, value) ?? []);
  if (options.tls === false && username !== undefined)
    warnings.push("With tls=false, the EventStoreDB URL's user name and password are not sent.");
  return {
    options,
    credentials: username === undefined ? undefined : { username: decode(username), password: decode(password) },
    hosts: options.hosts.map(({ address, port }) => `${address}:${port}`),
    tls: options.tls === false ? undefined : tlsFiles(options),
    prefix: `${ledger}.`,
    tryMs,
    deadlineMs: milliseconds('requestDeadline', given.get('requestDeadline') ?? Math.max(tryMs, DEFAULTS.deadlineMs)),
    warnings,
  };
}

function ledgerIn(given: URLSearchParams): string {
  const [ledger = DEFAULTS.ledger, ...more] = given.getAll('ledger');
  if (!/^\w{1,64}$/.test(ledger)) throw mistake('"ledger" must be 1 to 64 letters, digits or underscores.');
  const stray = [...given.keys()].find((name) => name !== 'ledger' && isMeantAsLedger(flat(name)));
  if (stray !== undefined || more.some((other) => other !== ledger)) {
    throw mistake(
      `${stray === undefined ? '"ledger" is given twice' : `"${stray}" is not an option: it is spelt "ledger"`}. ` +
        `Whatever was written with this URL is in the ledger "${ledger}". To go on with that one, write ledger=${ledger} alone.`,
    );
  }
  return ledger;
}

const isMeantAsLedger = (name: string): boolean => name.includes('ledg') || isWithinEdits(2, name, 'ledger');

function isWithinEdits(edits: number, a: string, b: string): boolean {
  if (!a || !b) return a.length + b.length <= edits;
  if (a[0] === b[0]) return isWithinEdits(edits, a.slice(1), b.slice(1));
  const then = (restOfA: string, restOfB: string): boolean => isWithinEdits(edits - 1, restOfA, restOfB);
  return edits > 0 && (then(a.slice(1), b) || then(a, b.slice(1)) || then(a.slice(1), b.slice(1)));
}

function warningAbout(name: string, value: string): string | undefined {
  if (name === 'ledger' || name === 'requestDeadline' || CLIENT_OPTIONS.includes(flat(name))) return undefined;
  if (flat(name) !== 'tlsverifycert') return `In the EventStoreDB URL, "${name}" is not an option, and is ignored.`;
  if (value !== 'false') return undefined;
  return 'In the EventStoreDB URL, tlsVerifyCert=false has no effect: certificates are always checked. Give the CA as tlsCAFile.';
}

function clientOptions(connectionString: string): ConnectionOptions {
  try {
    return parseConnectionString(connectionString);
  } catch (error) {
    throw new LedgerError(`The EventStoreDB URL cannot be used: ${(error as Error).message}`);
  }
}

function milliseconds(name: string, value: string | number): number {
  if (!/^[1-9]\d*$/.test(`${value}`)) throw mistake(`"${name}" must be a number of milliseconds, above 0.`);
  return Number(value);
}

function tlsFiles(options: ConnectionOptions): EventStoreUrl['tls'] {
  if (!options.userCertFile !== !options.userKeyFile) throw mistake('give both "userCertFile" and "userKeyFile".');
  const read = (name: 'tlsCAFile' | 'userCertFile' | 'userKeyFile'): Buffer | undefined => {
    const path = options[name];
    if (path === undefined) return undefined;
    let text: Buffer;
    try {
      text = readFileSync(path);
    } catch (error) {
      throw mistake(`the file of "${name}" cannot be read: ${(error as Error).message}`);
    }
    if (!text.includes('-----BEGIN ')) throw mistake(`the file of "${name}" is not in PEM format: ${path}`);
    return text;
  };
  return { ca: read('tlsCAFile'), cert: read('userCertFile'), key: read('userKeyFile') };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw mistake('write a % in the user name or password as %25.');
  }
}

const mistake = (what: string): LedgerError => new LedgerError(`In the EventStoreDB URL, ${what}`);
