/** What `airledger --help` lists, and which file to load for each name. A subcommand's flags are in its own file. */
import type { Command } from 'commander';
import { COMMANDS, type DeclaredCommand, isForAccount } from '../../domain/commands/schemas';

export interface SubcommandFile {
  /** The subcommands that it adds, each with its line in `--help`. */
  lists: Record<string, string>;
  aliases?: string[];
  load(): Promise<(program: Command) => void>;
}

const file = (load: SubcommandFile['load'], lists: SubcommandFile['lists']): SubcommandFile => ({ load, lists });

/** A command whose declaration names a subcommand needs no line in this folder. Its type is another name for it. */
function declared(isListed: (command: DeclaredCommand) => boolean): SubcommandFile[] {
  return COMMANDS.filter(isListed).flatMap(({ type, subcommand, wording }) => {
    const name = subcommand?.usage.split(' ')[0];
    if (name === undefined) return [];
    const load: SubcommandFile['load'] = async () => {
      const { addDeclared } = await import('./declared.js');
      return (program) => addDeclared(program, type);
    };
    return [{ load, lists: { [name]: wording.summary }, aliases: [type] }];
  });
}

const isCorrection = ({ handling }: DeclaredCommand): boolean =>
  handling === 'reversal' || handling === 'usage-reversal' || handling === 'usage-note';

const isForPlan = ({ handling, schema }: DeclaredCommand): boolean => handling === 'ledger' && 'plan' in schema.shape;

export const subcommandsByHeading = (): Record<string, SubcommandFile[]> => ({
  'Start here:': [
    file(async () => (await import('./demo.js')).addDemo, {
      demo: 'see a worked example, then a dashboard full of invented accounts',
    }),
    file(async () => (await import('./serve.js')).addServe, { serve: 'run the HTTP API, the dashboard and the clock' }),
    file(async () => (await import('./keys.js')).addKeys, { keys: "make, list and revoke the API's keys" }),
  ],
  'Take in usage:': [
    file(async () => (await import('./apply.js')).addApply, { apply: 'apply commands from JSON Lines files' }),
    file(async () => (await import('./import.js')).addImport, {
      import: 'import usage, accounts, PINs or payments from files',
    }),
    file(async () => (await import('./imports.js')).addImports, {
      imports: 'list imports, undo one, and keep profiles',
    }),
    file(async () => (await import('./consume.js')).addConsume, {
      consume: 'take usage from Kafka, and publish events to it',
    }),
    file(async () => (await import('./produce.js')).addProduce, {
      produce: 'send usage from JSON Lines files to Kafka',
    }),
    file(async () => (await import('./radius.js')).addRadius, {
      radius: 'authorise, meter and cut off the sessions of RADIUS gateways and routers',
    }),
  ],
  'Look things up:': [
    file(async () => (await import('./accounts.js')).addAccounts, {
      accounts: 'list accounts with their balances and states',
      show: 'show one account, as of its clock or of any time',
      history: "list an account's events, in the order in which they were recorded",
      distributors: 'list distributors',
    }),
    file(async () => (await import('./charges.js')).addCharges, {
      charges: 'list what distributors owe, by month, account and kind',
      'write-offs': 'list shortfalls, expired units and forfeited balances',
    }),
    file(async () => (await import('./forecasts.js')).addForecasts, {
      forecasts: 'list the write-offs, expiries, grace ends and excesses that are coming',
    }),
    file(async () => (await import('./sessions.js')).addSessions, {
      sessions: 'list the sessions that are running',
      'end-session': 'end a running session, or have its router disconnect it',
    }),
    file(async () => (await import('./alerts.js')).addAlerts, { alerts: 'list alerts, and set their thresholds' }),
    file(async () => (await import('./webhooks.js')).addWebhooks, {
      webhooks: 'send alerts to URLs, and see how that goes',
    }),
  ],
  'Daily work:': declared((command) => isForAccount(command) && !isCorrection(command)),
  'Put a mistake right:': [
    file(async () => (await import('./reverse.js')).addReverse, {
      reverse: 'undo any command or usage record, by its id',
    }),
    ...declared(isCorrection),
    file(async () => (await import('./duplicates.js')).addDuplicates, {
      duplicates: 'list records that may have been sent twice under different ids',
    }),
    file(async () => (await import('./suspense.js')).addSuspense, {
      suspense: 'list, retry and dismiss refused usage',
    }),
  ],
  'Distributors, invoices and books:': [
    ...declared((command) => !isForAccount(command) && !isForPlan(command)),
    file(async () => (await import('./invoices.js')).addInvoices, {
      invoice: "show a month's invoices, as issued or as a running estimate",
      invoices: 'list the invoices that have been issued',
      'issue-invoice': "close a distributor's month, then number and freeze its invoices",
    }),
    file(async () => (await import('./billing/month-end.js')).addMonthEnd, {
      'issue-invoices': "preview a month's invoices for every distributor, and then issue them",
      'month-end': 'show how prepaid balances moved in a month, by distributor and plan',
    }),
    file(async () => (await import('./billing/receivables.js')).addReceivables, {
      receivables: 'list what each distributor owes, by currency and by days overdue',
      payments: 'list the payments that have been recorded',
      'distributor-statement': "show a distributor's invoices and payments, with what it owes after each",
    }),
    file(async () => (await import('./billing/pro-forma.js')).addProForma, {
      'pro-forma': 'ask for payment before vouchers are loaded',
    }),
    file(async () => (await import('./statement.js')).addStatement, {
      statement: "show an account's opening balance, movements and closing balance",
    }),
    file(async () => (await import('./reprice.js')).addReprice, {
      reprice: "show what an account's usage would have cost on another plan, writing nothing",
    }),
  ],
  'Stock and tariffs:': [
    file(async () => (await import('./pins.js')).addPins, { pins: 'issue, list and void batches of PINs' }),
    file(async () => (await import('./plans.js')).addPlans, { plans: 'list, read and publish tariffs' }),
    ...declared(isForPlan),
    file(async () => (await import('./quote.js')).addQuote, {
      quote: 'price one record on a plan or a plan file, and show the arithmetic',
    }),
  ],
  'Audit:': [
    file(async () => (await import('./explain.js')).addExplain, {
      explain: 'show the arithmetic of a record, a write-off or an invoice line, and each later correction',
    }),
    file(async () => (await import('./verify.js')).addVerify, {
      verify: 'check the whole log, every figure in it and every read model, writing nothing',
      seal: 'print a short digest of the log, for an auditor to keep',
    }),
    file(async () => (await import('./export.js')).addExport, {
      export: 'write the log or the books out, for auditors and backups',
    }),
    file(async () => (await import('./backup.js')).addBackup, {
      backup: 'write the whole log to a file, while the ledger runs',
    }),
    file(async () => (await import('./restore.js')).addRestore, {
      restore: 'fill an empty store from a file of `export events`',
    }),
    file(async () => (await import('./recover.js')).addRecover, {
      recover: 'bring a restored store up to date from later exports or the events topic',
    }),
    file(async () => (await import('./rebuild.js')).addRebuild, {
      rebuild: 'drop every read model and make it again from the log',
    }),
  ],
});
