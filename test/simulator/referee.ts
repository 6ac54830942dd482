/**
 * Holds the ledger's answers to the model. When writers race or fail, only the log can say in which order commands got
 * in, so that order is read from it, and the model must agree with each.
 */
import assert from 'node:assert/strict';
import type { EventLog } from '../../infra/log/event-log';
import type { Result } from '../../services/core/ledger/job';
import { type Command, cents } from './model/basics';
import type { Model } from './model/model';

export type Answer = [Command, Result];
type Recorded = { command: Command; stream: string };

const show = (command: Command | undefined) => JSON.stringify(command);

export class Referee {
  /** The command that each id was first sent with. Other content is sent under an id only once it has been accepted. */
  private readonly sent = new Map<string, Command>();
  /** Usage that the ledger said it had no account for, and so keeps in suspense. */
  private readonly waiting = new Set<Command>();
  private readonly unfinishedIssues = new Set<string>();
  private position = 0;

  constructor(
    private readonly log: EventLog,
    private readonly model: Model,
  ) {}

  expect(commands: Command[]) {
    for (const command of commands) if (!this.sent.has(command.id)) this.sent.set(command.id, command);
  }

  /** Call it while no writer is at work, with every answer given since it was last called. */
  async judge(answers: Answer[]) {
    const { model } = this;
    // A refusal must have been right at some moment since then.
    let doubted = answers.filter(([, { status }]) => status === 'refused');
    const excuse = () => (doubted = doubted.filter(([command]) => model.allows(command) === true));
    const unclaimed = new Set<string>();
    excuse();
    const recorded = await this.newlyRecorded();
    // Reservations and reversals are written ahead of the commands decided with them, which may have come first.
    const isReady = ({ command, stream }: Recorded) => {
      if (command.type === 'reserve') return model.allows(command) !== false;
      const mayPrecede = ({ command: { type, at } }: Recorded) => /load|adjust/.test(type) && at <= command.at;
      return command.type !== 'reverse-usage' || !recorded.some((next) => next.stream === stream && mayPrecede(next));
    };
    while (recorded.length > 0) {
      const [{ command, stream }] = recorded.splice(Math.max(0, recorded.findIndex(isReady)), 1);
      assert(model.allows(command) !== false, `the log has a command that should have been refused: ${show(command)}`);
      const account = model.accountOf(command);
      assert(account === undefined || stream === `account-${account}`, `${stream} was given ${show(command)}`);
      model.accept(command);
      unclaimed.add(command.id);
      excuse();
    }
    assert(doubted.length === 0, `wrongly refused: ${JSON.stringify(doubted[0])}`);

    for (const [command, { status, code }] of answers) {
      if (status === 'accepted') assert(unclaimed.delete(command.id), `accepted, but not recorded: ${show(command)}`);
      const isRecorded = model.accepted.get(command.id) === command;
      if (status !== 'refused') assert(isRecorded, `${status}, but not in the log: ${show(command)}`);
      if (command.type === 'rate-usage' && /^unknown-/.test(code ?? '')) this.waiting.add(command);
    }
  }

  /** A command that the log had before it was sent again must be told so. */
  answerDueTo(command: Command) {
    const earlier = this.model.accepted.get(command.id);
    return earlier && (earlier === command ? 'duplicate' : 'id-conflict');
  }

  /** Call it after recovery. */
  checkNothingWaits() {
    for (const usage of this.waiting) assert(!this.model.allows(usage), `left in suspense: ${show(usage)}`);
    assert.deepEqual([...this.unfinishedIssues], [], 'an invoice has its number, but its command was never recorded');
  }

  private async newlyRecorded() {
    const found: Recorded[] = [];
    for (const { stream, type, data, position } of await this.log.readAll(this.position, 1_000_000)) {
      const event = JSON.parse(data);
      // An invoice is issued once it has its number. The command is recorded after that.
      const { command, fingerprint } = event.completion ?? event;
      this.position = position;
      if (type === 'plan-published' && event.rerate) {
        const { plan, rating } = event.terms;
        this.model.versions.push({ plan, from: Date.parse(event.from), smsPrice: cents(rating.sms.rates.any) });
      }
      if (type === 'invoices-numbered') this.unfinishedIssues.add(command.id);
      if (type === 'invoices-issued') assert(this.unfinishedIssues.delete(command.id), `issued twice: ${command.id}`);
      else if (command && fingerprint) found.push({ command: this.sent.get(command.id)!, stream });
    }
    assert(
      found.every(({ command }) => command),
      'the log has a command that nobody sent',
    );
    return found;
  }
}
