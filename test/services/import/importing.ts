/** A real ledger with one active account and its SIM, to import into. */
import { fromScaled } from '../../../domain/money';
import { verifyLedger } from '../../../services/core/audit/verify';
import { reverseImport } from '../../../services/core/ledger/imports/reversal';
import { listImports } from '../../../services/core/reports/imports/list';
import { importFile } from '../../../services/import/import-file';
import { type TestLedger, all, command, testLedger } from '../../support/ledger';

export const SIM = '8988211000000123456';
const OPENED = '2006-07-01T00:00:00Z';

export const csv = (rows: unknown[][], delimiter = ',') => rows.map((row) => `${row.join(delimiter)}\n`).join('');

export async function importing(helpers?: TestLedger, isNew = true) {
  const { ledger, given, show, send } = helpers ?? (await testLedger());
  const apply = (...commands: any[]) =>
    given(commands.map(({ type, ...fields }) => command(type, OPENED, { id: type, ...fields })));
  const openAccount = (account: string, ...more: object[]) =>
    apply(
      { type: 'open-account', account, plan: 'bgan-prepay-12m', distributor: 'acme' },
      { type: 'activate', account, initialBalance: '5000' },
      ...more,
    );
  if (isNew) {
    await apply({ type: 'register-distributor', distributor: 'acme', name: 'Acme' });
    await openAccount('acme-1', { type: 'attach-sim', account: 'acme-1', sim: SIM });
  }
  const rowsOf = async (table: string): Promise<any[]> =>
    ((await ledger.current()) as any).query.selectFrom(table).selectAll().execute();

  return {
    ledger,
    openAccount,
    given,
    send,
    imports: () => all(listImports(ledger)),
    undo: (id: string | undefined, order: object = {}): Promise<any> => reverseImport(ledger, id!, order, 'test'),
    balance: async (account = 'acme-1') => (await show(account))?.balance,
    verifies: async () => expect((await verifyLedger(ledger)).faults).toEqual([]),
    suspense: () => rowsOf('suspense'),
    account: show,
    /** By month. */
    async usageCharges() {
      const months: Record<string, number> = {};
      for (const { kind, month, amount } of await rowsOf('charges'))
        if (kind === 'usage') months[month] = (months[month] ?? 0) + amount;
      return Object.fromEntries(Object.entries(months).map(([month, amount]) => [month, fromScaled(amount, 'USD')]));
    },
    async run(content: string | Buffer, options: object = {}) {
      const results: any[] = [];
      let rejects = '';
      const summary = await importFile(
        ledger,
        { name: 'usage.csv', bytes: Buffer.from(content) },
        {
          ...options,
          sender: 'test',
          onResults: (batch) => void results.push(...batch),
          onRejects: (text) => void (rejects += text),
        },
      );
      return { summary, results, rejects, statuses: results.map(({ status }) => status) };
    },
  };
}
