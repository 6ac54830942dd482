// Seeded traffic as carriers send it: random UUIDs, usage by SIM, four families in one ledger, 60% data, 30% dialled
// calls and 10% messages. Sizes and accounts' activity are log-normal. A record is sent when it ends, and 5% up to three
// days later. The busiest prepaid accounts run out.
import { DAY_MS, FAMILIES, FIRST_USAGE, OPENED, USAGE_DAYS, nameOf, seeded } from './workload.mjs';

const SIMS_OF_A_POOL = 5;
const STARTS = [
  [FAMILIES.commitment.plan, { type: 'activate', initialBalance: '1000' }],
  [FAMILIES.voucher.plan, { type: 'load-voucher', vouchers: [{ voucher: 'bgan-1000' }], paymentRef: 'paid' }],
  [FAMILIES.allowance.plan, FAMILIES.allowance.start],
  [FAMILIES.pool.plan, FAMILIES.pool.start],
];
/** Fixed and mobile ranges, each to be followed by six digits. */
const RANGES = ['+442079', '+447400', '+74951', '+79161', '+33142', '+33612'];

const isPool = (index) => index % STARTS.length === 3;
const simOf = (index, nth) => `90111${String(index).padStart(9, '0')}${nth}`;

export function* carrierOpenings(accounts) {
  yield { id: 'dp-1', type: 'register-distributor', at: OPENED, distributor: 'dp-1', name: 'First Distributor' };
  for (let index = 0; index < accounts; index++) {
    const [account, [plan, start]] = [nameOf(index), STARTS[index % STARTS.length]];
    yield { id: 'open', type: 'open-account', at: OPENED, account, plan, distributor: 'dp-1' };
    yield { id: 'start', at: OPENED, account, ...start };
    for (let nth = 0; nth < (isPool(index) ? SIMS_OF_A_POOL : 1); nth++)
      yield { id: `sim-${nth}`, type: 'attach-sim', at: OPENED, account, sim: simOf(index, nth) };
  }
}

/** In the order in which they are sent. A pool takes only data. */
export function carrierUsage({ accounts, records, days = USAGE_DAYS }) {
  const random = seeded(1);
  const below = (limit) => Math.floor(random() * limit);
  const logNormal = (median, sigma) =>
    median * Math.exp(sigma * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));
  const uuid = () =>
    'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (x) => (x === 'x' ? below(16) : 8 + below(4)).toString(16));

  let total = 0;
  const activityUpTo = Array.from({ length: accounts }, () => (total += logNormal(1, 1)));
  const anyAccount = () => {
    const point = random() * total;
    let [low, high] = [0, accounts - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (activityUpTo[middle] < point) low = middle + 1;
      else high = middle;
    }
    return low;
  };

  const sendings = Array.from({ length: records }, () => {
    const [kind, at] = [random(), FIRST_USAGE + 1000 * below((days * DAY_MS) / 1000)];
    const service = kind < 0.6 ? 'data' : kind < 0.9 ? 'voice' : 'sms';
    let index = anyAccount();
    while (service !== 'data' && isPool(index)) index = anyAccount();
    const sim = simOf(index, isPool(index) ? below(SIMS_OF_A_POOL) : 0);
    const record = { id: uuid(), type: 'rate-usage', sim, at: new Date(at).toISOString(), service };
    const seconds = service === 'sms' ? 0 : Math.ceil(logNormal(service === 'data' ? 300 : 60, 1));
    if (service === 'data') record.bytes = Math.ceil(logNormal(200_000, 1.5));
    if (isPool(index)) record.network = 'kddi';
    if (service === 'voice')
      Object.assign(record, { seconds, dialled: RANGES[below(RANGES.length)] + (100_000 + below(900_000)) });
    return { record, sentAt: at + 1000 * seconds + (random() < 0.05 ? below(3 * DAY_MS) : 0) };
  });
  return sendings.sort((a, b) => a.sentAt - b.sentAt).map(({ record }) => record);
}
