/** The reads that can take long. Their arguments and answers cross between threads, so they are plain data. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { AccountView } from '../../../domain/account/view';
import { type CsvColumn, csvOf } from '../../../infra/documents/csv';
import { explainEntry, explainWriteOffs } from '../../core/reports/explain/explain';
import { type Seals, type VerifyReport, verifyLedger } from '../../core/audit/verify';
import type { Ledger } from '../../core/ledger/ledger';
import { type AccountSearch, countAccounts, searchAccounts } from '../../core/reports/account-search';
import { getAccount } from '../../core/reports/accounts';
import { balanceSeries } from '../../core/reports/balances';
import { arrearsOf, overviewOf } from '../../core/reports/overview';
import type { PageWanted } from '../../core/reports/paging';
import { possibleDuplicatesPage } from '../../core/reports/possible-duplicates';
import { type Span, type Statement, type StatementMovement, statementOf } from '../../core/reports/statement';
import { BILLING_ANSWERS, BILLING_STREAMS } from './invoices';

const PROGRESS_EVERY_MS = 200;

const ACCOUNT_COLUMNS = [
  ...['account', 'msisdn', 'distributor', 'plan', 'family', 'status', 'asOf', 'unit', 'balance', 'available'],
  ...['uncovered', 'writtenOff', 'periodEnd', 'minimumLeft', 'validThrough', 'graceThrough', 'allowanceLeft'],
  ...['termEnd', 'sims'],
].map((title): CsvColumn<AccountView> => ({ title, cell: (view) => view[title] as string }));

const FIGURES = ['change', 'balance', 'charged', 'uncovered'] as const;
const MOVEMENT_COLUMNS = (['at', 'type', 'id', 'description', ...FIGURES, 'distributor'] as const).map(
  (title): CsvColumn<StatementMovement> => ({
    title,
    cell: (row) => row[title],
    figure: FIGURES.some((name) => name === title),
  }),
);

function accountsCsv(ledger: Ledger, search: AccountSearch, wanted: PageWanted): AsyncGenerator<string> {
  async function* views(): AsyncGenerator<AccountView> {
    for (let { after } = wanted; ; await nextTurn()) {
      const { rows, next } = await searchAccounts(ledger, search, { ...wanted, after, limit: 2_000 });
      yield* rows;
      if (!next) return;
      after = next;
    }
  }
  return csvOf(views(), ACCOUNT_COLUMNS);
}

async function statementPage(
  ledger: Ledger,
  account: string,
  { start, limit, ...span }: Span & { start: number; limit: number },
): Promise<Omit<Statement, 'movements'> & { movements: StatementMovement[] }> {
  const statement = (await statementOf(ledger, account, span)) as Statement;
  const movements: StatementMovement[] = [];
  let passed = 0;
  for await (const movement of statement.movements) if (passed++ >= start && movements.push(movement) === limit) break;
  return { ...statement, movements };
}

async function* statementCsv(ledger: Ledger, account: string, span: Span): AsyncGenerator<string> {
  yield* csvOf(((await statementOf(ledger, account, span)) as Statement).movements, MOVEMENT_COLUMNS);
}

export interface VerifyProgress {
  progress: number;
  stage: string;
  report?: VerifyReport;
}

/** Tells how far it has come, now and then, and at last its report. It stops if it is no longer listened to. */
async function* verify(ledger: Ledger, seals: Seals): AsyncGenerator<VerifyProgress> {
  const stopping = new AbortController();
  let reached = { progress: 0, stage: 'starting' };
  const running = verifyLedger(ledger, {
    ...seals,
    signal: stopping.signal,
    progress: (done, total, stage) => (reached = { progress: done / total, stage }),
  });
  try {
    for (let report; !report;) {
      report = await Promise.race([running, sleep(PROGRESS_EVERY_MS, undefined)]);
      yield { ...reached, report };
    }
  } finally {
    stopping.abort();
    await running.catch(() => undefined);
  }
}

const OWN_ANSWERS = {
  searchAccounts,
  countAccounts,
  getAccount,
  balanceSeries,
  overviewOf,
  arrearsOf,
  statementPage,
  explainEntry,
  explainWriteOffs,
  possibleDuplicatesPage,
};

export const ANSWERS: typeof OWN_ANSWERS & typeof BILLING_ANSWERS = { ...OWN_ANSWERS, ...BILLING_ANSWERS };

export const STREAMS = { accountsCsv, statementCsv, ...BILLING_STREAMS, verify };
