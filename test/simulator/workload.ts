/** Makes up commands. Most suit their account as the model has it; some are late, contested or plain wrong. */
import { Calls } from './calls';
import { Corrections } from './corrections';
import { ALLOWANCE_PLANS } from './model/allowance';
import { type Command, DAY, MB, TOKYO_OFFSET, addMonths, firstOfMonth, isUsage, money, monthOf } from './model/basics';
import { isSameKind } from './model/changes';
import type { Model } from './model/model';
import { PACKS, YEN_PER_EXCESS_MB } from './model/pool';
import { TIERS } from './model/tariffs';
import { VOUCHERS } from './model/voucher';
import type { Random } from './random';

export const TAX_RATES: Record<string, number> = { north: 0, south: 10 };
export const DISTRIBUTORS = Object.keys(TAX_RATES);

const PREPAY = ['bgan-prepay-4m', 'bgan-prepay-12m'];
const FAMILIES = [
  PREPAY,
  Object.keys(VOUCHERS),
  Object.keys(ALLOWANCE_PLANS),
  ['data-pack'],
  PREPAY,
  ['iridium-global'],
];
export const plansLike = (plan: string) => FAMILIES.flat().filter((other) => isSameKind(plan, other));
export const SIMS = ['440201000000001', '440201000000002', '440201000000003'];
const DESTINATIONS =
  `fixed fixed fixed cellular cellular voicemail bgan inmarsat-b inmarsat-m inmarsat-fleet inmarsat-gan
  inmarsat-aero iridium globalstar thuraya other-satellite prepaid-platform voicemail-forward`.split(/\s+/);
/** The last two sort one way as UTF-8 and the other as UTF-16. */
const ID_PREFIXES = ['a', 'B', 'é', 'ｚ', '𝒜'];

export class Workload {
  now = Date.UTC(2015, 0, 1);
  private count = 0;
  private readonly instants: number[] = [];
  private readonly pins: string[] = [];
  private readonly openings: Command[] = [];
  private readonly stride: number;
  private readonly corrections: Corrections;
  private readonly calls: Calls;

  constructor(
    private readonly random: Random,
    private readonly model: Model,
  ) {
    this.corrections = new Corrections(random, model, this);
    this.calls = new Calls(random, this);
    this.now += random.below(1500) * DAY;
    this.stride = random.pick([3, 12, 40]) * DAY;
  }

  setUp() {
    return DISTRIBUTORS.map((distributor) =>
      this.make('register-distributor', { distributor, name: distributor, taxRate: TAX_RATES[distributor] }, this.now),
    );
  }

  passTime() {
    this.now += this.random.below(this.stride);
  }

  batch(): Command[] {
    const { random } = this;
    const alive = this.openings.filter(({ account }) => this.hasFuture(account));
    const batch = alive.length < FAMILIES.length ? [this.open()] : [];
    for (let left = random.pick([1, 2, 5, 12]); left > 0; left--) {
      const { account, plan } = random.pick(random.chance(85) && alive.length ? alive : this.openings);
      const roll = random.below(100);
      if (roll < 33) batch.push(this.usage(account, plan));
      else if (roll < 68) batch.push(this.command(account, plan));
      else if (roll < 80) batch.push(...this.corrections.next(account));
      else if (roll < 91) batch.push(this.calls.next(account, plan));
      else if (roll < 94) batch.push(this.registerPins());
      else if (roll < 97) batch.push(this.make('close-period', random.chance(30) ? { account } : {}));
      else batch.push(this.usageReversal(account));
    }
    return batch;
  }

  /** The same PIN, SIM or invoice, wanted by another command. */
  rivalOf(command: Command): Command[] {
    const { type, pin, sim, pins, distributor, month } = command;
    const others = this.openings.filter((opening) => type !== 'top-up' || PREPAY.includes(opening.plan));
    const account = this.random.pick(others)?.account;
    if (type === 'top-up' || type === 'attach-sim')
      return account ? [this.make(type, pin ? { account, pin } : { account, sim })] : [];
    if (type === 'reverse-command') return this.corrections.rivalOf(command);
    if (type === 'register-pins') return [this.registerPins([pins[0]])];
    if (type === 'issue-invoice') return this.issue(this.random.pick([distributor, ...DISTRIBUTORS]), month);
    return type === 'open-account' ? [this.make(type, command, command.at ? Date.parse(command.at) : this.now)] : [];
  }

