/** One account's place in a round: its stream, the history loaded for it, and the commands that it has taken. */
import { Account } from '../../../../domain/account/account';
import { earliestInstantFor } from '../../../../domain/account/attachments';
import { markAsRework } from '../../../../domain/account/changes';
import { HistoryNeeded } from '../../../../domain/account/history-needed';
import { openAccount } from '../../../../domain/account/opening';
import { AccountAggregate } from '../../../../domain/account/aggregate';
import type { Instant } from '../../../../domain/calendar';
import { unknownDistributor } from '../../../../domain/distributor';
import type { Request } from '../../../../domain/events/envelope';
import type { ClaimBody } from '../../../../domain/events/claims';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { formatAmount } from '../../../../domain/money';
import type { Receipt } from '../../../../domain/idempotency';
import { Refusal } from '../../../../domain/refusal';
import { BEGINNING, type Entry } from '../../../../domain/timeline/entry';
import type { Wanting } from './history';
import { type Job, type Result, requestOf, resultOf } from '../job';
import { CONTESTED, type Lookups } from './lookups';
import type { Staged } from '../streams/stream';
import type { StreamOf, StreamRepository } from '../streams/repository';

/** What is the same for every account of a round. */
export interface Setting {
  facts: LedgerFacts;
  things: Lookups;
  now: Instant;
  /** Every account is brought at least this far. */
  until: Instant;
  /** Who, and which close, set the calendar rules off where no command of the account's own did. */
  by: string;
  closeId?: string;
}

export class Desk implements Wanting {
  needed: HistoryNeeded | undefined;
  history: Entry[] = [];
  isBehind = false;
  /** A command of this account waits for the next round, so all after it do too. */
  isBlocked = false;
  /** What was accepted under the ids that this round's commands use or name, in the log or in this round. */
  readonly receipts = new Map<string, Receipt>();
  readonly claims: { type: ClaimBody['type']; job: Job<'top-up' | 'attach-sim'>; at: Instant }[] = [];
  private session: AccountAggregate | undefined;

  constructor(
    readonly stream: StreamOf<'account'>,
    private readonly setting: Setting,
  ) {
    this.needed = stream.value && new HistoryNeeded(stream.value, setting.facts.catalog);
  }

  /** Asks for the history that deciding this command will need. */
  expect({ command, at: given }: Job): void {
    const { needed, stream, setting } = this;
    if (!needed || !stream.value || this.receipts.has(command.id)) return;
    const at = given ?? setting.now;
    if (command.type === 'rate-usage') return needed.forUsage(command.id, at);
    if (command.type === 'reserve') return needed.forCommand(command.type, at);
    const { lastCommandAt } = stream.value.head;
    if (command.type === 'release' || command.type === 'close-period' || (given ?? Infinity) < lastCommandAt) return;
    const reversed = command.type === 'reverse-usage' ? this.receipts.get(command.usage) : undefined;
    if (reversed?.isUsage) needed.forReversal(reversed.at);
    else needed.forCommand(command.type, at);
  }

  mustWait({ command }: Job): boolean {
    return this.isBlocked || this.isBehind || this.session?.mustWait(command) === true;
  }

  /** Decides a command whose id is unused. */
  take(job: Job): Result | typeof CONTESTED {
    const { command, fingerprint } = job;
    const account = this.stream.value;
    const { now } = this.setting;
    const mayBeBackdated =
      account && job.at === undefined && !['rate-usage', 'reserve', 'release', 'close-period'].includes(command.type);
    const request = requestOf(job, now, mayBeBackdated ? Math.max(now, earliestInstantFor(account, command)) : now);
    if (request instanceof Refusal) return resultOf(job, request);
    const result = this.decide(job, request);
    if (result !== CONTESTED && result.status === 'accepted') {
      const isUsage = command.type === 'rate-usage';
      this.receipts.set(command.id, {
        fingerprint,
        at: request.at,
        undated: request.undated,
        isUsage,
        revision: -1,
        position: -1,
      });
    }
    return result;
  }

  /** The events to append. With none, the append still shows whether the refusals rested on the latest events. */
  stage(streams: StreamRepository): Staged {
    if (!this.stream.value) return streams.stage(this.stream, []);
    const written = this.openSession(this.stream.value).finish(this.setting.by, this.setting.closeId);
    const staged = streams.stage(this.stream, written.bodies);
    return staged.appends.length > 1 && written.resume ? streams.stage(this.stream, markAsRework(written)) : staged;
  }

  private decide(job: Job, request: Request): Result | typeof CONTESTED {
    const { command } = request;
    const account = this.stream.value;
    if (command.type === 'open-account') return resultOf(job, this.open(request as Request<'open-account'>));
    if (!account)
      return resultOf(
        job,
        new Refusal('unknown-account', `there is no account "${'account' in command && command.account}"`),
      );
    const session = this.openSession(account);
    const { id } = command;

    if (command.type === 'rate-usage') {
      const rating = session.rate(request as Request<'rate-usage'>);
      if (rating instanceof Refusal) return resultOf(job, rating);
      return { id, status: 'accepted', cost: formatAmount(rating.cost, account.unit), unit: account.unit };
    }
    if (command.type === 'reserve') {
      const hold = session.reserve(request as Request<'reserve'>);
      return hold instanceof Refusal
        ? resultOf(job, hold)
        : { id, status: 'accepted', granted: hold.granted, expiresAt: hold.expiresAt };
    }
    if (command.type === 'release') return resultOf(job, session.release(request as Request<'release'>));

    const refusal = session.refuseOutright(request) ?? this.decideCommand(job, request, session);
    return refusal === CONTESTED ? refusal : resultOf(job, refusal);
  }

  private decideCommand(job: Job, request: Request, session: AccountAggregate): Refusal | typeof CONTESTED | undefined {
    const { command, at } = request;
    const { things } = this.setting;
    if (command.type === 'close-period') return void session.close(request as Request<'close-period'>);
    if (command.type === 'reverse-usage') {
      const reversed = this.receipts.get(command.usage);
      return session.reverse(request as Request<'reverse-usage'>, reversed?.isUsage ? reversed.at : undefined);
    }
    if (command.type !== 'top-up' && command.type !== 'attach-sim') return session.command(request);

    const found =
      command.type === 'top-up'
        ? things.judgePin(job as Job<'top-up'>, session.account)
        : things.judgeSim(job as Job<'attach-sim'>, at);
    const refusal = found === CONTESTED || found instanceof Refusal ? found : session.command(request, found);
    const type = command.type === 'top-up' ? 'spending-claimed' : 'attachment-claimed';
    if (!refusal) this.claims.push({ type, job: job as Job<'top-up' | 'attach-sim'>, at });
    return refusal;
  }

  private open(request: Request<'open-account'>): Refusal | undefined {
    const { account, distributor } = request.command;
    const { facts, things } = this.setting;
    if (this.stream.value) return new Refusal('account-exists', `there is an account "${account}" already`);
    const opening = things.distributor(distributor) ? openAccount(request, facts) : unknownDistributor(distributor);
    if (opening instanceof Refusal) return opening;
    this.stream.value = Account.open(opening);
    this.session = new AccountAggregate(this.stream.value, facts.catalog, [], BEGINNING, opening);
    return undefined;
  }

  private openSession(account: Account): AccountAggregate {
    const { facts, until } = this.setting;
    return (this.session ??= new AccountAggregate(
      account,
      facts.catalog,
      this.history,
      Math.max(until, facts.clockOf(account.head)),
    ));
  }
}
