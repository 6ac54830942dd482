/** A random half year of ten accounts over all four families, and the slips that might be made in keying it in. */
import { withQuantity } from '../../../../simulator/calls';
import { type Command, DAY, MB, money, quantityOf, timeOf } from '../../../../simulator/model/basics';
import type { Random } from '../../../../simulator/random';

export const START = Date.UTC(2021, 0, 10);
export const END = Date.UTC(2021, 7, 1);
export const DISTRIBUTORS = ['north', 'south'];
const SIMS = ['440201000000001', '440201000000002'];
const PACKS = ['softbank-10gb', 'softbank-10tb-annual', 'kddi-10gb', 'docomo-10gb'];
const KINDS: Record<string, string[]> = {
  prepay: ['bgan-prepay-4m', 'bgan-prepay-12m'],
  iridium: ['iridium-global', 'iridium-russia'],
  units: ['bgan-units'],
  monthly: ['bgan-3m', 'bgan-6m', 'bgan-12m', 'bgan-geo'],
  pool: ['data-pack'],
};
const VOUCHERS: Record<string, string[]> = {
  iridium: ['iridium-150', 'iridium-150', 'iridium-30d', 'iridium-250', 'iridium-5000', 'iridium-russia-250'],
  units: ['bgan-0', 'bgan-50', 'bgan-50', 'bgan-500', 'bgan-5000'],
};
const ACCOUNTS = ['prepay', 'iridium', 'units', 'monthly', 'pool'].flatMap((kind) => [`${kind}-a`, `${kind}-b`]);

const kindOf = (account: string) => account.split('-')[0];
const twinOf = (account: string) => `${kindOf(account)}-${account.endsWith('a') ? 'b' : 'a'}`;
const otherThan = (random: Random, choices: string[], value: string) =>
  random.pick(choices.filter((choice) => choice !== value)) ?? value;

export class History {
  private count = 0;
  private readonly pins = Object.fromEntries(
    DISTRIBUTORS.map((name) => [name, Array.from({ length: 12 }, (_, index) => `${name}0000${index}`)]),
  );
  private readonly holders = new Map<string, string>();

  constructor(private readonly random: Random) {}

  make(type: string, at: number, fields: object): Command {
    return { ...fields, id: `h${++this.count}`, type, at: new Date(at).toISOString() };
  }

  setUp() {
    return DISTRIBUTORS.flatMap((distributor) => [
      this.make('register-distributor', START, { distributor, name: distributor, taxRate: 10 }),
      this.make('register-pins', START, { distributor, amount: '500', currency: 'USD', pins: this.pins[distributor] }),
    ]);
  }

  /** In order of their instants, no two of which are the same. Some will be refused, and are then no part of it. */
  commands(count: number): Command[] {
    const { random } = this;
    const openings = ACCOUNTS.map((account, index) =>
      this.make('open-account', START + index, {
        account,
        plan: account === 'iridium-a' ? 'iridium-global' : random.pick(KINDS[kindOf(account)]),
        distributor: random.chance(75) ? 'north' : 'south',
        msisdn: kindOf(account) === 'iridium' ? `+7954100000${index}` : undefined,
      }),
    );
    const starts = ACCOUNTS.map((account, index) => {
      const at = START + (index + 2) * DAY;
      return /prepay|monthly/.test(account) ? this.make('activate', at, { account }) : this.purchase(account, at);
    });
    const step = Math.floor((END - START - 20 * DAY) / count);
    const instants = Array.from(
      { length: count },
      (_, index) => START + 15 * DAY + index * step + random.below(step - 1),
    );
    return [...openings, ...starts, ...instants.flatMap((at) => this.happening(random.pick(ACCOUNTS), at))];
  }

