/** Calls and sessions as a well-behaved gateway runs them: it never lets more be used than it was granted. */
import type { Result } from '../../../services/core/ledger/job';
import { withQuantity } from '../calls';
import type { Command } from '../model/basics';
import type { Random } from '../random';

/** The way to the ledger. A message may be held up, repeated or lost; `answered` is called when it first arrives. */
export interface Network {
  random: Random;
  now(): number;
  post(
    type: string,
    fields: object,
    at: number,
    answered: (result: Result, command: Command) => void,
    mayBeLost?: boolean,
  ): void;
  /** Owns up to usage that had no live hold behind it. */
  excuse(result: Result): void;
  note(what: string): void;
}

/** `usage` describes the service, with a usual quantity of it in `portion`. */
export interface Line {
  usage: object;
  portion: number;
  holdSeconds: number;
}

export interface Call {
  isOver: boolean;
  tick(): void;
}

/** Reserved, perhaps extended, and recorded afterwards with the instant of its start. A long one comes in parts. */
export class ReservedCall implements Call {
  isOver = false;
  private part = 1;
  private grant?: { start: number; quantity: number; expiresAt: number; hasLapsed: boolean };
  private isAsking = false;

  constructor(
    private readonly network: Network,
    private readonly line: Line,
    private readonly reservation: string,
  ) {}

  tick() {
    const { network, grant, line } = this;
    const { random } = network;
    if (this.isAsking) return;
    if (!grant || random.chance(55)) return this.ask((grant?.quantity ?? 0) + 1 + random.below(line.portion));

    const used = random.chance(70) ? grant.quantity : random.below(grant.quantity + 1);
    const fields = { ...withQuantity(line.usage, used), reservation: this.reservation, part: this.part };
    network.post(
      'rate-usage',
      fields,
      grant.start,
      (result) => {
        if (grant.hasLapsed || network.now() >= grant.expiresAt) network.excuse(result);
      },
      true,
    );
    [this.grant, this.isOver] = [undefined, random.chance(60)];
    this.part++;
    if (!this.isOver) this.ask(1 + random.below(line.portion));
  }

  private ask(quantity: number) {
    const { network, line, reservation, part } = this;
    const at = network.now();
    this.isAsking = true;
    const fields = { ...withQuantity(line.usage, quantity), reservation, part, holdSeconds: line.holdSeconds };
    network.post('reserve', fields, at, ({ granted, expiresAt }) => {
      const old = this.grant;
      this.isAsking = false;
      if (granted === undefined) return void (this.isOver = !old);
      network.note(old ? 'extended' : part > 1 ? 'next part' : 'reserved');
      const hasLapsed = old !== undefined && (old.hasLapsed || network.now() >= old.expiresAt);
      this.grant = { start: old?.start ?? at, quantity: granted, expiresAt: Date.parse(expiresAt!), hasLapsed };
    });
  }
}

/** Reports its total so far, and goes on under its last grant while a report is on its way. */
export class ReportedSession implements Call {
  isOver = false;
  private total = 0;
  private limit = 0;
  /** The most that a report has asked for. A later one asks for no less, so that it takes nothing back. */
  private asked = 0;
  private answeredAt = -Infinity;
  private expiresAt = Infinity;
  private hasLapsed = false;
  private readonly start: number;

  constructor(
    private readonly network: Network,
    private readonly line: Line,
    private readonly session: string,
  ) {
    this.start = network.now();
  }

  tick() {
    const { network, line, session } = this;
    const { random } = network;
    const left = Math.max(0, this.limit - this.total);
    this.total += random.chance(60) ? left : random.below(left + 1);
    const fields = { ...withQuantity(line.usage, this.total), session };
    const report = (more: object) =>
      network.post('report-session', { ...fields, ...more }, network.now(), (...answer) => this.hear(...answer), true);
    this.isOver = this.asked > 0 && random.chance(20);
    if (!this.isOver) {
      if (this.asked > 0 && random.chance(15)) return report({});
      this.asked = Math.max(this.asked, this.total + 1 + random.below(line.portion));
      return report({ want: this.asked - this.total, holdSeconds: line.holdSeconds });
    }
    // It ends with a final report, the carrier's record, both, or nothing at all.
    if (random.chance(70)) report({ final: true });
    if (random.chance(40)) network.post('rate-usage', fields, this.start, (...answer) => this.hear(...answer));
  }

  private hear(result: Result, command: Command) {
    const { network } = this;
    const at = Date.parse(command.at);
    this.hasLapsed ||= network.now() >= this.expiresAt;
    if (this.hasLapsed) network.excuse(result);
    if (at < this.answeredAt) return network.note('overtaken report');
    this.answeredAt = at;
    if (command.want === undefined) return;
    this.limit = (command.seconds ?? command.bytes) + (result.granted ?? 0);
    if (result.expiresAt) this.expiresAt = Date.parse(result.expiresAt);
    network.note(result.granted === command.want ? 'granted in full' : 'granted less');
  }
}