  /** So many records on one account that correcting them takes several appends, and one that comes before them all. */
  flood(): Command[][] {
    const { account } = this.random.pick(this.openings.filter(({ plan }) => plan !== 'data-pack'));
    const sms = (at: number, messages = 1) => this.make('rate-usage', { account, service: 'sms', messages }, at);
    const early = sms(this.now - 2 * DAY, 100_000);
    const reversal = this.make('reverse-usage', { account, usage: early.id, reason: 'test traffic' }, this.now);
    return [Array.from({ length: 50 }, (_, index) => sms(this.now - DAY + index)), [early], [reversal]];
  }

  /** Records of one account with nothing between them, in any order. The ledger takes a short cut for these. */
  burst(): Command[] {
    const { account, plan } = this.random.pick(this.openings.slice(-8));
    const at = () => new Date(this.now - this.random.below(DAY)).toISOString();
    return Array.from({ length: 8 }, () => ({ ...this.usage(account, plan), at: at() }));
  }

  /** A new price for a message, from an instant that has passed. */
  newVersion() {
    const { random } = this;
    const from = Math.max(this.instant(100), (this.model.versions.at(-1)?.from ?? 0) + 1);
    return { plan: random.pick([...PREPAY, ...Object.keys(VOUCHERS)]), from, price: money(1 + random.below(300)) };
  }

  nextInvoice(): Command[] {
    const distributor = this.random.pick(DISTRIBUTORS);
    const month = addMonths(Math.floor(this.now / DAY), -this.random.pick([1, 1, 2, 3, 6]));
    return this.issue(distributor, monthOf(month));
  }

  issue(distributor: string, month: string): Command[] {
    return [
      this.make('set-exchange-rate', { from: 'USD', to: 'RUB', rate: '73.5' }, this.now),
      this.make('issue-invoice', { distributor, month }, this.now),
    ];
  }

  make(type: string, fields: object, at = this.instant(10)): Command {
    const id = `${this.random.pick(ID_PREFIXES)}${++this.count}`;
    return { ...fields, id, type, at: new Date(at).toISOString() };
  }

  /** Now, or with the given chance a while ago: often at a boundary of the calendar, or another command's instant. */
  instant(lateChance: number) {
    const { random, instants } = this;
    let at = this.now;
    if (random.chance(lateChance)) {
      at -= random.below(random.pick([1, 1, 5, 20]) * this.stride);
      const day = Math.floor(at / DAY);
      const edge = random.pick([day * DAY, firstOfMonth(day) * DAY, firstOfMonth(day) * DAY - TOKYO_OFFSET]);
      at = random.pick([at, at, edge, edge - 1, random.pick(instants.slice(-30)) ?? at]);
    }
    instants.push(at);
    return at;
  }

  private lifeOf(account: string) {
    return this.model.accounts.get(account)?.isOpen ? this.model.lifeAt(account, this.now) : undefined;
  }

  private hasFuture(account: string) {
    const life = this.lifeOf(account);
    return life?.status !== 'deactivated' || !life.objections({ id: '', type: 'restore-number', at: '' }).length;
  }

  private open() {
    const { random, openings } = this;
    const plan = random.pick(FAMILIES[openings.length % FAMILIES.length]);
    const msisdn = plan.startsWith('iridium') ? `+7954${1_000_000 + openings.length}` : undefined;
    const fields = { account: `${plan}.${openings.length}`, plan, distributor: random.pick(DISTRIBUTORS), msisdn };
    openings.push(this.make('open-account', fields));
    return openings.at(-1)!;
  }

  /** Any command of the timeline. */
  command(account: string, plan: string) {
    const { random } = this;
    const roll = random.below(100);
    if (roll < 3) return this.make('deactivate', { account });
    if (roll < 10) return this.make(this.lifeOf(account)?.suspended ? 'resume' : 'suspend', { account });
    if (roll < 35) return this.simMove(account);
    return this.ofFamily(account, random.chance(95) ? plan : random.pick(FAMILIES.flat()));
  }

  holderOf(sim: string) {
    return [...this.model.accounts.values()].find((account) => account.has(sim, this.now));
  }

  usage(account: string, plan: string) {
    const { random } = this;
    const size = (...limits: number[]) => random.below(random.pick(limits));
    const call = { seconds: size(2, 100, 1000, 9000), destination: random.pick(DESTINATIONS) };
    const data = { service: 'data', bytes: size(2, 300_000, 5 * MB, 40 * MB), region: random.pick(['home', 'away']) };
    const described =
      plan === 'data-pack'
        ? { service: 'data', bytes: size(MB, 20_000 * MB), network: random.pick(Object.keys(YEN_PER_EXCESS_MB)) }
        : random.pick<object>([
            { service: 'voice', ...call },
            { service: 'voice', ...call, direction: random.pick(['in', 'out', 'out']) },
            plan.startsWith('iridium') ? { service: 'voice', ...call } : data,
            { service: 'sms', messages: size(3, 200) },
            random.pick([
              { service: 'isdn', ...call },
              { service: 'streaming', seconds: size(40, 400), tier: random.pick(TIERS) },
            ]),
          ]);
    // A SIM's record must have the same rate, or lack of one, on whichever account it reaches.
    const bySim = { sim: random.pick(SIMS), ...data, network: random.pick(Object.keys(YEN_PER_EXCESS_MB)) };
    const part = random.chance(20) ? { session: 'long', part: 1 + random.below(3) } : {};
    const fields = random.chance(25) ? bySim : { account, ...described };
    // A device's clock may be a year out, or have been reset.
    const at = random.chance(2) ? random.pick([0, this.now - 350 * DAY, this.now - 500 * DAY]) : this.instant(70);
    return this.make('rate-usage', { ...fields, ...part }, at);
  }

