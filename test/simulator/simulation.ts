/** One seeded run: three workers on one log, and a sender that repeats whatever got no answer. */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { EventLog } from '../../infra/log/event-log';
import { readShippedPlan } from '../../infra/shipped-plans';
import { openStore } from '../../infra/store';
import { verifyLedger } from '../../services/core/audit/verify';
import type { Ledger } from '../../services/core/ledger/ledger';
import { publishPlan } from '../../services/core/ledger/plans';
import { assertSame, checkAccount } from './figures';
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
    const { seed, steps } = settings;
    const again = `npm run simulate -- --seed ${seed} --runs 1 --steps ${steps} --trace`;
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
  private readonly model = new Model();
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
      tally: this.tally,
      note: (what) => this.note(what),
      plant: settings.plant,
    };
    // The third has read models of its own, which lag by another amount.
    this.ownReadModels = join(db, 'third');
    this.workers = [{ db }, { db }, { db, readDb: this.ownReadModels }].map((store) => new Worker(store, this.world));
  }

  async run() {
    const { random, workload, world } = this;
    await this.send([workload.setUp()]);
    for (this.step = 1; this.step <= this.settings.steps; this.step++) {
      world.isRough = true;
      workload.passTime();
      if (this.step > 10 && random.chance(4)) await this.flood();
      if (this.delayed.length > MAX_DELAYED) await this.calmly(this.delayed.splice(0));
      if (random.chance(5)) await this.rerate();
      const roll = random.below(100);
      if (roll < 50) await this.send([this.nextBatch()]);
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

  private nextBatch() {
    const { random } = this;
    const batch = this.delayed.splice(0, random.below(2 * this.delayed.length + 1));
    for (const command of this.workload.batch()) (random.chance(10) ? this.delayed : batch).push(command);
    const old = random.pick([...this.model.accepted.values()]);
    if (random.chance(40)) batch.push(old);
    if (random.chance(10) && old.account) batch.push({ ...old, at: new Date(Date.parse(old.at) - 1).toISOString() });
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
        return this.model.accepted.has(command.id) ? [] : workload.rivalOf(command);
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
    await this.send([this.nextBatch()], (ledger) =>
      ledger.exclusively((writer) => publishPlan(writer, { terms, from, rerate: true, by: 'simulator' })),
    );
  }

  /** Each batch goes to another worker, all at once, and so does any other work. */
  private async send(batches: Command[][], other?: (ledger: Ledger) => Promise<unknown>) {
    const { referee, workers } = this;
    const first = this.random.below(workers.length);
    const answers: Answer[] = [];
    const tasks = batches.map((batch, index) => async () => {
      const worker = (first + index) % workers.length;
      const inputs = batch.map((input) => ({ input }));
      referee.expect(batch);
      const results = await workers[worker].attempt((ledger) => ledger.apply(inputs, { sender: 'simulator' }));
      if (!results) this.delayed = [...new Set([...this.delayed, ...batch])];
      this.needsRecovery ||= !results;
      batch.forEach((command, place) => {
        const result = results?.[place];
        const answer = result?.code ?? result?.status ?? 'unanswered';
        this.note(answer === 'accepted' ? command.type : answer, `by worker ${worker}: ${JSON.stringify(command)}`);
        if (!result) return;
        const due = referee.answerDueTo(command) ?? answer;
        assert(answer === due, `should have been answered ${due}, not ${answer}: ${JSON.stringify(command)}`);
        answers.push([command, result]);
      });
    });
    if (other) tasks.push(async () => void (await workers[(first + batches.length) % workers.length].attempt(other)));
    await this.world.turns.together(tasks);
    await referee.judge(answers);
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
    this.referee.checkNothingWaits();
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
    assert.deepEqual((await verifyLedger(ledger)).faults.slice(0, 3), [], 'verify found faults');
    await ledger.rebuild();
    await this.checkFigures(ledger);
    await this.book.read(ledger, 0);
  }
}
