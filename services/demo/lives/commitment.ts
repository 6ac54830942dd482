import { DAY_MS, HOUR_MS, type Instant, endOfMonth, monthAfter, monthOf } from '../../../domain/calendar';
import type { Life } from '../life';
import type { PinStock } from '../pin-stock';

const TERMS = { 'bgan-prepay-4m': { months: 4, minimum: 200 }, 'bgan-prepay-12m': { months: 12, minimum: 500 } };
const CHANNELS = ['email', 'launchpad', 'helpdesk', 'api'] as const;
const DAYS_BETWEEN_RECORDS = 9;

export function commitmentLife(life: Life, pins: PinStock): void {
  const { random, script, index } = life;
  if (index % 16 === 15) return awaitActivation(life);
  const { months, minimum } = TERMS[life.plan as keyof typeof TERMS];
  // One in eight ended a first period last month and has not topped up since, which is what grace is.
  const isInGrace = index % 8 === 3;
  const opened = isInGrace
    ? endOfMonth(monthAfter(monthOf(script.today, 'UTC'), -months - 1), 'UTC') + HOUR_MS
    : life.someDay();
  const activated = life.open(opened, `+87077${random.digits(7)}`);
  life.do(activated, { type: 'activate' });

  const appetite = random.pick([0.45, 0.6, 0.75, 0.9, 1.2, 1.6]);
  const cost = (minimum * appetite * DAYS_BETWEEN_RECORDS) / (months * 30);
  const leaves = index % 7 === 5 ? activated + random.between(100, 400) * DAY_MS : Infinity;
  const topUp = (at: Instant): void => {
    if (at > Math.min(leaves, script.daysAgo(3)) || isInGrace) return;
    life.do(at, { type: 'top-up', pin: pins.take(life.distributor, minimum), channel: random.pick(CHANNELS) });
  };
  life.use(activated, leaves, DAYS_BETWEEN_RECORDS, () => life.bganUsage(cost, 7.15));

  for (let [start, period] = [activated, 1]; start < script.today; period++) {
    const end = endOfMonth(monthAfter(monthOf(activated - DAY_MS, 'UTC'), months * period), 'UTC');
    if (period > 1) topUp(start + random.between(0.3, 12) * DAY_MS);
    if (appetite > 0.8) topUp(start + (end - start) * random.between(0.35, 0.5));
    start = end;
  }
  if (index % 14 === 5) life.do(leaves + 90 * DAY_MS, { type: 'deactivate' });
  else if (index % 20 === 2) life.do(script.daysAgo(random.between(1, 20)), { type: 'suspend' });
  else if (index % 10 === 0) {
    life.do(activated + 20 * DAY_MS, { type: 'adjust-balance', amount: '15', reason: 'Goodwill after an outage' });
  }
}

/** Asked for a few hours ago, or long enough ago to be overdue. */
function awaitActivation(life: Life): void {
  const hoursAgo = life.index % 48 === 31 ? 6 : life.random.between(30, 90);
  life.do(life.open(life.script.today - hoursAgo * HOUR_MS), { type: 'request-activation' });
}
