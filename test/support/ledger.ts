/** Real ledgers in temporary folders, closed and removed after each test. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Ledger, type LedgerOptions } from '../../services/core/ledger/ledger';
import { getAccount, listAccounts } from '../../services/core/reports/accounts';
import { listCharges } from '../../services/core/reports/charges';
import { historyOf } from '../../services/core/reports/history';

const folders: string[] = [];
const open = new Set<Ledger>();

export async function cleanUp() {
  await Promise.allSettled([...open].map((ledger) => ledger.close()));
  open.clear();
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

afterEach(cleanUp);

export function tempFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'airledger-test-')));
  return folders.at(-1)!;
}

export async function all<T>(items: AsyncIterable<T>) {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}

/** A day alone is noon in UTC. */
export const instant = (time: string) => (time.length === 10 ? `${time}T12:00:00Z` : time);

let ids = 0;

/** A command with an id of its own, unless the fields give one. */
export const command = (type: string, at: string | undefined, fields: object = {}): any => ({
  id: `c${++ids}`,
  type,
  at: at && instant(at),
  ...fields,
});

export function helpersFor(ledger: Ledger) {
  open.add(ledger);
  const send = (...commands: unknown[]) =>
    ledger.apply(
      commands.flat().map((input) => ({ input })),
      { sender: 'test' },
    );
  return {
    ledger,
    /** One batch. */
    send,
    /** One batch, answered with each command's refusal code, or else its status. */
    answers: async (...commands: unknown[]) => (await send(...commands)).map(({ status, code }) => code ?? status),
    /** One batch, all of which must be accepted. */
    given: async (...commands: unknown[]) =>
      expect((await send(...commands)).filter(({ status }) => status !== 'accepted')).toEqual([]),
    show: (account: string, asOf?: string) =>
      getAccount(ledger, account, { asOf: asOf === undefined ? undefined : Date.parse(instant(asOf)) }),
    accounts: () => all(listAccounts(ledger)),
    history: (account: string) => all(historyOf(ledger, account)),
    /** As `{ 'account kind month': amount }`. */
    charges: async () =>
      Object.fromEntries(
        (await all(listCharges(ledger))).map((sum) => [`${sum.account} ${sum.kind} ${sum.month}`, sum.amount]),
      ),
    close: () => (open.delete(ledger) ? ledger.close() : undefined),
  };
}

export type TestLedger = ReturnType<typeof helpersFor>;

export async function testLedger(options: LedgerOptions & { db?: string; readDb?: string } = {}) {
  const { db = tempFolder(), readDb, ...rest } = options;
  return { db, ...helpersFor(await Ledger.open({ db, readDb }, rest)) };
}

/** Registers `dp-1`, then opens each account on its plan, early in 2006. */
export const opening = (plans: Record<string, string>) => [
  command('register-distributor', '2006-01-01', { distributor: 'dp-1', name: 'First Distributor' }),
  ...Object.entries(plans).map(([account, plan], index) =>
    command('open-account', '2006-01-02', {
      account,
      plan,
      distributor: 'dp-1',
      ...(plan.startsWith('iridium') && { msisdn: `+7954${String(index).padStart(7, '0')}` }),
    }),
  ),
];
