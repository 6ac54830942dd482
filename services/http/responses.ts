/** The types of the API's answers, for clients written in TypeScript. They follow from the schemas. */
import type { z } from 'zod';
import type { AccountEvent } from '../../domain/events/account';
import type * as accounts from './schemas/accounts';
import type * as audit from './schemas/audit';
import type * as billing from './schemas/billing';
import type * as commands from './schemas/commands';
import type * as common from './schemas/common';
import type * as imports from './schemas/imports';
import type * as operations from './schemas/operations';
import type * as plans from './schemas/plans';

export interface List<T> {
  items: T[];
  next: string | null;
}

export type Problem = z.infer<typeof common.problem>;
export type Result = z.infer<typeof common.result>;
export type Preview = z.infer<typeof commands.preview>;
/** The answer to one command, with a `preview` if it was a dry run. */
export type CommandAnswer = z.infer<typeof commands.singleAnswer>;
export type Me = z.infer<typeof common.me>;
export type Key = z.infer<typeof common.key>;

export type Account = z.infer<typeof accounts.account>;
export type Sim = z.infer<typeof accounts.sim>;
export type Balances = z.infer<typeof accounts.balances>;
export type EventView = z.infer<typeof accounts.event>;
export type AccountEventView = AccountEvent & z.infer<typeof accounts.accountEvent>;

export type Statement = z.infer<typeof accounts.statement>;
export type InvoiceSummary = z.infer<typeof billing.invoiceSummary>;
export type Invoice = z.infer<typeof billing.invoice>;
export type InvoiceRecord = z.infer<typeof billing.invoiceRecord>;
export type { Explanation } from '../core/reports/explain/explanation';
export type Verification = z.infer<typeof audit.verification>;
export type ImportSummary = z.infer<typeof imports.importSummary>;

export type Overview = z.infer<typeof operations.overview>;
export type Total = z.infer<typeof operations.total>;
export type Forecast = z.infer<typeof operations.forecast>;
export type WriteOff = z.infer<typeof operations.writeOff>;
export type Charge = z.infer<typeof operations.charge>;
export type PossibleDuplicate = z.infer<typeof operations.possibleDuplicate>;
export type Distributor = z.infer<typeof billing.distributor>;
export type PinBatch = z.infer<typeof operations.pinBatch>;
export type IssuedPins = z.infer<typeof operations.issuedPins>;
export type SuspenseItem = z.infer<typeof operations.suspenseItem>;
export type SuspenseGroup = z.infer<typeof operations.suspenseGroup>;
export type SuspenseOutcome = z.infer<typeof operations.suspenseOutcome>;
export type PlanSummary = z.infer<typeof plans.planSummary>;
export type Plan = z.infer<typeof plans.plan>;
