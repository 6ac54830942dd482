import { DAY_MS } from '../../../domain/calendar';
import type { Life } from '../life';

/** What a typical record costs on each plan. */
const RECORD_COST: Record<string, number> = { 'bgan-geo': 14, 'bgan-12m': 18, 'bgan-3m': 26, 'bgan-6m': 90 };
const DAYS_BETWEEN_RECORDS = 8;

export function allowanceLife(life: Life): void {
  const { random, script, index } = life;
  const activated = life.open(life.someDay(), `+87077${random.digits(7)}`);
  if (index === 11) return;
  life.do(activated, { type: 'activate' });
  const later = activated + random.between(40, 300) * DAY_MS;
  if (index % 6 === 1) life.do(activated + DAY_MS, { type: 'add-option', option: 'static-ip' });
  if (index % 8 === 2) life.do(later, { type: 'change-plan', plan: life.plan === 'bgan-3m' ? 'bgan-12m' : 'bgan-3m' });
  if (index === 5) life.do(later, { type: 'deactivate' });
  if (index === 7) life.do(script.daysAgo(random.between(2, 15)), { type: 'suspend' });
  const cost = (RECORD_COST[life.plan] as number) * random.between(0.6, 1.5);
  life.use(activated, index === 5 ? later : Infinity, DAYS_BETWEEN_RECORDS, () => life.bganUsage(cost, 4.5));
}
