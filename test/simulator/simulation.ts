/** One seeded run: three workers on one log, and a sender that repeats whatever got no answer. */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { EventLog } from '../../infra/log/event-log';
import { readShippedPlan } from '../../infra/shipped-plans';
import { openStore } from '../../infra/store';
import { verifyLedger } from '../../services/core/audit/verify';
import type { Result } from '../../services/core/ledger/job';
import type { Ledger } from '../../services/core/ledger/ledger';
import { publishPlan } from '../../services/core/ledger/plans';
import { sealsOf } from '../support/seals';
import { assertSame, checkAccount, suspendedIds } from './figures';
import { InvoiceBook } from './invoices';
import { type Command, DAY, addMonths, monthOf } from './model/basics';
import { Model } from './model/model';
import { Random } from './random';
import { type Answer, Referee } from './referee';
import { Turns } from './turns';
import { Worker, type World } from './worker';
import { DISTRIBUTORS, Workload } from './workload';

/** A long batch seldom gets through the faults, so the queue would grow without end. */
const MAX_DELAYED = 60;

export interface Settings {
  seed: number;
  steps: number;
  /** With one ledger and no faults, every answer can be told in advance, and a run takes far less time. */
  calm?: boolean;
  plant?: World['plant'];
  /** Told of each command, answer and fault. */
  trace?: (line: string) => void;
}

/** Counts what happened, by kind. A failure's message says how to repeat it. */
export async function simulate(settings: Settings): Promise<Record<string, number>> {
  const db = mkdtempSync(join(tmpdir(), 'airledger-simulator-'));
  const { log, readDb } = await openStore({ db });
  await readDb.close();
  const simulation = new Simulation(db, log, settings);
  try {
    await simulation.run();
    return simulation.tally;
  } catch (error) {
    const { seed, steps, calm } = settings;
    const again = `npm run simulate -- --seed ${seed} --runs 1 --steps ${steps}${calm ? ' --calm' : ''} --trace`;
    const message = `seed ${seed} failed at step ${simulation.step}: ${(error as Error).message}\nRepeat it: ${again}`;
    throw new Error(message, { cause: error });
  } finally {
    await Promise.allSettled([simulation.killAll(), log.close()]);
    rmSync(db, { recursive: true, force: true });
  }
}

class Simulation {
  readonly tally: Record<string, number> = {};
  step = 0;
  private readonly model = new Model(() => this.workload.now);
  private readonly book = new InvoiceBook(this.model);
  private readonly random: Random;
  private readonly workload: Workload;
  private readonly referee: Referee;
  private readonly world: World;
  private readonly workers: Worker[];
  private readonly ownReadModels: string;
  /** Held up on the way, or sent without an answer. */
  private delayed: Command[] = [];
  private needsRecovery = false;

  constructor(
    db: string,
    log: EventLog,
    private readonly settings: Settings,
  ) {
    this.random = new Random(`${settings.seed} sender`);
    this.workload = new Workload(new Random(`${settings.seed} commands`), this.model);
    this.referee = new Referee(log, this.model);
    this.world = {
      random: new Random(`${settings.seed} faults`),
      turns: new Turns(new Random(`${settings.seed} turns`)),
      now: () => this.workload.now,
      isRough: false,
      isCalm: settings.calm,
      // On every other seed, a rework of a few records is already done in windows.
      recordsPerWindow: settings.seed % 2 ? 1 + (settings.seed % 3) : undefined,
      tally: this.tally,
      note: (what) => this.note(what),
      commits: this.referee.commits,
      plant: settings.plant,
    };
    // The third has read models of its own, which lag by another amount.
    this.ownReadModels = join(db, 'third');
    const stores = settings.calm ? [{ db }] : [{ db }, { db }, { db, readDb: this.ownReadModels }];
    this.workers = stores.map((store) => new Worker(store, this.world));
  }

