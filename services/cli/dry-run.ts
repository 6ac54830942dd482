/** Runs a subcommand's work in a sandbox, and prints the figures before and after. */
import type { AccountView } from '../../domain/account/view';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { type ChargeChange, type Preview, previewOf } from '../core/reports/preview';
import { type Output, column, printable, words } from './output';

/** The clock moves with nearly every command, and the name is in a column of its own. */
const UNSHOWN = ['account', 'asOf'];

interface Change {
  account: string;
  figure: string;
  before: string;
  after: string;
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Each figure of a view under its name in words. Those of a list's items are numbered: `lots 2 units`. */
function figuresOf(value: unknown, name = ''): [string, string][] {
  if (!isRecord(value)) return [[name, printable(value)]];
  return Object.entries(value).flatMap(([key, item]) =>
    figuresOf(item, `${name} ${Array.isArray(value) ? Number(key) + 1 : words(key)}`.trim()),
  );
}

function changesOf(account: string, before: AccountView | null, after: AccountView | null): Change[] {
  const [was, now] = [new Map(figuresOf(before ?? {})), new Map(figuresOf(after ?? {}))];
  return [...new Set([...was.keys(), ...now.keys()])]
    .filter((figure) => !UNSHOWN.map(words).includes(figure))
    .map((figure) => ({ account, figure, before: was.get(figure) ?? '', after: now.get(figure) ?? '' }))
    .filter((change) => change.before !== change.after);
}

async function print(out: Output, { events, accountCount, accounts, charges }: Preview): Promise<void> {
  const changes = accounts.flatMap(({ account, before, after }) => changesOf(account, before, after));
  if (changes.length > 0) await out.lines(['']);
  await out.table<Change>(changes, [
    column('account', 'account'),
    column('figure', 'figure'),
    column('before', 'before', 'figure'),
    column('after', 'after', 'figure'),
  ]);
  if (charges.length > 0) await out.lines(['']);
  await out.table<ChargeChange>(charges, [
    column('charged to', 'distributor'),
    column('month', 'month'),
    column('account', 'account'),
    column('kind', 'kind'),
    column('before', 'before', 'figure'),
    column('after', 'after', 'figure'),
    column('change', 'amount', 'figure'),
    column('currency', 'currency'),
  ]);
  const shown = accountCount > accounts.length ? ` Of ${accountCount} accounts, ${accounts.length} are shown.` : '';
  await out.lines(['', `Dry run: nothing was recorded.${events === 0 ? ' Nothing would be.' : ''}${shown}`]);
}

/** In JSON the last line has `dryRun` and `preview`, with the result of a subcommand that sends one command. */
export async function rehearse(
  ledger: Ledger,
  out: Output,
  work: (sandbox: Ledger, dryRun: { results: Result[] }) => Promise<void>,
): Promise<void> {
  const results: Result[] = [];
  const { preview } = await previewOf(ledger, (sandbox) => work(sandbox, { results }));
  if (!out.json) return print(out, preview);
  const last = results.pop();
  for (const result of [...results, { ...last, dryRun: true, preview }]) await out.record(result);
}
