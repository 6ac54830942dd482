import { DAY_MS } from '../../../domain/calendar';
import type { Life } from '../life';

const NETWORKS = ['softbank', 'docomo', 'kddi'];
const PACK_BYTES = 10 * 2 ** 30;
const DAYS_BETWEEN_RECORDS = 4;

export function poolLife(life: Life): void {
  const { random, script, index } = life;
  const bought = life.open(Math.min(life.someDay(), script.daysAgo(70)));
  for (let sim = random.whole(3, 12); sim > 0; sim--) {
    life.do(bought, { type: 'attach-sim', sim: `898110${random.digits(13)}` });
  }
  const networks = index % 3 === 0 ? NETWORKS.slice(0, 2) : [NETWORKS[index % NETWORKS.length] as string];
  for (const network of networks) {
    life.do(bought, { type: 'buy-pack', pack: `${network}-10gb`, resource: `${network}-main` });
    const using = (share: number, days: number) => () => ({
      service: 'data' as const,
      network,
      bytes: Math.round((PACK_BYTES * share * days * random.between(0.7, 1.3)) / 30),
    });
    // Lately one pool in three has been using more than it has.
    const lately = script.daysAgo(32);
    life.use(bought, lately, DAYS_BETWEEN_RECORDS, using(random.between(0.5, 0.8), DAYS_BETWEEN_RECORDS));
    life.use(lately, Infinity, 1, using(index % 3 === 1 ? 1.35 : 0.65, 1));
  }
  if (index % 4 === 0) life.do(bought + 45 * DAY_MS, { type: 'add-capacity', pack: `${networks[0]}-10gb` });
}