  /** The command as it might be mistyped, by the name of the slip. */
  slips(command: Command): Record<string, Command> {
    const { random } = this;
    const { type, account, plan, vouchers, distributor } = command;
    const but = (fields: object) => ({ ...command, ...fields });
    const at = new Date(Math.min(END - 1, timeOf(command) + random.below(40 * DAY) - 20 * DAY)).toISOString();
    if (type === 'rate-usage') {
      const quantity = withQuantity(command, 10 * quantityOf(command));
      // A record's id is known only to its account, which a record by SIM might miss at another time.
      if (!account) return { 'record’s quantity': quantity };
      return {
        'record’s quantity': quantity,
        'record’s time': but({ at }),
        'record’s account': but({ account: twinOf(account) }),
      };
    }
    const slips: Record<string, Command> = { time: but({ at }) };
    if (type !== 'open-account')
      slips[type === 'top-up' ? 'PIN’s account' : 'account'] = but({ account: twinOf(account) });
    if (plan)
      slips[type === 'open-account' ? 'opening’s plan' : 'plan'] = but({
        plan: otherThan(random, KINDS[kindOf(account)], plan),
      });
    if (type === 'open-account')
      slips['opening’s distributor'] = but({ distributor: otherThan(random, DISTRIBUTORS, distributor) });
    if (vouchers)
      slips.voucher = but({
        vouchers: [{ ...vouchers[0], voucher: otherThan(random, VOUCHERS[kindOf(account)], vouchers[0].voucher) }],
      });
    if (command.pack) slips.pack = but({ pack: otherThan(random, PACKS, command.pack) });
    if (command.amount) slips.amount = but({ amount: money(Math.round(-1000 * Number(command.amount))) });
    return slips;
  }

  /** Something that never happened. */
  invention(at: number): Command {
    const { random } = this;
    const account = random.pick(ACCOUNTS);
    return random.pick([
      this.make('deactivate', at, { account }),
      this.make('transfer-account', at, { account, distributor: 'south' }),
      this.make('open-account', at, { account: `stray-${this.count}`, plan: 'bgan-6m', distributor: 'north' }),
      this.make('attach-sim', at, { account: random.pick(ACCOUNTS.slice(4)), sim: random.pick(SIMS) }),
      this.purchase(account, at),
      this.record(account, at),
    ]);
  }

  private happening(account: string, at: number): Command[] {
    const { random } = this;
    const roll = random.below(100);
    const make = (type: string, fields = {}) => [this.make(type, at, { account, ...fields })];
    if (roll < 35) return [this.record(account, at)];
    if (roll < 50) return [this.make('rate-usage', at, { sim: random.pick(SIMS), ...this.data(30 * MB) })];
    if (roll < 73) return [this.purchase(account, at)];
    if (roll < 83) return kindOf(account) === 'iridium' ? [] : this.simMove(account, at);
    if (roll < 87) return make('transfer-account', { distributor: random.pick(DISTRIBUTORS) });
    if (roll < 92) return make(random.pick(['suspend', 'resume']));
    if (roll < 93) return make('deactivate');
    if (/units|monthly/.test(account))
      return make(random.pick(['add-option', 'remove-option']), { option: 'static-ip' });
    return make('adjust-balance', { amount: money(random.below(20_000) - 10_000 || 1), reason: 'audit' });
  }

  private purchase(account: string, at: number): Command {
    const { random } = this;
    const kind = kindOf(account);
    const make = (type: string, fields: object) => this.make(type, at, { account, ...fields });
    if (kind === 'prepay')
      return make('top-up', { pin: random.pick(this.pins[random.chance(75) ? 'north' : 'south']) });
    if (kind === 'monthly') return make('change-plan', { plan: random.pick(KINDS.monthly) });
    if (kind !== 'pool') {
      const price = kind === 'iridium' ? '9000' : undefined;
      return make('load-voucher', { vouchers: [{ voucher: random.pick(VOUCHERS[kind]), price }], paymentRef: 'bank' });
    }
    const [pack, resource] = [random.pick(PACKS), random.pick(['east', 'west'])];
    if (random.chance(60)) return make('buy-pack', { pack, resource });
    return random.chance(50) ? make('add-capacity', { pack }) : make('cancel-pack', { resource });
  }

  private simMove(account: string, at: number) {
    const sim = this.random.pick(SIMS);
    const holder = this.holders.get(sim);
    this.holders.set(sim, account);
    const detach = holder ? [this.make('detach-sim', at, { account: holder, sim })] : [];
    return [...detach, this.make('attach-sim', at + 1, { account, sim })];
  }

  private record(account: string, at: number) {
    const call = { service: 'voice', destination: 'fixed', seconds: 1 + this.random.below(6000) };
    const usage = kindOf(account) === 'pool' ? this.data(15_000 * MB) : call;
    return this.make('rate-usage', at, { account, ...usage });
  }

  private data(most: number) {
    return { service: 'data', bytes: 1 + this.random.below(most), network: this.random.pick(['softbank', 'kddi']) };
  }
}