  async run() {
    const { random, workload, world } = this;
    const { steps, calm } = this.settings;
    await this.send([workload.setUp()]);
    for (this.step = 1; this.step <= steps; this.step++) {
      world.isRough = true;
      workload.passTime();
      if (!calm && this.step > 10 && random.chance(4)) await this.flood();
      if (calm && this.step > 10 && random.chance(10))
        for (const record of workload.burst()) await this.send([[record]]);
      if (this.delayed.length > MAX_DELAYED) await this.calmly(this.delayed.splice(0));
      if (random.chance(calm ? 2 : 5)) await this.rerate();
      const roll = random.below(100);
      if (calm && roll >= 95) await this.invoice(workload.nextInvoice());
      else if (calm || roll < 50) await this.send([this.nextBatch()]);
      else if (roll < 80) await this.race(this.nextBatch());
      else if (roll < 86) await this.race(workload.nextInvoice());
      else if (roll < 97) await this.invoice(workload.nextInvoice());
      else await this.loseReadModels();
      world.isRough = false;
      if (random.chance(12)) await this.checkFigures();
    }
    await this.finish();
  }

  async killAll() {
    for (const worker of this.workers) await worker.kill();
  }

  private note(what: string, detail = '') {
    this.tally[what] = (this.tally[what] ?? 0) + 1;
    this.settings.trace?.(`${this.step} ${what} ${detail}`);
  }

  private noteAnswer(command: Command, result: Result | undefined, worker: number) {
    const answer = result?.code ?? result?.status ?? 'unanswered';
    this.note(answer === 'accepted' ? command.type : answer, `by worker ${worker}: ${JSON.stringify(command)}`);
    if (answer !== 'accepted') return;
    for (const field of ['replaces', 'backdate', 'cascade', 'amendment', 'forget'])
      if (command[field]) this.tally[field] = (this.tally[field] ?? 0) + 1;
  }

  private nextBatch() {
    const { random } = this;
    const batch = this.delayed.splice(0, random.below(2 * this.delayed.length + 1));
    for (const command of this.workload.batch()) (random.chance(10) ? this.delayed : batch).push(command);
    const old = random.pick(this.model.accepted);
    if (random.chance(40)) batch.push(old);
    if (random.chance(10) && old.account && old.at)
      batch.push({ ...old, at: new Date(Date.parse(old.at) - 1).toISOString() });
    if (random.chance(15) && batch.length > 0) batch.push(random.pick(batch));
    return batch;
  }

  private async calmly(batch: Command[]) {
    this.world.isRough = false;
    await this.send([batch]);
    this.world.isRough = true;
  }

  private async flood() {
    for (const batch of this.workload.flood()) await this.send([batch]);
  }

  private race(batch: Command[]) {
    const { random, workload } = this;
    const rivals = () =>
      batch.slice(-8).flatMap((command) => {
        if (random.chance(25)) return [command];
        return this.model.accepted.includes(command) ? [] : workload.rivalOf(command);
      });
    this.note('race');
    this.needsRecovery = true;
    return this.send([batch, [...rivals(), ...workload.batch()], ...(random.chance(30) ? [rivals()] : [])]);
  }

  /** It races with a batch. */
  private async rerate() {
    const { plan, from, price } = this.workload.newVersion();
    const terms: any = structuredClone(await readShippedPlan(plan));
    terms.rating.sms.rates.any = price;
    this.note('rerate', `${plan} from ${new Date(from).toISOString()} at ${price}`);
    this.needsRecovery = true;
    await this.send(this.settings.calm ? [] : [this.nextBatch()], (ledger) =>
      ledger.exclusively((writer) => publishPlan(writer, { terms, from, rerate: true, by: 'simulator' })),
    );
  }

