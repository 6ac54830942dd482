/**
 * Holds the ledger's answers to the model. When writers race or fail, only the log can say in which order commands got
 * in, so that order is read from it, and the model must agree with each.
 */
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import type { EventLog } from '../../infra/log/event-log';
import type { Result } from '../../services/core/ledger/job';
import { assertSame } from './figures';
import type { Verdict } from './model/account';
import { type Command, cents, isUsage, quantityOf, timeOf } from './model/basics';
import { fundsAfter } from './model/holds';
import type { Model } from './model/model';

export type Answer = [Command, Result];

interface Recorded {
  command: Command;
  stream: string;
  hold?: { granted: number; expiresAt: string };
  /** Which call to the log wrote it, and its place in the batch that it was sent in. */
  commit: number;
  place: number;
  sender?: string;
}

const show = (value: unknown) => JSON.stringify(value);
const WAITING = ['unknown-account', 'unknown-sim'];

function fits({ answers, dependents }: Verdict, result: Result & { dependents?: string[] }) {
  const isListed = result.code !== 'has-dependents' || isDeepStrictEqual(result.dependents, dependents);
  return answers.includes(result.code ?? result.status) && isListed;
}

function complaint([command, result]: Answer, { answers, dependents }: Verdict) {
  const due = `${answers.join(' or ')}${answers.includes('has-dependents') ? ` ${show(dependents)}` : ''}`;
  return `should have been answered ${due}, not ${show(result)}: ${show(command)}`;
}

export class Referee {
  /** The last position of each call that appended to the log. */
  readonly commits: number[] = [];
  /** All that was sent under each id. */
  private readonly sent = new Map<string, Command[]>();
  private readonly batches = new Map<string, Command[]>();
  /** A report that a correction moves is granted again on its new account. */
  private readonly granted = new Map<Command, number[]>();
  private readonly unfinishedIssues = new Set<string>();
  private position = 0;

  constructor(
    private readonly log: EventLog,
    private readonly model: Model,
  ) {}

  /** Returns the name to send the batch under, by which its events will be known. */
  expect(batch: Command[]) {
    for (const command of batch) this.sent.set(command.id, [...(this.sent.get(command.id) ?? []), command]);
    const sender = `batch-${this.batches.size}`;
    this.batches.set(sender, batch);
    return sender;
  }

  /** For one batch, sent with no fault and no rival: each answer must be the model's, one by one. */
  async judgeInOrder(answers: Answer[]) {
    const recorded = await this.newlyRecorded();
    for (const [command, result] of answers) {
      const verdict = this.model.judge(command);
      assert(fits(verdict, result), complaint([command, result], verdict));
      if (result.status === 'accepted') {
        const index = recorded.findIndex((found) => isDeepStrictEqual(found.command, command));
        assert(index >= 0, `accepted, but not recorded: ${show(command)}`);
        this.admit(recorded.splice(index, 1)[0], verdict);
      }
      this.noteAnswer(command, result);
    }
    const [last, result] = answers.at(-1)!;
    const isFresh = isUsage(last) && result.status === 'accepted' && recorded.length === 0;
    const funds =
      isFresh && timeOf(last) === this.model.now() ? fundsAfter(this.model.accountOf(last)!, last) : undefined;
    if (funds)
      assertSame({ available: result.available, uncovered: result.uncovered }, funds, `the answer to ${show(last)}`);
    this.admitAll(recorded, () => {});
    this.forgetSettled();
  }

  /** Call it while no writer is at work, with every answer given since it was last called. */
  async judge(answers: Answer[]) {
    const { model } = this;
    // Any other answer than `accepted` must have been right at some moment since then.
    let doubted = answers.filter(([, { status }]) => status !== 'accepted');
    const excuse = () => (doubted = doubted.filter(([command, result]) => !fits(model.judge(command), result)));
    excuse();
    const recorded = await this.newlyRecorded();
    const unclaimed = recorded.map(({ command }) => command);
    for (const [command, result] of answers) {
      if (result.status !== 'accepted') continue;
      const index = unclaimed.findIndex((found) => isDeepStrictEqual(found, command));
      assert(index >= 0, `accepted, but not recorded: ${show(command)}`);
      unclaimed.splice(index, 1);
    }
    this.admitAll(recorded, excuse);
    if (doubted.length > 0) assert.fail(complaint(doubted[0], model.judge(doubted[0][0])));
    for (const [command, result] of answers) this.noteAnswer(command, result);
    this.forgetSettled();
  }

  /** Call it after recovery, with the ids of the records that are in suspense. */
  checkNothingIsLost(suspended: Set<unknown>) {
    for (const usage of this.model.waiting) {
      // A report from a time when no account had its SIM may stay, though its session has since found one.
      const hasAccount = !usage.sim || this.model.accountOf(usage)?.has(usage.sim, timeOf(usage));
      assert(!hasAccount || !this.model.judge(usage).answers.includes('accepted'), `left unbilled: ${show(usage)}`);
      assert(suspended.has(usage.id), `neither billed nor in suspense: ${show(usage)}`);
    }
    assert.deepEqual([...this.unfinishedIssues], [], 'an invoice has its number, but its command was never recorded');
  }

