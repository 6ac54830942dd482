/**
 * Several calls at once on an account that is always nearly empty, over a network that delays, repeats and loses
 * messages. Usage within its grants must be paid: no more may go uncovered than an operator, an expiry or unreserved
 * usage took. Every answer and figure is held to the model too.
 */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { verifyLedger } from '../../../services/core/audit/verify';
import type { Result } from '../../../services/core/ledger/job';
import { Ledger } from '../../../services/core/ledger/ledger';
import { getAccount } from '../../../services/core/reports/accounts';
import { checkAccount } from '../figures';
import { type Command, DAY, MB, cents, money } from '../model/basics';
import { Model } from '../model/model';
import { Random } from '../random';
import { type Answer, Referee } from '../referee';
import { type Call, type Line, type Network, ReportedSession, ReservedCall } from './calls';

const MINUTE = 60_000;
const OPENED = Date.UTC(2020, 0, 1);
const VOICE = { usage: { service: 'voice', destination: 'fixed', seconds: 0 }, portion: 400 };
const DATA = { usage: { service: 'data', bytes: 0 }, portion: MB };
const load = (voucher: string, price?: string) => ({
  type: 'load-voucher',
  vouchers: [{ voucher, price }],
  paymentRef: 'bank',
});

/** `ends` is when the first period or validity does, and `minute` what a minute costs, in hundredths. */
const PLANS = [
  {
    plan: 'bgan-prepay-4m',
    start: { type: 'activate', initialBalance: '10.50' },
    ends: Date.UTC(2020, 4, 1),
    minute: 105,
  },
  { plan: 'bgan-units', start: load('bgan-50'), ends: OPENED + 91 * DAY, minute: 100 },
  { plan: 'iridium-global', start: load('iridium-150', '9000'), ends: OPENED + 61 * DAY, minute: 6000 },
];

export interface Settings {
  seed: number;
  steps: number;
  trace?: (line: string) => void;
}

/** Counts what happened, by kind. A failure's message says how to repeat it. */
export async function runGateway(settings: Settings): Promise<Record<string, number>> {
  const db = mkdtempSync(join(tmpdir(), 'airledger-gateway-'));
  const clock = { now: OPENED };
  const ledger = await Ledger.open({ db }, { now: () => clock.now });
  const gateway = new Gateway(ledger, clock, settings);
  try {
    return await gateway.run();
  } catch (error) {
    const again = `npm run simulate -- --seed ${settings.seed} --runs 1 --steps ${settings.steps} --gateway --trace`;
    throw new Error(`seed ${settings.seed} failed: ${(error as Error).message}\nRepeat it: ${again}`, { cause: error });
  } finally {
    await ledger.close();
    rmSync(db, { recursive: true, force: true });
  }
}