  /** Each batch goes to another worker, all at once, and so does any other work. */
  private async send(batches: Command[][], other?: (ledger: Ledger) => Promise<unknown>) {
    const { referee, workers } = this;
    if (this.settings.calm && !other) return this.sendCalmly(batches[0]);
    const first = this.random.below(workers.length);
    const answers: Answer[] = [];
    const tasks = batches.map((batch, index) => async () => {
      const worker = (first + index) % workers.length;
      const inputs = batch.map((input) => ({ input }));
      const sender = referee.expect(batch);
      const results = await workers[worker].attempt((ledger) => ledger.apply(inputs, { sender }));
      if (!results) this.delayed = [...new Set([...this.delayed, ...batch])];
      this.needsRecovery ||= !results;
      batch.forEach((command, place) => {
        this.noteAnswer(command, results?.[place], worker);
        if (results) answers.push([command, results[place]]);
      });
    });
    if (other) tasks.push(async () => void (await workers[(first + batches.length) % workers.length].attempt(other)));
    await this.world.turns.together(tasks);
    await referee.judge(answers);
    return answers;
  }

  /** Suspense is looked at again before each command that is for no account, so such a command starts a new call. */
  private async sendCalmly(batch: Command[]) {
    const answers: Answer[] = [];
    const isForLedger = (command: Command) => !command.account && !command.sim;
    for (const rest = [...batch]; rest.length > 0;) {
      const end = rest.findIndex((command, place) => place > 0 && isForLedger(command));
      const part = rest.splice(0, end < 0 ? rest.length : end);
      const ledger = await this.workers[0].start();
      const results = await ledger.apply(
        part.map((input) => ({ input })),
        { sender: this.referee.expect(part) },
      );
      const some = part.map((command, place): Answer => [command, results[place]]);
      for (const [command, result] of some) this.noteAnswer(command, result, 0);
      await this.referee.judgeInOrder(some);
      answers.push(...some);
    }
    return answers;
  }

  /** With no other writer at work, an invoice must leave nothing owing, and be refused only if nothing is. */
  private async invoice(batch: Command[]) {
    const { distributor, month } = batch.at(-1)!;
    const result = (await this.send([batch])).at(-1)?.[1];
    if (!result || result.code === 'already-issued') return;
    this.world.isRough = false;
    const ledger = await this.random.pick(this.workers).start();
    await this.book.read(ledger);
    const owing = this.book.owing(distributor, month, this.workload.now);
    assertSame(owing, {}, `not invoiced to ${distributor} for ${month} (${result.code ?? result.status})`);
  }

  private async loseReadModels() {
    await this.workers[2].kill();
    rmSync(this.ownReadModels, { recursive: true, force: true });
    this.note('read models lost');
  }

  private async checkFigures(given?: Ledger) {
    const ledger = given ?? (await this.random.pick(this.workers).start());
    if (this.needsRecovery) await ledger.recover();
    this.needsRecovery = false;
    await this.referee.judge([]);
    this.referee.checkNothingIsLost(await suspendedIds(ledger));
    for (const account of this.model.accounts.keys())
      await checkAccount(ledger, this.model, account, this.workload.instant(80));
    await this.book.read(ledger);
  }

  /** Gets every command answered and every month invoiced, then has the ledger check and rebuild itself. */
  private async finish() {
    const { workload } = this;
    await this.send([this.delayed.splice(0)]);
    await this.checkFigures();
    const lastDay = Math.floor(workload.now / DAY);
    workload.now += 70 * DAY;
    await this.send([[workload.make('close-period', {}, workload.now)]]);
    for (const distributor of DISTRIBUTORS)
      for (const back of [2, 1, 0, -1])
        await this.invoice(workload.issue(distributor, monthOf(addMonths(lastDay, -back))));

    const ledger = await this.workers[0].start();
    await this.checkFigures(ledger);
    const seals = await sealsOf(ledger.log);
    const since = seals[(this.settings.seed * 7919) % seals.length];
    let report = await verifyLedger(ledger, { since });
    if (report.ok && report.checks.some(({ status }) => status === 'skipped')) report = await verifyLedger(ledger);
    assert.deepEqual(report.faults.slice(0, 3), [], `verify found faults, since ${since} or in all`);
    await ledger.rebuild();
    await this.checkFigures(ledger);
    await this.book.read(ledger, 0);
  }
}
