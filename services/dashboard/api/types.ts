/** The API's answers, as the server declares them. Only types cross over: none of its code is in the bundle. */
export type { CommandType } from '@server/domain/commands/schemas';
export type { Usage } from '@server/domain/commands/usage';
export type { EntryInput } from '@server/domain/events/account';
export type * from '@server/services/http/responses';
