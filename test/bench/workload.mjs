// Seeded files of commands for the benchmarks: accounts that are ready for usage, and usage spread evenly over them.
import { closeSync, openSync, writeSync } from 'node:fs';

export const DAY_MS = 86_400_000;
export const FIRST_USAGE = Date.parse('2024-06-01T00:00:00Z');
export const USAGE_DAYS = 28;

export const OPENED = '2024-05-31T00:00:00Z';
export const nameOf = (index) => `sim-${String(index).padStart(6, '0')}`;

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const bgan = (random) => {
  const kind = random();
  if (kind < 0.4)
    return {
      service: 'voice',
      destination: kind < 0.2 ? 'fixed' : 'cellular',
      seconds: 1 + Math.floor(random() * 300),
    };
  return kind < 0.9 ? { service: 'data', bytes: 1 + Math.floor(random() * 2_097_152) } : { service: 'sms' };
};

/** For each family: its plan, what makes an account ready, and a record. Allowances run out; balances do not. */
export const FAMILIES = {
  commitment: { plan: 'bgan-prepay-4m', start: { type: 'activate', initialBalance: '90000000' }, usage: bgan },
  voucher: {
    plan: 'bgan-units',
    start: { type: 'load-voucher', vouchers: [{ voucher: 'bgan-5000', count: 2 }], paymentRef: 'paid' },
    usage: bgan,
  },
  allowance: { plan: 'bgan-6m', start: { type: 'activate' }, usage: bgan },
  pool: {
    plan: 'data-pack',
    start: { type: 'buy-pack', pack: 'kddi-10gb', resource: 'meters' },
    usage: (random) => ({ service: 'data', network: 'kddi', bytes: 1 + Math.floor(random() * 2_097_152) }),
  },
};

export function writeJsonLines(file, values) {
  const descriptor = openSync(file, 'w');
  let text = '';
  for (const value of values) {
    text += `${JSON.stringify(value)}\n`;
    if (text.length > 1 << 20) [text] = ['', writeSync(descriptor, text)];
  }
  writeSync(descriptor, text);
  closeSync(descriptor);
  return file;
}

export function* openings(family, accounts) {
  const { plan, start } = FAMILIES[family];
  yield { id: 'dp-1', type: 'register-distributor', at: OPENED, distributor: 'dp-1', name: 'First Distributor' };
  for (let index = 0; index < accounts; index++) {
    const account = nameOf(index);
    yield { id: 'open', type: 'open-account', at: OPENED, account, plan, distributor: 'dp-1' };
    yield { id: 'start', at: OPENED, account, ...start };
  }
}

/** Every account gets one record before any gets its next. A `lateShare` of them is dated up to a day earlier. */
export function* usage(family, { accounts, records, lateShare = 0 }) {
  const random = seeded(1);
  for (let index = 0; index < records; index++) {
    const onTime = FIRST_USAGE + Math.floor((index * USAGE_DAYS * DAY_MS) / records);
    const [chance, delay] = [random(), Math.floor(random() * DAY_MS)];
    const at = new Date(chance < lateShare ? onTime - delay : onTime).toISOString();
    yield {
      id: `cdr-${index}`,
      type: 'rate-usage',
      account: nameOf(index % accounts),
      at,
      ...FAMILIES[family].usage(random),
    };
  }
}
