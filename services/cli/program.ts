import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { maskPins } from '../../domain/commands/validation-messages';
import { addAccounts } from './accounts';
import { addApply } from './apply';
import { addCharges } from './charges';
import { addConsume } from './consume';
import { addStoreOptions } from './context';
import { addDailyCommands } from './daily';
import { addDemo } from './demo';
import { addExplain } from './explain';
import { addExport } from './export';
import { addForecasts } from './forecasts';
import { addImport } from './import';
import { addInvoices } from './invoices';
import { addKeys } from './keys';
import { addPins } from './pins';
import { addPlans } from './plans';
import { addProduce } from './produce';
import { addQuote } from './quote';
import { addRebuild } from './rebuild';
import { addReprice } from './reprice';
import { addRestore } from './restore';
import { addServe } from './serve';
import { addStatement } from './statement';
import { addSuspense } from './suspense';
import { addVerify } from './verify';

/** The subcommands, under the headings and in the order in which `--help` lists them. */
const GROUPS: Record<string, ((program: Command) => void)[]> = {
  'Start here:': [addDemo, addServe, addKeys],
  'Take in usage:': [addApply, addImport, addConsume, addProduce],
  'Look things up:': [addAccounts, addCharges, addForecasts],
  'Daily work:': [addDailyCommands],
  'Invoices and books:': [addInvoices, addStatement, addReprice],
  'Stock and tariffs:': [addPins, addPlans, addQuote, addSuspense],
  'Audit:': [addExplain, addVerify, addExport, addRestore, addRebuild],
};

const AFTERWORD = `
Examples:
  airledger add-distributor dp-1 "First Distributor"
  airledger open sim-123 --plan bgan-prepay-4m --distributor dp-1
  airledger activate sim-123
  airledger apply usage.jsonl
  airledger show sim-123 --as-of 2027-06-01

Every subcommand takes --db and --json, and has its own --help.
Exit status: 0 done, 1 something was refused or a check failed, 2 it could not run.`;

export function buildProgram(): Command {
  const { version } = JSON.parse(readFileSync(join(__dirname, '..', '..', '..', 'package.json'), 'utf8')) as {
    version: string;
  };
  const program = new Command('airledger')
    .description('An event-sourced prepaid account ledger for satellite and IoT airtime.')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(maskPins(text)) })
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .addHelpText('after', AFTERWORD);
  addStoreOptions(program);
  for (const [heading, adders] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const add of adders) add(program);
  }
  return program;
}
