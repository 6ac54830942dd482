/** The model's arithmetic. Amounts are whole hundredths, and a day is its number since 1970. */

/** A command as it is sent. */
export type Command = { id: string; type: string; at: string; [field: string]: any };

export const DAY = 86_400_000;
export const TOKYO_OFFSET = 9 * 3_600_000;
export const MB = 1_048_576;

export const timeOf = (command: Command) => Date.parse(command.at);
export const isUsage = ({ type }: Command) => type === 'rate-usage' || type === 'report-session';
export const quantityOf = (usage: Command): number => usage.seconds ?? usage.bytes ?? usage.messages ?? 1;

/** The refusal codes whose conditions hold. The ledger may give any one of them. */
export const codes = (conditions: Record<string, unknown>) =>
  Object.keys(conditions).filter((code) => conditions[code]);

const dateOf = (day: number) => new Date(day * DAY);

/** Every day is lived thousands of times, so its date is worked out once. */
const dates = new Map<number, string>();
const textOf = (day: number) => dates.get(day) ?? dates.set(day, dateOf(day).toISOString().slice(0, 10)).get(day)!;

export const dayText = (day: number | undefined) => (day === undefined ? null : textOf(day));
export const monthOf = (day: number) => textOf(day).slice(0, 7);
export const firstOfMonth = (day: number) => day - Number(textOf(day).slice(8)) + 1;
export const lastOfMonth = (day: number) => addMonths(firstOfMonth(day), 1) - 1;
export const daysInMonth = (day: number) => lastOfMonth(day) - firstOfMonth(day) + 1;

export function addMonths(day: number, months: number) {
  const date = dateOf(day);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0)) / DAY;
}

const product = (factors: (number | bigint)[]) => factors.reduce<bigint>((all, factor) => all * BigInt(factor), 1n);

/** The product of the factors ÷ the divisor, rounded down. */
export const down = (factors: (number | bigint)[], divisor: number | bigint) =>
  Number(product(factors) / BigInt(divisor));

/** The same, rounded half away from zero. */
export function halfUp(factors: (number | bigint)[], divisor: number | bigint): number {
  const [above, below] = [product(factors), BigInt(divisor)];
  return above < 0n ? 0 - halfUp([-above], below) : Number((2n * above + below) / (2n * below));
}

export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
export const cents = (amount: string) => Math.round(Number(amount) * 100);
export const money = (hundredths: number) => (hundredths / 100).toFixed(2);

export function addTo(sums: Record<string, number>, key: string, amount: number) {
  sums[key] = (sums[key] ?? 0) + amount;
  if (sums[key] === 0) delete sums[key];
}