  /** One call to the log writes each account's entries in order of their instants, and not as they were decided. */
  private admitAll(recorded: Recorded[], afterEach: () => void) {
    // Records of several batches come together only from suspense, which sends them in order of their instants.
    const isMixed = (one: Recorded) =>
      recorded.some(({ commit, sender }) => commit === one.commit && sender && sender !== one.sender);
    for (const one of recorded.filter(isMixed)) one.place = -1;
    recorded.sort((a, b) => a.commit - b.commit || a.place - b.place);
    while (recorded.length > 0) {
      if (recorded[0].command.id.startsWith('amended-')) {
        this.makeWay(recorded.shift()!.command);
        continue;
      }
      // A command that its batch holds twice may have got in the second time.
      let verdict: Verdict;
      const isReady = ({ command, commit }: Recorded) =>
        commit === recorded[0].commit && (verdict = this.model.judge(command)).answers.includes('accepted');
      const index = recorded.findIndex(isReady);
      if (index < 0) {
        const { command } = recorded[0];
        // Two writers may each take an amendment, on two accounts. The lower is then reversed, or the figures will differ.
        if (command.sim && command.amendment < this.model.highestAmendment(command.id)?.amendment) {
          recorded.shift();
          continue;
        }
        assert.fail(
          `the log has a command that should have been refused (${this.model.judge(command).answers}): ${show(command)}`,
        );
      }
      this.admit(recorded.splice(index, 1)[0], verdict!);
      afterEach();
    }
  }

  private admit({ command, stream, hold }: Recorded, { grant, accept }: Verdict) {
    const account = command.account ?? this.model.accountOf(command)?.name;
    assert(account === undefined || stream === `account-${account}`, `${stream} was given ${show(command)}`);
    const [granted, [least, most]] = [hold?.granted ?? 0, grant ?? [0, 0]];
    const due = least === most ? least : `${least} to ${most}`;
    assert(least <= granted && granted <= most, `granted ${granted}, and should be ${due}: ${show(command)}`);
    this.granted.set(command, [...(this.granted.get(command) ?? []), granted]);
    accept!(hold);
  }

  /** The ledger itself reverses a record whose amendment is dated when its SIM was on another account. */
  private makeWay({ account: name, usage, reason }: Command) {
    const amendment = Number(/\d+/.exec(reason));
    assert(
      this.sent.get(usage)?.some((sent) => sent.amendment === amendment),
      `nobody amended ${usage}: ${reason}`,
    );
    const account = this.model.accounts.get(name)!;
    if ((account.standing(usage)?.command.amendment ?? 0) < amendment) account.withdraw(usage);
  }

  private noteAnswer(command: Command, { code, granted }: Result) {
    if (isUsage(command) && WAITING.includes(code!)) this.model.waiting.add(command);
    const recorded = this.granted.get(command);
    const isReversed = isUsage(command) && !this.model.accountOf(command)?.standing(command.id);
    if (recorded !== undefined && !code && !isReversed)
      assert(recorded.includes(granted ?? 0), `the answer is not the log's: ${show(command)}`);
  }

  /** What has gone through, or has been refused for another reason, no longer waits. */
  private forgetSettled() {
    const { model } = this;
    for (const usage of model.waiting)
      if (!['accepted', ...WAITING].includes(model.judge(usage).answers[0])) model.waiting.delete(usage);
  }

  private async newlyRecorded() {
    const found: Recorded[] = [];
    for (const { stream, type, data, position } of await this.log.readAll(this.position, 1_000_000)) {
      const event = JSON.parse(data);
      // An invoice is issued once it has its number. The command is recorded after that.
      const { command, fingerprint } = event.completion ?? event;
      const commit = this.commits.find((end) => end >= position) ?? position;
      this.position = position;
      if (type === 'plan-published' && event.rerate) {
        const { plan, rating } = event.terms;
        this.model.versions.push({ plan, from: Date.parse(event.from), smsPrice: cents(rating.sms.rates.any) });
      }
      if (type === 'invoices-numbered') this.unfinishedIssues.add(command.id);
      if (type === 'invoices-issued') assert(this.unfinishedIssues.delete(command.id), `issued twice: ${command.id}`);
      else if (command?.id.startsWith('amended-')) found.push({ command, stream, commit, place: -1 });
      else if (command && fingerprint) {
        const sent = this.sentAs(command, event.at);
        found.push({
          command: sent,
          stream,
          hold: event.hold,
          commit,
          sender: event.by,
          place: this.batches.get(event.by)?.indexOf(sent) ?? -1,
        });
      }
    }
    this.commits.length = 0;
    return found;
  }

  /** Commands that share an id differ in their amendment or their instant. */
  private sentAs(recorded: Command, at: string) {
    const namesakes = this.sent.get(recorded.id) ?? [];
    const sent = namesakes.find(
      (command) =>
        (command.amendment ?? 0) === (recorded.amendment ?? 0) &&
        (command.type === 'issue-invoice' || Date.parse(command.at ?? at) === Date.parse(at)),
    );
    assert(
      sent && quantityOf(sent) === quantityOf(recorded),
      `the log has a command that nobody sent: ${show(recorded)}`,
    );
    return sent;
  }
}
