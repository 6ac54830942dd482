export type { AccountView as Account } from './domain/account/view';
export type { CommandInput as Command } from './domain/commands/schemas';
export type { AccountEvent } from './domain/events/account';
export type { RefusalCode } from './domain/refusal';
export { LedgerError, StoreUnavailableError } from './infra/errors';
export type { Result } from './services/core/ledger/job';
export { type Airledger, type OpenOptions, type TimeOptions, openLedger } from './services/library';
export type { ChargeSum as Charge } from './services/core/reports/charges';
