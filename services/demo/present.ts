/** What is going on as the demo starts: sessions, holds, caps, and the conditions that raise alerts. */
import { HOUR_MS } from '../../domain/calendar';
import { JAPAN, RUSSIA, WORLD } from './cast';
import { Life } from './life';
import type { Script } from './script';

const FIRST_SERIAL = 811;
const MINUTE_MS = 60_000;
const MEGABYTE = 2 ** 20;
/** The longest there is, so that what is running stays in view for as long as anyone tries the demo. */
const holdSeconds = 86_400;

/** Alerts are looked for after each of these last days, so that they were not all raised at one instant. */
export const DAYS_WATCHED = 5;

export function addPresent(script: Script): void {
  const watchedFrom = script.daysAgo(DAYS_WATCHED + 1);
  script.add(watchedFrom, { type: 'set-thresholds', usedPercent: [80, 100], daysBefore: [3] });
  for (const plan of ['bgan-prepay-4m', 'bgan-prepay-12m'])
    script.add(watchedFrom, { type: 'set-thresholds', plan, balanceBelow: [25] });
  script.add(watchedFrom, { type: 'set-thresholds', plan: 'iridium-global', balanceBelow: [600] });

  onlineWithCallHeld(new Life(script, WORLD, 'bgan-prepay-4m', 0, FIRST_SERIAL));
  onTheTelephone(new Life(script, RUSSIA, 'iridium-global', 0, FIRST_SERIAL + 1));
  cappedPool(new Life(script, JAPAN, 'data-pack', 0, FIRST_SERIAL + 2));
}

const minutesAgo = ({ script }: Life, minutes: number): number => script.today - minutes * MINUTE_MS;

/** It ran low, then dry, and was credited. */
function onlineWithCallHeld(life: Life): void {
  const { script } = life;
  life.do(life.open(script.daysAgo(20)), { type: 'activate' });
  life.do(script.daysAgo(4.5), { type: 'rate-usage', service: 'data', bytes: 19.5 * MEGABYTE });
  life.do(script.daysAgo(3), { type: 'rate-usage', service: 'data', bytes: 2.5 * MEGABYTE });
  life.do(script.daysAgo(1.5), { type: 'adjust-balance', amount: '200', reason: 'Goodwill after a runaway update' });

  const session = {
    type: 'report-session',
    session: 'ip-4417',
    service: 'data',
    want: 5 * MEGABYTE,
    holdSeconds,
  } as const;
  for (const [minutes, megabytes] of [
    [42, 0],
    [21, 2.5],
    [3, 4.25],
  ] as const)
    life.do(minutesAgo(life, minutes), { ...session, bytes: megabytes * MEGABYTE });
  const call = {
    type: 'reserve',
    reservation: 'call-2280',
    service: 'voice',
    destination: 'fixed',
    seconds: 600,
    holdSeconds,
  } as const;
  life.do(minutesAgo(life, 12), call);
  life.do(minutesAgo(life, 2), { ...call, part: 2 });
}

function onTheTelephone(life: Life): void {
  const at = life.open(life.script.daysAgo(30), `+7954${life.random.digits(7)}`);
  life.do(at, { type: 'load-voucher', vouchers: [{ voucher: 'iridium-250', price: '34900' }] });
  life.do(life.script.daysAgo(4.2), { type: 'suspend' });
  life.do(life.script.daysAgo(1.2), { type: 'resume' });
  const session = {
    type: 'report-session',
    session: 'call-9031',
    service: 'voice',
    destination: 'cellular',
    want: 600,
    holdSeconds,
  } as const;
  life.do(minutesAgo(life, 6), { ...session, seconds: 0 });
  life.do(minutesAgo(life, 1), { ...session, seconds: 300 });
}

function cappedPool(life: Life): void {
  const at = life.open(life.script.daysAgo(45));
  life.do(at, { type: 'buy-pack', pack: 'kddi-10gb', resource: 'kddi-main' });
  life.do(at + HOUR_MS, { type: 'set-cap', amount: '20000' });
  life.do(at + HOUR_MS, { type: 'set-cap', sim: life.sim, bytes: 2 ** 31 });
  const data = { service: 'data', network: 'kddi' } as const;
  life.use(at, Infinity, 3, () => ({ ...data, bytes: life.random.whole(400, 900) * MEGABYTE }));
  const session = {
    type: 'report-session',
    sim: life.sim,
    session: 'cam-0712',
    ...data,
    want: 50 * MEGABYTE,
    holdSeconds,
  } as const;
  life.script.add(minutesAgo(life, 95), { ...session, bytes: 0 });
  life.script.add(minutesAgo(life, 5), { ...session, bytes: 38 * MEGABYTE });
}
