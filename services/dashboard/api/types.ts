/** The API's answers, as the server declares them. Only types cross over: none of its code is in the bundle. */
import type { AccountSummary } from '@server/domain/timeline/summary';
import type { Account, Invoice, Verification } from '@server/services/http/responses';

export type { Form, FormField } from '@server/domain/commands/forms';
export type { CommandType } from '@server/domain/commands/schemas';
export type { Usage } from '@server/domain/commands/usage';
export type { EntryInput } from '@server/domain/events/account';
export type { AccountSummary, Figure } from '@server/domain/timeline/summary';
export type * from '@server/services/http/responses';

/** An account that was asked for with `summary=true`. */
export type SummarisedAccount = Account & { summary: AccountSummary };
export type InvoiceLine = Invoice['lines'][number];
export type VerifyReport = NonNullable<Verification['report']>;
