/** Accounts on which an operator or a carrier slipped, and how each slip was put right. */
import { DAY_MS, HOUR_MS } from '../../domain/calendar';
import { RUSSIA, WORLD } from './cast';
import { Life } from './life';
import type { PinStock } from './pin-stock';
import type { Script } from './script';

/** These accounts are numbered from here, apart from the fleets, so that the manual can name them. */
const FIRST_SERIAL = 801;

export function addCorrections(script: Script, pins: PinStock): void {
  wrongVoucher(new Life(script, RUSSIA, 'bgan-units', 0, FIRST_SERIAL));
  wrongAccountClosed(new Life(script, WORLD, 'bgan-6m', 0, FIRST_SERIAL + 1));
  lateAndAmended(new Life(script, WORLD, 'bgan-prepay-4m', 0, FIRST_SERIAL + 2), pins);
  transferred(new Life(script, WORLD, 'bgan-12m', 0, FIRST_SERIAL + 3));
}

const openedAgo = (life: Life, days: number): number =>
  life.open(life.script.daysAgo(days), `+87077${life.random.digits(7)}`);

function wrongVoucher(life: Life): void {
  const at = openedAgo(life, 50);
  const load = { type: 'load-voucher', paymentRef: 'payment-801' } as const;
  const replaces = life.do(at, { ...load, vouchers: [{ voucher: 'bgan-5000' }] });
  life.use(at, Infinity, 12, () => life.bganUsage(4, 9.1));
  life.do(
    at,
    { ...load, vouchers: [{ voucher: 'bgan-50' }], replaces, reason: 'The customer paid for 50 units' },
    life.script.daysAgo(6),
  );
}

function wrongAccountClosed(life: Life): void {
  const at = openedAgo(life, 70);
  life.do(at, { type: 'activate' });
  life.use(at, Infinity, 10, () => life.bganUsage(90, 4.5));
  const command = life.do(life.script.daysAgo(9), { type: 'deactivate' });
  life.do(life.script.daysAgo(8), { type: 'reverse-command', command, reason: 'Meant for the sister ship' });
}

/** It also keeps a pair of records that look alike, for whoever tries the demo to reverse or keep. */
function lateAndAmended(life: Life, pins: PinStock): void {
  const { script } = life;
  const at = openedAgo(life, 40);
  life.do(at, { type: 'activate' });
  life.use(at, Infinity, 12, () => life.bganUsage(12, 7.15));

  life.do(script.daysAgo(11), { type: 'attach-sim', sim: `898709${life.random.digits(13)}` });
  const reason = 'The request lay unread in the mailbox';
  const topUp = {
    type: 'top-up',
    pin: pins.take(life.distributor, 200),
    channel: 'email',
    backdate: true,
    reason,
  } as const;
  life.do(script.daysAgo(14), topUp, script.daysAgo(10));

  const call = { type: 'rate-usage', service: 'voice', destination: 'fixed' } as const;
  const id = life.do(script.daysAgo(5), { ...call, seconds: 600 });
  life.do(script.daysAgo(5), { ...call, id, seconds: 60, amendment: 1 }, script.daysAgo(3));

  const twice = script.daysAgo(2);
  for (const arrives of [twice, twice + DAY_MS - HOUR_MS]) life.do(twice, { ...call, seconds: 245 }, arrives);
}

function transferred(life: Life): void {
  const at = openedAgo(life, 100);
  life.do(at, { type: 'activate' });
  life.use(at, Infinity, 10, () => life.bganUsage(18, 4.5));
  const distributor = WORLD.distributors.find((other) => other !== life.distributor) as string;
  life.do(life.script.daysAgo(35), { type: 'transfer-account', distributor });
}
