/** SQL over amounts that are kept as hundredths and a rest in millionths. */
import { type AliasedRawBuilder, type RawBuilder, sql } from 'kysely';
import { REST_PER_HUNDREDTH } from '../domain/money';

/** As text, because a sum may be more than a number holds exactly. */
export const exactSum = <N extends string>(expression: string, name: N): AliasedRawBuilder<string, N> =>
  sql<string>`CAST(coalesce(sum(${sql.raw(expression)}), 0) AS TEXT)`.as(name);

export const AMOUNT_SUMS = [exactSum('amount', 'amount'), exactSum('rest', 'rest')] as const;

/** Whether a row's `amount` and `rest` come to so many millionths, either way. Each alone may be far from nothing. */
export const comesToAtLeast = (millionths: number): RawBuilder<boolean> =>
  sql<boolean>`abs(amount + rest / ${sql.raw(`${REST_PER_HUNDREDTH}.0`)}) > ${sql.lit((millionths - 0.5) / REST_PER_HUNDREDTH)}`;
