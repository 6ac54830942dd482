/** One account's part in the script. */
import { DAY_MS, HOUR_MS, type Instant } from '../../domain/calendar';
import type { Usage } from '../../domain/commands/usage';
import type { Market } from './cast';
import type { Random } from './random';
import type { Draft, Script } from './script';

type WithoutAccount<T> = T extends { account?: string } ? Omit<T, 'account'> : never;

const REVERSAL_REASONS = ['Test call by the installer', 'The carrier withdrew the record', 'Dropped session, disputed'];

export class Life {
  readonly random: Random;
  readonly account: string;
  readonly distributor: string;
  readonly sim: string;

  constructor(
    readonly script: Script,
    market: Market,
    readonly plan: string,
    /** Its number among the accounts of its plan, by which the rarer fates are dealt out. */
    readonly index: number,
    serial: number,
  ) {
    this.random = script.random;
    const customer = serial % market.customers.length;
    this.account = `${market.customers[customer]}-${String(serial).padStart(3, '0')}`;
    this.distributor = market.distributors[customer % market.distributors.length] as string;
    this.sim = `898709${this.random.digits(9)}${String(serial).padStart(4, '0')}`;
  }

  /** Returns when it is ready to be activated. */
  open(at: Instant, msisdn?: string): Instant {
    this.do(at, { type: 'open-account', plan: this.plan, distributor: this.distributor, msisdn });
    this.do(at + 60_000, { type: 'attach-sim', sim: this.sim });
    return at + HOUR_MS;
  }

  /** Some day of the history, more often an early one. */
  someDay(): Instant {
    return this.script.daysAgo(725 - 700 * this.random.next() ** 1.8);
  }

  /** Returns the command's id. */
  do(at: Instant, draft: WithoutAccount<Draft>, arrives = at): string {
    return this.script.add(at, { ...draft, account: this.account }, { arrives }) ?? '';
  }

  /** A record every `days` or so. A few arrive days late, fewer after their month's invoice, and some are reversed. */
  use(from: Instant, until: Instant, days: number, usage: () => Usage): void {
    const { random, script, account } = this;
    const gap = (): number => random.between(0.2, 1.8) * days * DAY_MS;
    for (let at = from + gap() / 2; at < Math.min(until, script.today); at += gap()) {
      const delay = random.chance(0.025) ? random.pick([2, 5, 9, 40]) * DAY_MS : 0;
      const id = script.add(at, { type: 'rate-usage', account, ...usage() }, { arrives: at + delay });
      if (id && random.chance(0.004)) {
        const reason = random.pick(REVERSAL_REASONS);
        this.do(at + delay + random.between(2, 35) * DAY_MS, { type: 'reverse-usage', usage: id, reason });
      }
    }
  }

  /** A BGAN record that costs very roughly `cost`, on a plan where a megabyte costs `perMegabyte`. */
  bganUsage(cost: number, perMegabyte: number): Usage {
    const { random } = this;
    const size = cost * random.between(0.3, 1.8);
    if (random.chance(0.08)) return { service: 'sms', messages: random.whole(1, 6) };
    if (random.chance(0.55)) return { service: 'data', bytes: Math.round((size / perMegabyte) * 2 ** 20) };
    return { service: 'voice', destination: random.pick(['fixed', 'cellular', 'bgan']), seconds: Math.ceil(size * 60) };
  }
}
