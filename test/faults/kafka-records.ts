/** Usage as an untidy producer would send it. The same seed gives the same messages. */
import fc from 'fast-check';
import { DISTRIBUTOR } from '../services/kafka/rig';

const ACCOUNTS = 500;
const START = Date.parse('2006-06-01T00:00:00Z');
/** Long enough for the four-month plan to end a period, so that late records correct its shortfall. */
const SPAN_MS = 200 * 86_400_000;

const accountOf = (index: number) => `sim-${index % ACCOUNTS}`;

export function openings() {
  const at = new Date(START).toISOString();
  const accounts = Array.from({ length: ACCOUNTS }, (_, index) => {
    const [account, plan] = [accountOf(index), ['bgan-prepay-4m', 'bgan-prepay-12m', 'bgan-12m'][index % 3]!];
    const balance = plan === 'bgan-12m' ? {} : { initialBalance: index % 2 ? '200' : '500' };
    return [
      { id: 'open', type: 'open-account', at, account, plan, distributor: 'acme' },
      { id: 'activate', type: 'activate', at, account, ...balance },
    ];
  });
  return [DISTRIBUTOR, ...accounts.flat()];
}

export interface TestMessage {
  kind: 'fresh' | 'late' | 'duplicate' | 'poison';
  key: string | null;
  value: string;
}

export function untidyUsage(count: number): TestMessage[] {
  const dice = fc.sample(fc.noBias(fc.nat(999_999_999)), { seed: 7, numRuns: 2 * count });
  const good: TestMessage[] = [];
  return Array.from({ length: count }, (_, index): TestMessage => {
    const [percent, roll] = [dice[2 * index]! % 100, dice[2 * index + 1]!];
    const account = accountOf(roll);
    const size = Math.floor(roll / ACCOUNTS);
    const isLate = percent >= 98;
    const at = new Date(START + ((isLate ? size % (index + 1) : index) / count) * SPAN_MS).toISOString();
    const quantity =
      size % 2
        ? { service: 'data', bytes: size % 300_000 }
        : { service: 'voice', destination: 'fixed', seconds: size % 90 };
    const record = { id: `cdr-${index}`, type: 'rate-usage', account, at, ...quantity };
    const value = JSON.stringify(record);

    if (percent === 0) {
      const poisons = [
        value.slice(0, -9),
        JSON.stringify({ ...record, account: 'nobody' }),
        JSON.stringify({ ...record, secconds: 1 }),
        JSON.stringify({ ...record, at: '2999-01-01T00:00:00Z' }),
      ];
      return { kind: 'poison', key: account, value: poisons[size % poisons.length]! };
    }
    // Unkeyed, so that it may reach another worker at the same moment as the original.
    if (percent <= 5 && good.length > 0) {
      return { kind: 'duplicate', key: null, value: good.at(-1 - (size % Math.min(good.length, 30_000)))!.value };
    }
    good.push({ kind: isLate ? 'late' : 'fresh', key: percent === 6 ? null : account, value });
    return good.at(-1)!;
  });
}