class Gateway implements Network {
  readonly random: Random;
  private readonly tally: Record<string, number> = {};
  private readonly model = new Model(() => this.now());
  private readonly referee: Referee;
  private messages: { command: Command; due: number; answered?: (result: Result, command: Command) => void }[] = [];
  private count = 0;
  /** What has been taken from the account behind the holds' backs, in hundredths. */
  private excused = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly clock: { now: number },
    private readonly settings: Settings,
  ) {
    this.random = new Random(`${settings.seed} gateway`);
    this.referee = new Referee(ledger.log, this.model);
  }

  now() {
    return this.clock.now;
  }

  note(what: string) {
    this.tally[what] = (this.tally[what] ?? 0) + 1;
  }

  excuse({ cost = '0' }: Result) {
    this.excused += cents(cost);
  }

  post(
    type: string,
    fields: object,
    at: number,
    answered?: (result: Result, command: Command) => void,
    mayBeLost = false,
  ) {
    const { random } = this;
    const command = this.make({ type, ...fields }, at);
    const due = () => this.now() + (random.chance(30) ? random.below(random.pick([2, 10]) * MINUTE) : 0);
    if (mayBeLost && random.chance(5)) return this.note('lost');
    const first = due();
    this.messages.push({ command, due: first, answered });
    if (random.chance(10)) this.messages.push({ command, due: Math.max(first, due()) });
  }

  /** Each account has a short life, so that one excuse does not cover for a long run. */
  async run() {
    await this.send([this.make({ type: 'register-distributor', distributor: 'north', name: 'North' })]);
    for (let left = this.settings.steps; left > 0; left -= 50) {
      [this.clock.now, this.excused] = [OPENED, 0];
      await (this.random.chance(75) ? this.livePrepaid(`account-${left}`) : this.liveCapped(`account-${left}`));
    }
    assert.deepEqual((await verifyLedger(this.ledger)).faults.slice(0, 3), [], 'verify found faults');
    return this.tally;
  }

  private async livePrepaid(account: string) {
    const { random, clock } = this;
    const { plan, start, ends, minute } = random.pick(PLANS);
    const isQuiet = random.chance(65);
    const adjust = (amount: number) =>
      this.make({ type: 'adjust-balance', account, amount: money(amount), reason: 'audit' });
    const pins = Array.from({ length: 50 }, (_, index) => `PIN${this.count}X${index}`);
    const msisdn = plan.startsWith('iridium') ? `+7954${1_000_000 + this.count}` : undefined;
    await this.send([this.make({ type: 'register-pins', distributor: 'north', amount: '200', currency: 'USD', pins })]);
    await this.send([
      this.make({ type: 'open-account', account, plan, distributor: 'north', msisdn }),
      this.make({ account, ...start }),
    ]);
    await this.send([
      adjust(random.below(10 * minute) - cents((await getAccount(this.ledger, account))!.balance!) || 1),
    ]);
    clock.now = !isQuiet && random.chance(40) ? ends - random.below(20 * MINUTE) : OPENED + DAY;

    const lines = (msisdn ? [VOICE] : [VOICE, DATA]).flatMap(({ usage, portion }) =>
      (isQuiet ? [86_400] : [120, 900]).map((holdSeconds) => ({ usage: { account, ...usage }, portion, holdSeconds })),
    );
    await this.carry(lines, async () => {
      const roll = random.below(100);
      if (roll < 18) await this.send([adjust(1 + random.below(12 * minute))]);
      else if (roll < 20)
        await this.send([
          this.make(plan.includes('prepay') ? { type: 'top-up', account, pin: pins.pop() } : { account, ...start }),
        ]);
      else if (roll < 23 && !isQuiet) {
        const amount = 1 + random.below(5 * minute);
        this.excused += amount;
        await this.send([adjust(-amount)]);
      } else if (roll < 26 && !isQuiet)
        this.post('rate-usage', { account, ...VOICE.usage, seconds: random.below(200) }, this.now(), (result) =>
          this.excuse(result),
        );
    });

    const { uncovered, writtenOff } = (await getAccount(this.ledger, account))!;
    const taken = this.excused + cents(writtenOff!);
    assert(
      cents(uncovered!) <= taken,
      `${account} has ${uncovered} of granted usage uncovered, and ${money(taken)} was taken`,
    );
    this.note(cents(uncovered!) > 0 ? 'excusably uncovered' : 'all paid');
    await checkAccount(this.ledger, this.model, account, this.now() - random.below(30 * MINUTE));
  }

  /** No hold runs out, and nothing is unreserved, so the cap must hold to the cent or the byte. */
  private async liveCapped(account: string) {
    const { random, ledger } = this;
    const plan = random.pick(['bgan-geo', 'bgan-12m', 'bgan-3m', 'data-pack', 'data-pack']);
    const [isPool, sim] = [plan === 'data-pack', `44020${1e9 + this.count}`];
    const cap =
      isPool && random.chance(50)
        ? { sim, bytes: random.below(20_000 * MB) }
        : { amount: money(100 * random.below(isPool ? 9000 : 40)) };
    const start = isPool ? { type: 'buy-pack', pack: 'softbank-10gb', resource: 'main' } : { type: 'activate' };
    const setUp = [
      { type: 'open-account', plan, distributor: 'north' },
      start,
      { type: 'attach-sim', sim },
      { type: 'set-cap', ...cap },
    ];
    await this.send(setUp.map((fields) => this.make({ ...fields, account })));
    const kinds = isPool ? [{ usage: { ...DATA.usage, network: 'softbank' }, portion: 1000 * MB }] : [VOICE, DATA];
    await this.carry(kinds.map(({ usage, portion }) => ({ usage: { sim, ...usage }, portion, holdSeconds: 86_400 })));

    const view: any = await getAccount(ledger, account);
    const billed =
      cents(isPool ? view.excessEstimate : '0') +
      (this.model.lifeAt(account, this.now()).charges['north usage 2020-01'] ?? 0);
    const [used, most] =
      cap.amount === undefined ? [view.networks.softbank.usedBytes, cap.bytes] : [billed, cents(cap.amount)];
    assert(used <= most, `${account} has come to ${used}, beyond its cap of ${most}`);
    await checkAccount(ledger, this.model, account, this.now());
  }

  /** Keeps some calls going on these lines for half an hour or so, and then lets all that is on its way arrive. */
  private async carry(lines: Line[], meanwhile?: () => Promise<void>) {
    const { random, clock } = this;
    const most = random.pick([1, 2, 4]);
    let calls: Call[] = [];
    for (let step = 0; step < 50; step++) {
      clock.now += random.pick([0, 1, 1 + random.below(MINUTE), 1 + random.below(MINUTE)]);
      await meanwhile?.();
      const Kind = random.chance(50) ? ReservedCall : ReportedSession;
      if (calls.length < most) calls.push(new Kind(this, random.pick(lines), `call-${++this.count}`));
      for (const call of calls) if (random.chance(60)) call.tick();
      calls = calls.filter(({ isOver }) => !isOver);
      await this.deliver();
    }
    clock.now += 10 * MINUTE;
    await this.deliver();
  }

  private async deliver() {
    const due = this.messages.filter((message) => message.due <= this.now()).sort((a, b) => a.due - b.due);
    this.messages = this.messages.filter((message) => !due.includes(message));
    const results = await this.send(due.map(({ command }) => command));
    due.forEach(({ command, answered }, place) => answered?.(results[place], command));
  }

  private async send(batch: Command[]) {
    if (batch.length === 0) return [];
    const inputs = batch.map((input) => ({ input }));
    const results = await this.ledger.apply(inputs, { sender: this.referee.expect(batch) });
    const answers = batch.map((command, place): Answer => [command, results[place]]);
    for (const [command, result] of answers) {
      this.note(result.code ?? (result.status === 'accepted' ? command.type : result.status));
      this.settings.trace?.(`${JSON.stringify(command)} ${JSON.stringify(result)}`);
    }
    await this.referee.judgeInOrder(answers);
    return results;
  }

  private make(fields: { type: string; [field: string]: unknown }, at = this.now()): Command {
    return { ...fields, id: `${this.random.pick(['a', 'B', 'z'])}${++this.count}`, at: new Date(at).toISOString() };
  }
}