  private ofFamily(account: string, plan: string) {
    const { random } = this;
    const life = this.lifeOf(account);
    const make = (type: string, fields = {}) => this.make(type, { account, ...fields });
    const option = () => make(random.pick(['add-option', 'remove-option']), { option: 'static-ip' });
    const adjust = () => make('adjust-balance', { amount: money(random.below(60_000) - 30_000 || 1), reason: 'audit' });
    const isIdle = (life?.status ?? 'idle') === 'idle';

    if (plan === 'data-pack') {
      const [pack, resource] = [random.pick(Object.keys(PACKS)), random.pick(['east', 'west', 'depot'])];
      if (random.chance(45)) return make('buy-pack', { pack, resource });
      return random.chance(50) ? make('add-capacity', { pack }) : make('cancel-pack', { resource });
    }
    if (plan in ALLOWANCE_PLANS) {
      if (isIdle && random.chance(80)) return make('activate');
      return random.chance(50) ? make('change-plan', { plan: random.pick(Object.keys(ALLOWANCE_PLANS)) }) : option();
    }
    if (PREPAY.includes(plan)) {
      if (isIdle) return make('activate', random.chance(30) ? { initialBalance: random.pick(['0', '90', '800']) } : {});
      return random.chance(75) ? make('top-up', { pin: this.pinFor(account) }) : adjust();
    }

    const vouchers = (of: string) =>
      Array.from({ length: 1 + random.below(2) }, () => ({
        voucher: random.pick(Object.keys(VOUCHERS[of])),
        count: random.pick([1, 1, 1, 2, 3]),
        price: of !== 'bgan-units' && random.chance(95) ? money(1 + random.below(5_000_000)) : undefined,
      }));
    if (life?.status === 'deactivated') return make('restore-number', { fee: '1500.50' });
    // Some accounts are neglected, so that their grace runs out.
    if (random.chance(account.endsWith('5') ? 90 : isIdle ? 30 : 2)) return make('activate');
    if (random.chance(25)) return plan === 'bgan-units' && random.chance(60) ? option() : adjust();
    const other = random.pick(['iridium-global', 'iridium-russia']);
    if (random.chance(20)) return make('convert-account', { plan: other, vouchers: vouchers(other) });
    const current = life && life.plan in VOUCHERS ? life.plan : plan;
    return make('load-voucher', { vouchers: vouchers(current), paymentRef: random.chance(95) ? 'bank' : undefined });
  }

  private usageReversal(account: string) {
    const records = [...(this.model.accounts.get(account)?.receipts.values() ?? [])].filter(isUsage);
    return this.make('reverse-usage', { account, usage: this.random.pick(records)?.id ?? 'none', reason: 'disputed' });
  }

  private simMove(account: string) {
    const sim = this.random.pick(SIMS);
    const holder = this.holderOf(sim)?.name;
    const isDetach = holder !== undefined && this.random.chance(70);
    return this.make(isDetach ? 'detach-sim' : 'attach-sim', { account: isDetach ? holder : account, sim });
  }

  private pinFor(account: string) {
    const { model } = this;
    const owner = this.lifeOf(account)?.owner;
    const fit = this.pins
      .slice(-30)
      .filter((pin) => model.pins.get(pin)?.distributor === owner && !model.topUpsWith(pin).length);
    return this.random.pick(fit.length && this.random.chance(85) ? fit : this.pins) ?? 'NEVERPRINTED';
  }

  private registerPins(taken: string[] = []) {
    const { random } = this;
    const pins = Array.from({ length: 3 }, (_, index) => `PIN${this.pins.length + index}X${random.below(1e9)}`);
    this.pins.push(...pins);
    const [distributor, amount] = [random.pick(DISTRIBUTORS), random.pick(['200', '230', '500', '500', '575'])];
    return this.make('register-pins', { distributor, amount, currency: 'USD', pins: [...pins, ...taken] });
  }
}
