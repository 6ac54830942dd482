/** The ledger for programs that import it. Whatever is here keeps working in every later release. */
import type { AccountView } from '../domain/account/view';
import { type Instant, readInstant } from '../domain/calendar';
import type { CommandInput } from '../domain/commands/schemas';
import type { AccountEvent } from '../domain/events/account';
import type { Status } from '../domain/timeline/state';
import type { Result } from './core/ledger/job';
import { Ledger } from './core/ledger/ledger';
import { getAccount, listAccounts } from './core/reports/accounts';
import { type ChargeFilter, type ChargeSum, listCharges } from './core/reports/charges';
import { historyOf } from './core/reports/history';

export interface OpenOptions {
  /** A folder for the embedded store, or a `postgres://` or `esdb://` URL. */
  db: string;
  /** Where read models go, if not beside the log. */
  readDb?: string;
  /** The key under which PINs are hashed. By default `AIRLEDGER_PIN_KEY`, or else a file in the store's folder. */
  pinKey?: string;
  /** Recorded on each event. By default `library`. */
  sender?: string;
}

/** Each is a Date, or RFC 3339 text with an offset. */
export interface TimeOptions {
  /** As things stood then. */
  asOf?: Date | string;
  /** From only what the ledger had recorded by then. */
  knownAt?: Date | string;
}

export interface Airledger {
  /** Resolves once the commands are on disk. A refusal is a result; the promise rejects only if the ledger cannot run. */
  apply(command: CommandInput): Promise<Result>;
  apply(commands: readonly CommandInput[]): Promise<Result[]>;
  account(account: string, when?: TimeOptions): Promise<AccountView | undefined>;
  accounts(filter?: { distributor?: string; plan?: string; status?: Status } & TimeOptions): AsyncIterable<AccountView>;
  history(account: string, when?: TimeOptions): AsyncIterable<AccountEvent>;
  charges(filter?: ChargeFilter & TimeOptions): AsyncIterable<ChargeSum>;
  close(): Promise<void>;
}

const BATCH_SIZE = 10_000;

function instantOf(name: string, time: Date | string | undefined): Instant | undefined {
  if (time === undefined) return undefined;
  const at = readInstant(time instanceof Date ? time.toISOString() : time);
  if (typeof at === 'object') throw new RangeError(`${name} ${at.problem}`);
  return at;
}

function timed<T extends TimeOptions>(
  options: T | undefined,
): Omit<T, keyof TimeOptions> & { asOf?: Instant; knownAt?: Instant } {
  return { ...(options as T), asOf: instantOf('asOf', options?.asOf), knownAt: instantOf('knownAt', options?.knownAt) };
}

export async function openLedger({
  db,
  readDb,
  pinKey = process.env.AIRLEDGER_PIN_KEY,
  sender = 'library',
}: OpenOptions): Promise<Airledger> {
  const ledger = await Ledger.open({ db, readDb }, { pinKey });
  ledger.alerts.watch();
  const applyAll = async (commands: readonly unknown[]): Promise<Result[]> => {
    const results: Result[][] = [];
    for (let start = 0; start < commands.length; start += BATCH_SIZE) {
      results.push(
        await ledger.apply(
          commands.slice(start, start + BATCH_SIZE).map((input) => ({ input })),
          { sender },
        ),
      );
    }
    return results.flat();
  };
  return {
    apply: (async (commands: unknown) =>
      Array.isArray(commands) ? applyAll(commands) : (await applyAll([commands]))[0]) as Airledger['apply'],
    account: async (account, when) => getAccount(ledger, account, timed(when)),
    accounts: (filter) => listAccounts(ledger, timed(filter)),
    history: (account, when) => historyOf(ledger, account, timed(when)),
    charges: (filter) => listCharges(ledger, timed(filter)),
    close: () => ledger.close(),
  };
}
