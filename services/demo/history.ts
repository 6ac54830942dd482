/** Two years of a reseller's business, up to today. */
import { DAY_MS, HOUR_MS, type Instant, endOfMonth, monthAfter, monthOf } from '../../domain/calendar';
import { addBilling } from './billing';
import { DISTRIBUTORS, JAPAN, type Market, RUSSIA, SPARE_PINS, WORLD } from './cast';
import { addCorrections } from './corrections';
import { Life } from './life';
import { allowanceLife } from './lives/allowance';
import { commitmentLife } from './lives/commitment';
import { poolLife } from './lives/pool';
import { voucherLife } from './lives/voucher';
import { PinStock } from './pin-stock';
import { addPresent } from './present';
import { type Draft, type Line, Script } from './script';

const FLEETS: [plan: string, accounts: number, Market, (life: Life, pins: PinStock) => void][] = [
  ['bgan-prepay-4m', 64, WORLD, commitmentLife],
  ['bgan-prepay-12m', 40, WORLD, commitmentLife],
  ['iridium-global', 36, RUSSIA, voucherLife],
  ['iridium-russia', 22, RUSSIA, voucherLife],
  ['bgan-units', 22, RUSSIA, voucherLife],
  ['bgan-geo', 14, WORLD, allowanceLife],
  ['bgan-12m', 16, WORLD, allowanceLife],
  ['bgan-3m', 12, WORLD, allowanceLife],
  ['bgan-6m', 8, WORLD, allowanceLife],
  ['data-pack', 9, JAPAN, poolLife],
];

export function writeHistory(today: Instant): Line[] {
  const script = new Script(today);
  const pins = new PinStock(script);
  for (const distributor of DISTRIBUTORS) script.add(script.start, { type: 'register-distributor', ...distributor });
  pins.register(SPARE_PINS.distributor, SPARE_PINS.amount, SPARE_PINS.pins);

  const lives: Life[] = [];
  for (const [plan, accounts, market, live] of FLEETS) {
    for (let index = 0; index < accounts; index++) {
      const life = new Life(script, market, plan, index, lives.length + 1);
      lives.push(life);
      live(life, pins);
    }
  }
  addCorrections(script, pins);
  addPresent(script);
  addBilling(script);
  endMonths(script);
  addStrays(script, lives.slice(0, 3));
  script.add(today, { type: 'close-period' });
  return script.lines();
}

/** Each month is closed as it ends and invoiced three days later, at an invented rate. */
function endMonths(script: Script): void {
  for (let month = monthOf(script.start, 'UTC'); endOfMonth(month, 'UTC') < script.today; month = monthAfter(month)) {
    const end = endOfMonth(month, 'UTC');
    const issued = end + 3 * DAY_MS + 9 * HOUR_MS;
    script.add(end, { type: 'close-period' });
    const rate = script.random.between(84, 96).toFixed(4);
    script.add(issued, { type: 'set-exchange-rate', from: 'USD', to: 'RUB', rate });
    for (const { distributor } of DISTRIBUTORS) script.add(issued, { type: 'issue-invoice', distributor, month });
  }
}

/** Usage that the ledger must refuse. `prepaid` are accounts whose plan has no rate for streaming. */
function addStrays(script: Script, prepaid: Life[]): void {
  const { random } = script;
  const stray = (count: number, draft: () => Draft): void => {
    for (let made = 0; made < count; made++)
      script.add(script.daysAgo(random.between(0.1, 12)), draft(), { stray: true });
  };
  const type = 'rate-usage';
  const sims = [`898709${random.digits(13)}`, `898709${random.digits(13)}`];
  stray(9, () => ({ type, sim: random.pick(sims), service: 'data', bytes: random.whole(200_000, 4_000_000) }));
  stray(4, () => ({ type, account: 'petrel-yachts-900', service: 'sms', messages: random.whole(1, 3) }));
  stray(5, () => {
    return {
      type,
      account: random.pick(prepaid).account,
      service: 'streaming',
      tier: '64',
      seconds: random.whole(40, 600),
    };
  });
  stray(2, () => ({
    type,
    account: random.pick(prepaid).account,
    service: 'voice',
    destination: 'fixed',
    seconds: -1,
  }));
}
